"""ejrm check, for a whole family."""

from typing import Any

from ejrm.cli import options
from ejrm.cli.running import noting, record
from ejrm.definitions.rule import Rule
from ejrm.formats.allocation import with_allocation
from ejrm.formats.load import needs_member
from ejrm.formats.text import display_name
from ejrm.model.errors import InputError, at
from ejrm.model.family import Family
from ejrm.questions.family import Names, check_family
from ejrm.render.terminal import family_lines
from ejrm.support.work_limit import WorkLimit


def check_whole_family(
    file: str,
    family: Family,
    choice: options.Choice,
    reading: options.Reading,
    rule: Rule | None,
    axioms: Names,
    work: WorkLimit,
    output_flag: str | None,
    json: bool,
    settings: dict[str, Any],
) -> tuple[dict[str, Any] | list[str], str]:
    """What to print, and the status. `output_flag` asks for a file, which only a member can have."""
    name = display_name(file)
    if output_flag:
        raise needs_member(family, output_flag, name)
    if choice.allocation is not None:
        with noting():
            family = with_allocation(family, choice.allocation, reading.encoding)
    with at(file=name):
        if rule is None and family.allocation is None:
            raise InputError("the file has no allocation; pass --allocation or --rule")
        report = check_family(
            family,
            axioms or None,
            work,
            rule=rule,
            on_resolved=lambda wanted: record("axioms", [axiom.name for axiom in wanted]),
            **settings,
        )
    return report.to_dict() if json else list(family_lines(name, report, rule)), report.status
