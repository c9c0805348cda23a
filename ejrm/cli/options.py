"""Options that several commands share."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ejrm.cli.definitions import Definitions
from ejrm.cli.running import noting, progress, reads_second_file, record
from ejrm.cli.usage import split
from ejrm.model.errors import InputError

if TYPE_CHECKING:
    from ejrm import Bundle, Family, Instance
    from ejrm.definitions.axiom import Axiom
    from ejrm.definitions.rule import Rule
    from ejrm.formats.city import City

_TABLES = "Ballot tables"

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="An instance (.yaml, .json, .pb, .cat, .soc, .soi, .toc, .toi, .abc.yaml, .csv, .xlsx), "
        "or - for standard input.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop after so long; what is open is then undecided.")
]
Limit = Annotated[int, Option(metavar="N", min=1, help="With --all, the most tied outcomes to go through.")]
Quota = Annotated[
    str,
    Option(metavar="hare|droop", help="Droop's is for unit goods, and for <droop>."),
]
Method = Annotated[
    str,
    Option(metavar="fast|definition", help="The fast engines, or the literal definitions alone."),
]
From = Annotated[
    list[str] | None,
    Option("--from", metavar="FILE.py", help="Execute this file for its axioms and rules. May be repeated."),
]
Jobs = Annotated[int, Option(metavar="N", min=1, help="Use so many local processes.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Use an existing Dask cluster.")]
Html = Annotated[str | None, Option(metavar="OUT", help="Also write a self-contained HTML page.")]
CertificateFile = Annotated[
    str | None, Option(metavar="OUT.json", help="Also write evidence that `ejrm verify` can check.")
]
Axioms = Annotated[
    list[str] | None,
    Option(
        metavar="X",
        help="<axioms>; or all. May be repeated. Default: ejr-m, ejr-1 and strong-ejr-1; "
        "with sizes, ejr-m and ejr+.",
    ),
]


@dataclass(frozen=True)
class Reading:
    alpha: Annotated[
        str | None, Option(metavar="A", help="The size that may be chosen; replaces the file's own.")
    ] = None
    param: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="Take one member of a family. May be repeated."),
    ] = None
    costs: Annotated[
        bool, Option("--costs", help="Keep the costs of a .pb file even though --alpha is given.")
    ] = False
    divisible: Annotated[
        str | None, Option(metavar="ID,...|all", help="Turn these goods into cake, each as long as its size.")
    ] = None
    approve: Annotated[
        str | None,
        Option(
            metavar="all|top:K|points:P",
            help="What counts as approval in PrefLib rankings and in ranked or scored .pb votes; "
            "top:K takes K categories of a .cat file.",
        ),
    ] = None
    weights: Annotated[
        str | None, Option(metavar="DAT", help="The PrefLib weights file for a .cat file.")
    ] = None
    format: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="yaml, json, pb, cat, soc, soi, toc, toi, abc, csv or xlsx. "
            "Default: by extension, then content.",
        ),
    ] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's code page, such as cp1250.")] = (
        None
    )
    columns: Annotated[
        list[str] | None,
        Option(
            metavar="HEADING,...", help="Take only these columns as goods or cake.", rich_help_panel=_TABLES
        ),
    ] = None
    ignore: Annotated[
        list[str] | None,
        Option(metavar="HEADING,...", help="Leave these columns out.", rich_help_panel=_TABLES),
    ] = None
    maybe: Annotated[
        str | None,
        Option(metavar="yes|no", help="Whether 'if need be' and (OK) approve.", rich_help_panel=_TABLES),
    ] = None
    ranges: Annotated[
        str | None,
        Option(metavar="cake|goods", help="What headings such as 9-10 are.", rich_help_panel=_TABLES),
    ] = None
    totals: Annotated[
        str | None,
        Option(
            metavar="yes|no", help="Whether a doubtful row or column holds totals.", rich_help_panel=_TABLES
        ),
    ] = None
    voters: Annotated[
        str | None, Option(metavar="rows|columns", help="Where the voters are.", rich_help_panel=_TABLES)
    ] = None
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet of an .xlsx file.", rich_help_panel=_TABLES)
    ] = None
    header: Annotated[
        str | None, Option(metavar="N", help="The number of rows of headings, or 0.", rich_help_panel=_TABLES)
    ] = None
    skip_rows: Annotated[
        list[str] | None,
        Option(
            metavar="1,7-9|none", help="Lines that are neither headings nor ballots.", rich_help_panel=_TABLES
        ),
    ] = None
    voter_column: Annotated[
        str | None,
        Option(metavar="C|none", help="Rows with one value here are one voter.", rich_help_panel=_TABLES),
    ] = None
    name_column: Annotated[
        list[str] | None,
        Option(metavar="C|none", help="Names the voter of each row.", rich_help_panel=_TABLES),
    ] = None
    weight_column: Annotated[
        str | None, Option(metavar="C|none", help="The column of weights.", rich_help_panel=_TABLES)
    ] = None
    cells: Annotated[
        str | None,
        Option(metavar="marks|lists|single|grid|mixed", help="What the cells hold.", rich_help_panel=_TABLES),
    ] = None
    separator: Annotated[
        str | None,
        Option(
            metavar="S",
            help="Between the choices of a list; also space, tab or newline.",
            rich_help_panel=_TABLES,
        ),
    ] = None
    yes: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help="A mark that approves. May be repeated.", rich_help_panel=_TABLES),
    ] = None
    no: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help="A mark that does not. May be repeated.", rich_help_panel=_TABLES),
    ] = None

    def arguments(self) -> dict[str, Any]:
        return {**vars(self), "divisible": self.divisible or ()}

    def words(self, without: Collection[str] = ()) -> list[str]:
        """The options that were given, as on a command line."""
        words = []
        for name, given in vars(self).items():
            for value in given if isinstance(given, list | tuple) else [given]:
                if value is not None and value is not False and name not in without:
                    words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
        return words

    def load(self, file: str) -> tuple["Instance", "City | None", list[str]]:
        """The instance, the titles and currency of a .pb file, and the warnings that were shown."""
        from ejrm.formats.load import needs_member
        from ejrm.formats.text import display_name

        if isinstance(loaded := self.load_any(file), tuple):
            return loaded
        raise needs_member(loaded, "this command", display_name(file))

    def load_any(self, file: str) -> "tuple[Instance, City | None, list[str]] | Family":
        """As `load`, or the whole family if the file is one and --param is not given."""
        from ejrm.formats.load import Loaded, load_file
        from ejrm.render.labels import SLOTS

        with noting() as notes, progress(f"Reading {file}"):
            loaded = load_file(file, shares_encoding=reads_second_file(), **self.arguments())
        SLOTS.set(loaded.city.slots if isinstance(loaded, Loaded) and loaded.city else None)
        return (loaded.instance, loaded.city, notes) if isinstance(loaded, Loaded) else loaded


@dataclass(frozen=True)
class RuleSettings:
    tie_break: Annotated[
        str | None,
        Option(
            metavar="ORDER", help="listed (default), reversed, cake-first, or goods to prefer such as g2,g1."
        ),
    ] = None
    complete: Annotated[
        bool,
        Option(
            "--complete",
            help="Spend what the rule leaves on what has most approvers, after any --completion.",
        ),
    ] = False
    completion: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="How to spend what the rule leaves: approvals; for mes also phragmen, add1, add1u or "
            "add1-exhaustive. May be repeated, and applies in order.",
        ),
    ] = None
    gap: Annotated[
        str | None,
        Option(metavar="G", help="The gap to prove where an optimum is irrational. Default: 1e-30."),
    ] = None

    def arguments(self, *rules: "Rule") -> dict[str, Any]:
        """Keyword arguments for `solve`. A setting that none of the rules takes is refused."""
        from ejrm.definitions.completions import completions_named
        from ejrm.engines.tie_breaking import TIE_BREAKS
        from ejrm.questions.solve import DEFAULT_GAP

        if self.gap and not any(rule.maximises for rule in rules):
            kind = "a sequential rule" if rules[0].sequential else rules[0].name
            raise InputError(f"--gap is for rules that maximise a score, such as pav; {kind} is always exact")
        if self.tie_break and not any(rule.takes_tie_break for rule in rules):
            raise InputError(
                f"--tie-break has no effect on {rules[0].name}, whose function orders its own ties"
            )
        completions = completions_named(split(self.completion))
        if self.complete and "approvals" not in completions:
            completions += ("approvals",)
        order = self.tie_break or "listed"
        tie_break = (
            order.lower() if order.lower() in TIE_BREAKS else [name.strip() for name in order.split(",")]
        )
        return {"tie_break": tie_break, "complete": completions, "gap": self.gap or DEFAULT_GAP}


@dataclass(frozen=True)
class Choice:
    allocation: Annotated[
        str | None,
        Option(
            metavar="A", help='A file, or text such as "g1, [0, 0.9]". Default: the file\'s own allocation.'
        ),
    ] = None
    rule: Annotated[str | None, Option(metavar="R", help="Take the outcome of one of <rules>.")] = None

    def chosen_rule(self, known: Definitions, settings: RuleSettings) -> tuple["Rule | None", dict[str, Any]]:
        """The rule and its settings. A mistake in either is reported before any instance is read."""
        rule = known.rule(self.rule) if self.rule else None
        return rule, settings.arguments(rule) if rule else {}

    def given(self, instance: "Instance", reading: Reading, city: "City | None" = None) -> "Bundle | None":
        from ejrm.formats.allocation import read_allocation
        from ejrm.formats.load import parameter_values
        from ejrm.model.numbers import exact

        if self.allocation is None:
            return instance.allocation
        with noting():
            cells, free, slots = (city.cells, city.free, city.slots) if city else (None, (), None)
            values = {name: exact(value) for name, value in parameter_values(reading.param or ())}
            return read_allocation(instance, self.allocation, reading.encoding, cells, free, values, slots)

    def required(
        self, instance: "Instance", reading: Reading, file: str, city: "City | None" = None
    ) -> "Bundle":
        allocation = self.given(instance, reading, city)
        if allocation is None:
            cause = (city and city.no_outcome) or "the file has no allocation"
            raise InputError(f"{cause}; pass --allocation or --rule", file=file)
        return allocation


def check_output(target: str | None, *others: str | None) -> None:
    """Refuse a target that cannot be written, or that is one of the command's other files."""
    from ejrm.formats.output import check_target

    if target is not None:
        check_target(target)
        if os.path.realpath(target) in map(os.path.realpath, filter(None, others)):
            raise InputError("cannot be written: the command also uses it for something else", file=target)


def axioms_for(
    instance: "Instance",
    city: "City | None",
    names: "list[Axiom | str] | None",
    quota: str,
    certified: bool = False,
) -> list["Axiom"]:
    """The axioms to decide for this file. From here on, the JSON of a stopped command lists them."""
    from ejrm.formats.city import default_axioms
    from ejrm.questions.check import resolve

    axioms = resolve(instance, names or default_axioms(city), quota)
    if certified:
        from ejrm.questions.certify import check_built_in

        check_built_in(axioms)
    record("axioms", [axiom.name for axiom in axioms])
    return axioms


def heading(file: str, instance: "Instance", notes: list[str]) -> str:
    from ejrm.formats.election import COSTS_IGNORED
    from ejrm.formats.text import display_name
    from ejrm.render.words import instance_text

    return f"{display_name(file)}: {instance_text(instance)}" + (
        " (costs ignored)" if COSTS_IGNORED in notes else ""
    )
