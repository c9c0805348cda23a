"""Drawing an instance."""

from __future__ import annotations

from ejrm.axioms.verdict import Report, Verdict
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
    """The picture as SVG or, for "tex", as a LaTeX document with TikZ.

    It marks the allocation (by default the instance's own) and the verdict's violating group. A report
    stands for its allocation and its first violation.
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
