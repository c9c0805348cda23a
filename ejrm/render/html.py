"""Self-contained HTML pages: no scripts, and nothing fetched."""

from __future__ import annotations

from functools import cache
from pathlib import PurePath

import jinja2

from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Report
from ejrm.model.instance import Instance
from ejrm.render.draw import draw
from ejrm.render.remarks import remark, verdict_title
from ejrm.render.scene import DARK
from ejrm.render.terminal import rule_title
from ejrm.render.words import bundle_text, instance_text, number, printable


def page(template: str, **values: object) -> str:
    """Fill a template. Every value is escaped; a drawing, which escapes its own text, is marked `safe` there."""
    return _environment().get_template(f"{template}.html").render(dark=DARK, **values)


def check_page(name: str, instance: Instance, report: Report, rule: Rule | None, notes: list[str]) -> str:
    verdicts = [
        {
            "title": verdict_title(verdict),
            "status": verdict.status,
            "reason": verdict.reason,
            "remark": remark(instance, report.allocation, verdict),
            "picture": verdict.witness and draw(instance, report.allocation, verdict),
        }
        for verdict in report.verdicts.values()
    ]
    return page(
        "check",
        name=PurePath(name).name,
        summary=instance_text(instance),
        source="Allocation" if rule is None else f"{rule_title(rule)} gives",
        allocation=bundle_text(report.allocation, 500),
        size=number(report.allocation.size),
        notes=[*notes, *report.notes],
        picture=None
        if any(verdict["picture"] for verdict in verdicts)
        else draw(instance, report.allocation),
        verdicts=verdicts,
    )


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.PackageLoader("ejrm.render")
    return jinja2.Environment(
        loader=loader,
        autoescape=True,
        finalize=_printable_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )


def _printable_text(value: object) -> object:
    # Markup is a subclass of str, and keeps its line breaks.
    return printable(value) if type(value) is str else value
