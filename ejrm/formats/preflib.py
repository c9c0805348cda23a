"""PrefLib's categories and rankings, and their weights in .dat files."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from flint import fmpq

from ejrm.formats.election import Account, Ballots, Election, Options, expect_total
from ejrm.formats.kinds import RANKINGS
from ejrm.formats.line_runs import line_runs
from ejrm.formats.text import Source, display_name, read_text, trim
from ejrm.model.bundle import Bundle
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted
from ejrm.model.instance import Instance, check_goods_limit
from ejrm.model.numbers import ZERO, brief, exact, spell, whole

_GROUP = re.compile(r"\s*(?:\{([^{}]*)\}|([^\s,{}]+))\s*(?:,|$)")
_SINGLE_KEYS = re.compile(r"ALPHA|DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+")

_Approved = Callable[[list[list[int]]], list[int]]


@dataclass(frozen=True)
class _Line:
    number: int
    count: int
    groups: list[list[int]]


def read(text: str, options: Options) -> Election:
    header, lines, uses = _parse(text)
    data_type = header.get("DATA TYPE", "").lower() or options.ranking or "cat"
    if data_type != "cat" and (options.approve is None or options.approve.points):
        raise InputError(
            f"a {data_type} file holds rankings, not approvals or points; say what counts as approval with "
            "--approve top:K or --approve all"
        )
    if options.approve and options.approve.points:
        raise InputError("a .cat file has no points; --approve top:K takes its first K categories")
    top = options.approve.top if options.approve else 1
    approved = partial(_top_categories if data_type == "cat" else _top_places, top=top)
    names = _alternatives(header, lines)
    ballots = Ballots(list(names.values()))
    counts: Counter[Bundle] = Counter()
    for line in lines:
        with at(line=line.number):
            counts[_ballot(ballots, names, line.groups, approved, line.number)] += line.count
    expect_total("NUMBER VOTERS", header.get("NUMBER VOTERS"), counts.total())
    weights: dict[Bundle, int] | dict[Bundle, fmpq] = counts
    if options.weights is not None:
        with at(file=display_name(options.weights)):
            weights = _weights(options.weights, options.encoding, ballots, names, approved, counts)
    for bundle, weight in weights.items():
        if weight:
            ballots.add(bundle, weight)
    uses += [(line.number, "ballots" if line.count else "left out: count 0") for line in lines]
    unit = "categories" if data_type == "cat" else "places"
    columns = [("count", "the number of voters" if options.weights is None else "replaced by their weights")]
    if top is None:
        columns.append((f"all {unit}", "approved"))
    else:
        columns += [(f"{unit} up to {brief(top)}", "approved"), (f"later {unit}", "not approved")]
    return ballots.election(
        account=Account(line_runs(uses), tuple(columns)),
        **({"alpha": header["ALPHA"]} if header.get("ALPHA") else {}),
    )


def write(instance: Instance, with_alpha: bool) -> str:
    for good in instance.goods:
        if good.splitlines() != [good]:
            raise InputError(f"a name would be lost: {quoted(good)} has a line break; use yaml or json")
    numbers = {good: number for number, good in enumerate(instance.goods, 1)}
    counts: Counter[frozenset[int]] = Counter()
    for agent in instance.agents:
        counts[frozenset(numbers[good] for good in agent.goods)] += agent.count
    header = {
        "TITLE": "Approval election",
        "DATA TYPE": "cat",
        **({"ALPHA": spell(instance.alpha)} if with_alpha else {}),
        "NUMBER ALTERNATIVES": len(numbers),
        "NUMBER VOTERS": spell(instance.n),
        "NUMBER UNIQUE PREFERENCES": len(counts),
        "NUMBER CATEGORIES": 2,
        "CATEGORY NAME 1": "Approved",
        "CATEGORY NAME 2": "Not approved",
        **{f"ALTERNATIVE NAME {number}": good for good, number in numbers.items()},
    }
    lines = [f"# {key}: {value}" for key, value in header.items()]
    for approved, count in counts.items():
        groups = sorted(approved), [number for number in numbers.values() if number not in approved]
        spelled = (
            str(group[0]) if len(group) == 1 else "{" + ", ".join(map(str, group)) + "}" for group in groups
        )
        lines.append(f"{spell(count)}: {', '.join(spelled)}")
    return "\n".join(lines) + "\n"


def _rows(text: str) -> Iterator[tuple[int, str]]:
    return ((number, row) for number, line in enumerate(text.split("\n"), 1) if (row := trim(line)))


def _parse(text: str) -> tuple[dict[str, str], list[_Line], list[tuple[int, str]]]:
    """The header, the ballots, and the use of each other line."""
    uses = []
    header: dict[str, str] = {}
    lines: list[_Line] = []
    for number, row in _rows(text):
        left, colon, right = row.partition(":")
        with at(line=number):
            if row.startswith("#"):
                key = " ".join(left.lstrip("#").upper().split())
                if key in header and _SINGLE_KEYS.fullmatch(key):
                    raise InputError(f"duplicate key {quoted(key)}")
                header[key] = trim(right)
                used = _SINGLE_KEYS.fullmatch(key) or key == "NUMBER VOTERS"
                uses.append((number, f"header: {key.rstrip('0123456789 ')}" if used else "left out: header"))
                if key == "DATA TYPE" and header[key].lower() not in ("cat", "", *RANKINGS):
                    raise InputError(f"the data type is {quoted(header[key])}, not cat, soc, soi, toc or toi")
            elif not header and not lines and row[0].isalpha():
                uses.append((number, "left out: a title above the header"))
            elif not colon:
                raise InputError(f"expected a line such as '2: {{1, 3}}, 2', found {quoted(row)}")
            else:
                with at("count"):
                    count = _count(left.strip())
                lines.append(_Line(number, count, _groups(right)))
    return header, lines, uses


def _count(text: str) -> int:
    if re.fullmatch(r"\d{1,3}\.\d{3}", text):
        raise InputError(f"{quoted(text)} is ambiguous; write the count without a separator")
    return whole(text, least=0)


def _groups(text: str) -> list[list[int]]:
    groups, position, text = [], 0, text.strip()
    while position < len(text):
        match = _GROUP.match(text, position)
        if not match:
            raise InputError(f"expected a number or a group such as {{1, 3}} at {quoted(text[position:])}")
        groups.append([_identifier(part) for part in (match[2] or match[1]).split(",") if part.strip()])
        position = match.end()
    return groups


def _identifier(text: str) -> int:
    text = text.strip()
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{quoted(text)} is not the number of an alternative")
    return int(text)


def _alternatives(header: dict[str, str], lines: list[_Line]) -> dict[int, str]:
    """Names by number. Where two share a name, the number tells them apart."""
    prefix = "ALTERNATIVE NAME "
    given = {_identifier(key[len(prefix) :]): name for key, name in header.items() if key.startswith(prefix)}
    first = 0 if 0 in given else 1
    with at("NUMBER ALTERNATIVES"):
        if stated := header.get("NUMBER ALTERNATIVES"):
            total = whole(stated)
        else:
            total = (
                max(given or (n for line in lines for group in line.groups for n in group), default=0)
                + 1
                - first
            )
        check_goods_limit(total)
    names = {number: read_name(given.get(number) or number) for number in range(first, first + total)}
    while repeated := {name for name, times in Counter(names.values()).items() if times > 1}:
        names = {number: f"{name} ({number})" if name in repeated else name for number, name in names.items()}
    return names


def _top_categories(groups: list[list[int]], top: int | None) -> list[int]:
    return [number for group in groups[:top] for number in group]


def _top_places(groups: list[list[int]], top: int | None) -> list[int]:
    """The alternatives in the first `top` places, or all that are ranked. A group is a tie."""
    ranked = [number for group in groups for number in group]
    if len(set(ranked)) < len(ranked):
        raise InputError(f"alternative {Counter(ranked).most_common(1)[0][0]} is ranked more than once")
    for group, last in zip(groups, accumulate(map(len, groups))):
        if top and last - len(group) < top < last:
            raise InputError(
                f"places {last - len(group) + 1} to {last} are tied, so the top {top} is ambiguous; choose a K "
                "that splits no tie, or write '# DATA TYPE: cat' to approve the first K groups whole"
            )
    return ranked[:top]


def _ballot(
    ballots: Ballots, names: dict[int, str], groups: list[list[int]], approved: _Approved, line: int
) -> Bundle:
    for group in groups:
        for number in group:
            if number not in names:
                raise InputError(
                    f"there is no alternative {number}: "
                    f"they run from {min(names, default=1)} to {max(names, default=0)}"
                )
    return ballots.bundle((names[number] for number in approved(groups)), f"line {line}")


def _weights(
    source: Source,
    encoding: str | None,
    ballots: Ballots,
    names: dict[int, str],
    approved: _Approved,
    counts: Counter[Bundle],
) -> dict[Bundle, fmpq]:
    """Join on the ballot, since the two files order their lines differently."""
    totals = dict.fromkeys(counts, ZERO)
    voters: Counter[Bundle] = Counter()
    for number, row in _rows(read_text(source, encoding)):
        if row.startswith("#"):
            continue
        with at(line=number):
            left, colon, right = row.partition(":")
            if not colon:
                raise InputError(f"expected a line such as '{{1, 3}}: 10, 25', found {quoted(row)}")
            bundle = _ballot(ballots, names, _groups(left), approved, number)
            weights = [exact(weight) for weight in right.split(",") if weight.strip()]
            if bundle not in totals:
                raise InputError(f"the ballot {quoted(left)} is not in the .cat file")
            if any(weight < 0 for weight in weights):
                raise InputError("a weight is negative")
            totals[bundle] += sum(weights, ZERO)
            voters[bundle] += len(weights)
    for bundle, count in counts.items():
        if voters[bundle] != count:
            raise InputError(f"the ballot {bundle} has {brief(count)} voters but {voters[bundle]} weights")
    return totals
