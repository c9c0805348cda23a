"""Reading a ballot table: propose a layout, and apply it unless another gives different ballots."""

from __future__ import annotations

import shlex
from collections import Counter
from dataclasses import replace
from typing import Any

from ejrm.formats.ballot_table.ballots import apply
from ejrm.formats.ballot_table.choices import propose_cells
from ejrm.formats.ballot_table.columns import check_voters, propose_columns
from ejrm.formats.ballot_table.header import propose_header
from ejrm.formats.ballot_table.layout import Layout, is_full
from ejrm.formats.ballot_table.totals import propose_rows
from ejrm.formats.election import Election, Options, TableOptions
from ejrm.formats.spreadsheet import SheetRow, read_rows
from ejrm.model.errors import InputError, quoted, warn, without_warnings


def read(text: str, options: Options) -> Election:
    return read_table(*read_rows(text), options.table)


def read_table(rows: list[SheetRow], delimiter: str, options: TableOptions) -> Election:
    layout = _propose(rows, delimiter, options)
    for sign in layout.signs:
        if is_full(options):
            warn(f"{sign.cause}; the table is read as the options state")
        # A sign is answered by the option that it is about, and by no other.
        elif not sign.keep or replace(options, **sign.keep) != options:
            own, *others = (_preview(rows, delimiter, options, each) for each in (sign.keep, *sign.rivals))
            rivals = list(filter(None, others))
            if own and rivals and all(ballots == own[0] for ballots, _ in rivals):
                continue
            if shown := [text for _, text in filter(None, [*rivals, own])]:
                raise InputError(
                    "\n".join([f"{sign.cause}. Choose a reading by adding its options:", *shown])
                )
            if sign.keep:
                # No reading works, and the fault in a cell says more than the doubt.
                apply(layout)
            raise InputError(sign.cause)
    return apply(layout)


def _propose(rows: list[SheetRow], delimiter: str, options: TableOptions) -> Layout:
    layout = propose_header(rows, delimiter, options)
    for step in (propose_columns, propose_rows, propose_cells, check_voters):
        step(layout)
    return layout


def _preview(
    rows: list[SheetRow], delimiter: str, options: TableOptions, changes: dict[str, Any] | None
) -> tuple[object, str] | None:
    """The ballots under further options, and their description. None if the table cannot be read so."""
    if changes is None:
        return None
    try:
        with without_warnings():
            # Whether headings are cake is asked later, and does not change who marked them.
            changed = replace(options, **{"ranges": options.ranges or "goods", **changes})
            layout = _propose(rows, delimiter, replace(changed, maybe=options.maybe or "no"))
            if any(sign.keep is None for sign in layout.signs) and not is_full(changed):
                return None
            election = apply(layout)
    except InputError:
        return None
    agents, approvals = election["agents"], Counter(dict.fromkeys(election["goods"], 0))
    for agent in agents:
        approvals.update(dict.fromkeys(agent.goods, agent.count))
    tally = [f"{quoted(good)} {count}" for good, count in approvals.most_common(5)]
    added = {key: value for key, value in changes.items() if value != getattr(options, key)}
    text = f"  {shlex.join(TableOptions(**added).words())}\n    {len(agents):,} ballot(s), {len(approvals):,} good(s): "
    return [(a.approves, a.count) for a in agents], text + ", ".join(tally) + ", ..." * (len(approvals) > 5)
