"""What an instance's picture shows. A large instance is cut down to some ballots, some goods and averages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ejrm.definitions.verdict import Witness
from ejrm.engines.index import index_of
from ejrm.model.agent import Agent
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import exact
from ejrm.render.scene import clipped
from ejrm.render.words import count_text, counted, short

MOST_AGENTS = 16
_BALLOTS_IN_SUMMARY = 8
_MOST_GOODS = 20
_MOST_INTERVALS = 40
_BINS = 80

# Start and end as fractions of the cake, and the share of the row's agents who approve it.
Span = tuple[float, float, float]


@dataclass(frozen=True)
class PictureRow:
    label: str
    goods: list[float]
    cake: list[Span]
    note: str = ""
    in_group: bool = False


def shown_goods(instance: Instance, allocation: Bundle | None, witness: Witness | None) -> list[str]:
    """The witness's goods, then selected ones, then popular ones, in listed order."""
    if len(instance.goods) <= _MOST_GOODS:
        return list(instance.goods)
    table = index_of(instance).table
    common, chosen = set(witness.bundle.goods if witness else ()), set(allocation.goods if allocation else ())
    keys = {
        good: (good in common, good in chosen, table.weigh(who))
        for good, who in zip(instance.goods, table.approvers)
    }
    kept = set(sorted(keys, key=keys.__getitem__, reverse=True)[:_MOST_GOODS])
    return [good for good in instance.goods if good in kept]


def bundle_row(
    instance: Instance, goods: list[str], label: str, bundle: Bundle, note: str = "", in_group: bool = False
) -> PictureRow:
    approved, piece = set(bundle.goods), piece_of(bundle)
    spans = [
        (float(start / exact(instance.cake)), float(end / exact(instance.cake)), 1.0) for start, end in piece
    ]
    cake = spans if len(spans) <= _MOST_INTERVALS else _binned(spans)
    return PictureRow(label, [float(good in approved) for good in goods], cake, note, in_group)


def agent_rows(
    instance: Instance, goods: list[str], allocation: Bundle | None, witness: Witness | None
) -> list[PictureRow]:
    group = witness.group if witness else {}

    def row(label: str, agent: Agent) -> PictureRow:
        note = "" if allocation is None else short(exact(agent.utility(allocation)))
        return bundle_row(instance, goods, label, agent.approves, note, agent.name in group)

    if len(instance.agents) <= MOST_AGENTS:
        return [
            row(clipped(a.name) + (f" (x{count_text(a.count)})" if a.count > 1 else ""), a)
            for a in instance.agents
        ]
    index = index_of(instance)
    common = zip(index.entries[:_BALLOTS_IN_SUMMARY], index.counts)
    rows = [
        row(counted(n, "agent") if n > 1 else clipped(entries[0].name), entries[0]) for entries, n in common
    ]
    rows.append(
        _average_row(
            instance, goods, f"all {counted(instance.n, 'agent')}", range(len(index.ballots)), "", False
        )
    )
    if witness:
        ballots = {index.ballot_numbers[name] for name in group}
        best = f"at most {short(exact(max(witness.utilities.values())))}"
        rows.append(
            _average_row(instance, goods, f"group of {count_text(sum(group.values()))}", ballots, best, True)
        )
    return rows


def omissions(instance: Instance, goods: list[str]) -> list[str]:
    notes = []
    if len(instance.agents) > MOST_AGENTS:
        notes.append("Summary: the commonest ballots, then shares of approval (darker is more).")
    if len(goods) < len(instance.goods):
        notes.append(
            f"{len(goods)} of {len(instance.goods):,} goods are shown: the group's, the selected, then the popular."
        )
    return notes


def _average_row(
    instance: Instance, goods: list[str], label: str, ballots: Iterable[int], note: str, in_group: bool
) -> PictureRow:
    index = index_of(instance)
    members = sum(1 << ballot for ballot in ballots)
    total = index.table.weigh(members)
    shares = [index.table.weigh(members & approvers) / total for approvers in index.table.approvers]
    by_good = dict(zip(instance.goods, shares))
    cuts = [float(cut / index.cuts[-1]) for cut in index.cuts] if instance.cake else []
    spans = list(zip(cuts, cuts[1:], shares[len(instance.goods) :]))
    return PictureRow(
        label,
        [by_good[good] for good in goods],
        spans if len(spans) <= _BINS else _binned(spans),
        note,
        in_group,
    )


def _binned(spans: list[Span]) -> list[Span]:
    """Averages over equal stretches, where single intervals would be too thin to see."""
    shares: defaultdict[int, float] = defaultdict(float)
    for start, end, share in spans:
        for stretch in range(int(start * _BINS), min(_BINS, int(end * _BINS) + 1)):
            shares[stretch] += share * max(0, min(end * _BINS, stretch + 1) - max(start * _BINS, stretch))
    return [(stretch / _BINS, (stretch + 1) / _BINS, share) for stretch, share in shares.items()]
