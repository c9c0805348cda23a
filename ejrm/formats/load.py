"""Reading an instance from any format."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpq

from ejrm.formats import abcvoting
from ejrm.formats.city import City
from ejrm.formats.divisible import divisible_cells, make_divisible
from ejrm.formats.election import Account, Approval, Election, Options, TableOptions, flag
from ejrm.formats.kinds import RANKINGS, readable_format, sniffed_format
from ejrm.formats.structured import located_in, parse_either, parse_json
from ejrm.formats.text import Source, as_text, display_name, marked_encoding, read_bytes
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.family import Family, is_family_document, read_point
from ejrm.model.instance import Instance, read_arguments
from ejrm.model.numbers import Number, positive
from ejrm.support.global_state import without_collection

_NO_COSTS = "--costs is for .pb files and instances with sizes only; this file has no costs"


class Loaded(NamedTuple):
    instance: Instance
    has_alpha: bool
    # Only a .pb file has one.
    city: City | None
    account: Account | None = None


def load(
    path: Source,
    *,
    alpha: Number | None = None,
    costs: bool = False,
    divisible: str | Iterable[str] = (),
    approve: str | None = None,
    weights: Source | bool | None = None,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    maybe: str | bool | None = None,
    ranges: str | None = None,
    totals: str | bool | None = None,
    voters: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    skip_rows: str | Iterable[str] = (),
    voter_column: str | None = None,
    name_column: str | Iterable[str] = (),
    weight_column: str | None = None,
    cells: str | None = None,
    separator: str | None = None,
    yes: str | Iterable[str] = (),
    no: str | Iterable[str] = (),
) -> Any:
    """Read an instance file (YAML or JSON), or a .pb, PrefLib, .abc.yaml, .csv or .xlsx file.

    The arguments from `columns` on are for ballot tables. See docs/reference/formats.md and docs/reference/tables.md.

    Args:
        path: The file, or "-" for standard input.
        alpha: Replaces the file's own, and is needed if it has none. Without it, a .pb file is read with its
            costs, budget and official outcome; with it, each project has size 1.
        costs: Keep the costs of a .pb file even though `alpha` is given.
        divisible: The goods to turn into cake, or "all".
        approve: How to read rankings, points or categories as approvals, such as "top:3" or "all".
        weights: The weights file of a PrefLib .cat file, or True for the .dat file beside it.
        format: Such as "yaml", "pb" or "csv". By default the extension decides, or else the content.
        encoding: The file's code page, such as "cp1250".
        columns: The only columns that hold goods, cake or choices, by heading or by number from 1.
        ignore: The columns to leave out, named likewise.
        maybe: Whether an answer such as "if need be" approves.
        ranges: Whether headings such as 9-10 are "cake" or "goods".
        totals: Whether an ambiguous row or column holds totals.
        voters: Whether the voters are in "rows" or "columns".
        sheet: The name of the sheet to read in a workbook.
        header: The number of rows of headings, or 0.
        skip_rows: The lines that are neither headings nor ballots, such as "1,7-9", or "none".
        voter_column: Rows with the same value in this column are one voter.
        name_column: The columns that name the voter of each row, or "none".
        weight_column: The column of weights, or "none".
        cells: Whether cells hold "marks", "lists" of choices, a "single" choice, or the lists of a "grid".
        separator: What stands between the choices of a list, such as ";" or "space".
        yes: Further marks that approve.
        no: Further marks that do not.

    Returns:
        An `Instance`, or a `Family` if the file has parameters. It carries the file's allocation, if any.

    Raises:
        InputError: The file cannot be read, or is malformed. The message names the place.

    >>> import ejrm, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "town.yaml")
    ...     _ = path.write_text("{alpha: 1, goods: [park, pool], agents: [{goods: [park], count: 3}]}")
    ...     instance = ejrm.load(path)
    >>> instance.n, instance.goods
    (3, ('park', 'pool'))
    """
    options: dict[str, Any] = {"approve": approve, "weights": weights, "format": format, "encoding": encoding}
    options |= {"columns": columns, "ignore": ignore, "maybe": maybe, "ranges": ranges}
    options |= {"totals": totals, "voters": voters, "sheet": sheet, "header": header, "skip_rows": skip_rows}
    options |= {"voter_column": voter_column, "name_column": name_column, "weight_column": weight_column}
    options |= {"cells": cells, "separator": separator, "yes": yes, "no": no}
    loaded = load_file(path, alpha=alpha, costs=costs, divisible=divisible, **options)
    return loaded if isinstance(loaded, Family) else loaded.instance


def load_election(path: Source, **settings: Any) -> Loaded:
    """As `load_file`, for a question that takes no family."""
    if isinstance(loaded := load_file(path, **settings), Family):
        raise needs_member(loaded, "this command", display_name(path))
    return loaded


def needs_member(family: Family, what: str, file: str | None = None) -> InputError:
    options = " ".join(f"--param {name}=VALUE" for name in family.parameters)
    return InputError(f"the file is a family, and {what} takes one member; pass {options}", file=file)


def parameter_values(texts: Iterable[str]) -> list[tuple[str, str]]:
    """The names and values in --param."""
    pairs = []
    for text in (part for option in texts for part in re.split(r",(?=[^,]*=)", option)):
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"expected a name and a value such as c=1/2, found {quoted(text)}")
        pairs.append((name.strip(), value))
    return pairs


@without_collection()
def load_file(
    path: Source,
    *,
    needs_alpha: bool = True,
    wants_costs: bool = True,
    shares_encoding: bool = False,
    **settings: Any,
) -> Loaded | Family:
    """All that a file says. Without `wants_costs`, a .pb file keeps its costs only if the settings ask.

    With `shares_encoding`, the caller reads another file in that encoding, so this one need not use it.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, found {quoted(path)}")
    with at("--alpha"):
        alpha = None if settings.get("alpha") is None else positive(settings["alpha"])
    approve = None if settings.get("approve") is None else Approval.parse(settings["approve"])
    weights, encoding = settings.get("weights"), settings.get("encoding")
    if isinstance(weights, bool):
        weights = Path(path).with_suffix(".dat") if weights else None
    if weights is not None and not (isinstance(weights, str | os.PathLike) and os.fspath(weights)):
        raise InputError(f"expected a path, found {quoted(weights)}", keys=("--weights",))
    if not isinstance(settings.get("format"), str | None):
        raise InputError(f"expected a name, found {quoted(settings['format'])}", keys=("--format",))
    check_switch("--costs", settings.get("costs"))
    check_encoding(encoding)
    kind = readable_format(path, settings.get("format"))
    table = TableOptions.parse(settings)
    with at(file=display_name(path)):
        data = read_bytes(path)
        if kind is None and data.startswith(b"PK\3\4") and b"xl/workbook" in data:
            kind = "xlsx"
        if encoding is not None and kind == "xlsx" and not shares_encoding:
            raise InputError("--encoding is for text files only")
        if encoding and marked_encoding(data) and not codecs.lookup(encoding).name.startswith("utf"):
            warn(
                f"the file starts with a byte order mark, so it was read as Unicode and not as {quoted(encoding)}"
            )
        text = "" if kind == "xlsx" else as_text(data, encoding)
        kind = kind or sniffed_format(text)
        costs = True if settings.get("costs") else None if wants_costs and alpha is None else False
        options = Options(approve, weights, encoding, kind if kind in RANKINGS else None, table, costs, alpha)
        _check_options(kind, options)
        with located_in(text):
            election = _read_workbook(data, table) if kind == "xlsx" else _read(text, kind, options)
            if not isinstance(election, Family):
                if settings.get("param"):
                    raise InputError("--param is for a family, and this file has no parameters")
                instance, has_alpha, city, account = _loaded(election, alpha, needs_alpha)
            elif settings.get("param"):
                with at("--param"):
                    point = read_point(election, parameter_values(settings["param"]))
                instance, has_alpha, city, account = election.member(point), True, None, None
            elif switch := next((key for key in ("divisible", "costs") if settings.get(key)), None):
                raise needs_member(election, flag(switch))
            else:
                return election
        if options.costs and kind != "pb" and not instance.sized:
            raise InputError(_NO_COSTS)
        if divisible := settings.get("divisible"):
            cells = divisible_cells(instance, divisible, city.free if city else ())
            if not cells and isinstance(divisible, str) and not divisible.replace(",", "").strip():
                raise InputError("names no good", keys=("--divisible",))
            instance, city = make_divisible(instance, cells), city and replace(city, cells=cells)
        return Loaded(instance, has_alpha, city, account)


def check_switch(name: str, value: object) -> None:
    """Python would take the text "no" for true."""
    if value not in (None, False, True):
        raise InputError(f"expected True or False, found {quoted(value)}", keys=(name,))


def check_encoding(encoding: str | None) -> None:
    try:
        if encoding is not None:
            codecs.lookup(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}; try utf-8, cp1252 or cp1250") from None


def _check_options(kind: str, options: Options) -> None:
    if options.weights is not None and kind != "cat":
        raise InputError("--weights is for PrefLib .cat files only")
    if options.costs and kind not in ("pb", "yaml", "json"):
        raise InputError(_NO_COSTS)
    if options.approve and kind not in ("pb", "cat", *RANKINGS):
        raise InputError("--approve is for .pb and PrefLib files only")
    if options.table.sheet is not None and kind != "xlsx":
        raise InputError("--sheet is for .xlsx files only")
    if kind not in ("csv", "xlsx") and (given := list(options.table.given())):
        raise InputError(f"{flag(given[0])} is for ballot tables (.csv and .xlsx) only")


def _read_workbook(data: bytes, options: TableOptions) -> Election:
    from ejrm.formats.ballot_table.reader import read_table
    from ejrm.formats.workbook import read_sheet

    return read_table(read_sheet(data, options.sheet), ",", options)


def _read(text: str, kind: str, options: Options) -> Election | Family:
    # Loaded on use, as start-up time matters for small instances.
    if kind == "pb":
        from ejrm.formats import pabulib

        return pabulib.read(text, options)
    if kind in ("cat", *RANKINGS):
        from ejrm.formats import preflib

        return preflib.read(text, options)
    if kind == "csv":
        from ejrm.formats.ballot_table import reader

        return reader.read(text, options)
    document = parse_json(text) if kind == "json" else parse_either(text)
    keys = {key.strip().lower() for key in document} if isinstance(document, dict) else set()
    if "agents" not in keys and (kind == "abc" or "profile" in keys):
        return abcvoting.read(document)
    if not is_family_document(document):
        return read_arguments(document)
    if options.alpha is not None:
        document = {k: v for k, v in document.items() if k.strip().lower() != "alpha"} | {
            "alpha": options.alpha
        }
    return Family.from_dict(document)


def _loaded(election: Election, alpha: fmpq | None, needs_alpha: bool) -> Loaded:
    city, account = election.pop("city", None), election.pop("account", None)
    has_alpha = alpha is not None or "alpha" in election
    if needs_alpha and not has_alpha:
        raise InputError("the file does not say how much may be chosen; pass --alpha (in Python, alpha=)")
    return Loaded(_instance(election, alpha), has_alpha, city, account)


def _instance(election: Election, alpha: fmpq | None) -> Instance:
    if alpha is None:
        # Where alpha is not needed, any valid one will do.
        placeholder = 1 if election.get("goods") else election.get("cake", 0)
        return Instance(**{"alpha": placeholder, **election})
    try:
        return Instance(**{**election, "alpha": alpha})
    except InputError as error:
        error.keys = ("--alpha",) if error.keys == ("alpha",) else error.keys
        raise
