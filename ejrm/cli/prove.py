"""ejrm prove."""

from functools import partial
from json import dumps
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import (
    FINE,
    UNDECIDED,
    VIOLATED,
    at_the_end,
    if_stopped,
    progress,
    say,
    say_answer,
)
from ejrm.cli.usage import split
from ejrm.model.errors import InputError

if TYPE_CHECKING:
    from ejrm import ProofResult

_EXIT_CODES = {"proved": FINE, "refuted": VIOLATED, "undecided": UNDECIDED}


def prove(
    axiom: Annotated[str | None, Option(metavar="Y", help="The axiom to prove: <axioms>.")] = None,
    assume: Annotated[
        list[str] | None, Option(metavar="X", help="An axiom that the allocation satisfies. May be repeated.")
    ] = None,
    rule: Annotated[
        str | None, Option(metavar="R", help="In place of --assume: a rule, under every tie-breaking.")
    ] = None,
    ballots: Annotated[
        int | None, Option(metavar="N", min=1, help="At most so many distinct ballots, with any counts.")
    ] = None,
    agents: Annotated[
        int | None, Option(metavar="N", min=1, help="At most so many agents. With neither bound, any number.")
    ] = None,
    goods: Annotated[
        int | None,
        Option(
            metavar="M", min=0, help="At most so many goods. Default: 2; without cake, 2 more than --alpha."
        ),
    ] = None,
    kind: Annotated[
        str | None,
        Option(
            metavar="goods|cake|mixed", help="Default: mixed, which includes the others, where it applies."
        ),
    ] = None,
    alpha: Annotated[
        str | None, Option(metavar="A", help="One value of alpha. Default: every value.")
    ] = None,
    time_limit: options.TimeLimit = None,
    out: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write a counterexample as .yaml or .json.")
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    files: options.From = None,
    json: options.Json = False,
) -> int:
    """Prove a statement for all instances up to a size. Exits 1 with a counterexample.

    \b
    Examples:
      ejrm prove --assume ejr-m --axiom ejr-1 --ballots 4 --goods 4
      ejrm prove --rule mes --axiom ejr-m --agents 2 -o found.yaml
      ejrm prove --rule pav --axiom core --alpha 3 --goods 5
    """
    unknown = dict.fromkeys(("statement", "scope", "instance", "verdict"))
    if_stopped(partial(_stopped, {"status": "undecided", **unknown} if json else ["Undecided."]))
    from ejrm.formats.save import save, target_format
    from ejrm.model.limits import time_limited
    from ejrm.questions.prove import decide, statement_of

    if axiom is None:
        raise InputError("give --axiom, the axiom to prove")
    options.check_output(out, *files or ())
    if out is not None and (out == "-" or target_format(out, None) not in ("yaml", "json")):
        raise InputError(
            "a counterexample is written as a .yaml or .json file, which holds its allocation", file=out
        )
    work, known = time_limited(time_limit), Definitions(files)
    assumed, tested = [known.axiom(name) for name in split(assume)], known.rule(rule) if rule else None
    statement = statement_of(known.axiom(axiom), assumed, tested, ballots, agents, goods, kind, alpha)
    with known.in_use(), progress("Proving") as relabel:

        def on_progress(proved: int, cases: int, so_far: "ProofResult") -> None:
            relabel(f"Proving: {proved:,} of {cases:,} cases hold")
            if_stopped(partial(_stopped, so_far.to_dict() if json else _opening(so_far)))

        result = decide(statement, work, jobs, scheduler, on_progress)
    if result.instance and out is not None:
        at_the_end(partial(save, result.instance, out))
    say_answer(result.to_dict() if json else _lines(result, out))
    return _EXIT_CODES[result.status]


def _opening(result: "ProofResult") -> list[str]:
    from ejrm.render.terminal import wrapped

    return [*wrapped(f"{result.status.capitalize()}: {result.statement}"), *wrapped(f"Scope: {result.scope}")]


def _lines(result: "ProofResult", out: str | None) -> list[str]:
    from ejrm.formats.instance_file import write_yaml
    from ejrm.render.terminal import verdict_lines, wrapped

    lines, found = _opening(result), result.instance
    if result.status == "undecided":
        lines += wrapped(f"Reason: {result.reason}.")
    elif found and found.allocation is not None and result.verdict is not None:
        where = "" if out is None else f" and written to {out}"
        lines += ["", f"A counterexample, confirmed by the checker{where}:", ""]
        lines += [
            *write_yaml(found).splitlines(),
            "",
            *verdict_lines(found, found.allocation, result.verdict),
        ]
    return lines


def _stopped(output: dict[str, Any] | list[str], reason: str) -> int:
    """The answer if the work is killed. This must not wait for sympy."""
    if isinstance(output, dict):
        print(dumps(output | {"reason": reason}))
    else:
        say([*output, f"Reason: {reason}."])
    return UNDECIDED
