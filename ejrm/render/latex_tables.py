"""Ballots, surveys and degrees as LaTeX tables. No number is rounded, and no list is cut short."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell
from ejrm.questions.degree import Degree, DegreeCurve
from ejrm.render.degrees import BOUNDS, OUR_BOUND
from ejrm.render.latex import table_document
from ejrm.render.survey import Record, trouble_lines

SURVEY_ADVICE = "write .csv or .json"
# As in JSON: the groups of every step of a real election would be quadratic in size.
_MOST_NAMED_ENTRIES = 100


def ballots_table(instance: Instance, with_alpha: bool) -> str:
    items = _Items(instance)
    rows = ([agent.name, spell(agent.count), items.text(agent.approves)] for agent in instance.agents)
    notes = [f"n = {spell(instance.n)}" + (f", alpha = {spell(instance.alpha)}." if with_alpha else ".")]
    if instance.sized:
        sizes = (f"{_listed(good)} ({spell(instance.sizes.get(good, 1))})" for good in instance.goods)
        notes.append(f"Goods, with their sizes: {', '.join(sizes)}.")
    elif instance.goods:
        notes.append(f"Goods: {', '.join(map(_listed, instance.goods))}.")
    if instance.cake:
        notes.append(f"Cake: [0, {spell(instance.cake)}].")
    if instance.allocation is not None:
        notes.append(f"Allocation: {items.text(instance.allocation)}.")
    return table_document(["agent", "count", "approves"], rows, ["count"], notes, "write another format")


def survey_table(rows: Sequence[Record], axioms: Sequence[str], remarks: Sequence[str]) -> str:
    figures = {key: key for key in ("voters", "goods", "budget", "spent")}
    figures["with nothing"] = "voters_with_nothing"

    def cells(row: Record) -> list[str]:
        verdicts = [row["verdicts"].get(axiom, "error" if row["error"] else "-") for axiom in axioms]
        numbers = ["-" if row[key] is None else spell(row[key]) for key in figures.values()]
        return [row["file"], _rule(row), *verdicts, *numbers]

    notes = [*remarks, *trouble_lines(rows)]
    notes += dict.fromkeys(f"warning: {row['file']}: {text}" for row in rows for text in row["warnings"])
    notes += [f"note: {row['file']} ({_rule(row)}): {text}" for row in rows for text in row["notes"]]
    return table_document(
        ["file", "rule", *axioms, *figures], map(cells, rows), figures, notes, SURVEY_ADVICE
    )


def degree_table(
    instance: Instance, allocation: Bundle, degree: Degree | DegreeCurve, remarks: Sequence[str]
) -> str:
    """The paper's bounds are for goods of size 1, so a sized instance has none."""
    bounds = {} if instance.sized else BOUNDS
    named = isinstance(degree, Degree) or len(instance.agents) <= _MOST_NAMED_ENTRIES

    def cells(t: str, step: Degree) -> list[str]:
        group = step.group or {}
        average = "-" if step.average is None else spell(step.average)
        beside = [spell(bound(step.t)) if step.t >= 1 else "-" for bound in bounds.values()]
        return [t, average, *beside, spell(sum(group.values())), *([_members(group)] if named else [])]

    def steps(curve: DegreeCurve) -> Iterator[list[str]]:
        start = "0"
        for step in curve.steps():
            yield cells(f"({start}, {spell(step.t)}]", step)
            start = spell(step.t)

    notes = [
        f"The worst average satisfaction of a t-cohesive group under {_Items(instance).text(allocation)}."
    ]
    rows: Iterable[list[str]]
    if isinstance(degree, Degree):
        rows = [cells(spell(degree.t), degree)]
        notes += [] if degree.group else ["No group is t-cohesive for this t."]
    else:
        rows = steps(degree)
        notes.append(f"The group{' and the bounds are' if bounds else ' is'} for the row's largest t.")
        notes.append(f"No group is t-cohesive for t > {spell(degree.largest_t)}.")
    notes += [OUR_BOUND] if bounds else []
    numeric = ["average", *bounds, "agents"]
    head = ["t", *numeric, *(["group"] if named else [])]
    return table_document(head, rows, numeric, [*notes, *remarks], "pass --t for one value of t")


class _Items:
    """Words bundles, with the goods in the instance's order."""

    def __init__(self, instance: Instance) -> None:
        self._position = {good: position for position, good in enumerate(instance.goods)}

    def text(self, bundle: Bundle) -> str:
        goods = map(_listed, sorted(bundle.goods, key=self._position.__getitem__))
        cake = (f"[{spell(start)}, {spell(end)}]" for start, end in piece_of(bundle))
        return "{" + ", ".join([*goods, *cake]) + "}"


def _rule(row: Record) -> str:
    return str(row["rule"] or "own") + (f" + {row['completion']}" if row["completion"] else "")


def _members(group: Mapping[str, int]) -> str:
    return ", ".join(_listed(name) + f" (x{spell(copies)})" * (copies > 1) for name, copies in group.items())


def _listed(name: str) -> str:
    """Quoted as in CSV, where it could be read as two names."""
    return '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name
