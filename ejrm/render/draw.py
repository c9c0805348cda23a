"""Drawing an instance."""

from __future__ import annotations

from ejrm.definitions.verdict import Report, Verdict
from ejrm.model.bundle import Bundle
from ejrm.model.errors import unknown
from ejrm.model.instance import Instance, check_is_instance, feasible
from ejrm.render.picture import picture
from ejrm.render.svg import to_svg
from ejrm.render.tikz import to_tikz

_RENDERERS = {"svg": to_svg, "tex": to_tikz}


def draw(
    instance: Instance,
    allocation: Bundle | None = None,
    verdict: Verdict | Report | None = None,
    *,
    format: str = "svg",
) -> str:
    """Draw an instance in the manner of Figure 1: the resource, and below it what each agent approves.

    Args:
        instance: The instance.
        allocation: The bundle to mark; by default the instance's own, if it has one.
        verdict: A `Verdict`, whose violating group is marked. A `Report` stands for its first violation, and
            its allocation replaces `allocation`.
        format: "svg", or "tex" for a LaTeX document with TikZ.

    Returns:
        The picture's source text. No file is written.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> "<svg" in ejrm.draw(instance, verdict=ejrm.check_rule(instance, "mes"))
    True
    >>> "tikzpicture" in ejrm.draw(instance, format="tex")
    True
    """
    check_is_instance(instance)
    if isinstance(verdict, Report):
        allocation = verdict.allocation
        violated = [each for each in verdict.verdicts.values() if each.status == "violated"]
        verdict = min(violated, key=lambda each: each.witness is None, default=None)
    if format not in _RENDERERS:
        raise unknown("picture format", format, _RENDERERS)
    if verdict is not None and verdict.allocation is not None:
        allocation = verdict.allocation
    shown = instance.allocation if allocation is None else feasible(instance, allocation)
    return _RENDERERS[format](picture(instance, shown, verdict))
