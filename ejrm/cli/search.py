"""ejrm search."""

from typing import Annotated

from typer import Option

import ejrm
from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import FINE, VIOLATED, noting, progress, say, say_json
from ejrm.cli.usage import split
from ejrm.model.errors import InputError

_PROVABLE = ("mes", "greedy-ejr-m", "pav")


def search(
    axiom: Annotated[str | None, Option(metavar="X", help="The axiom to violate: <axioms>.")] = None,
    rule: Annotated[str | None, Option(metavar="R", help="The rule to test: <rules>.")] = None,
    assume: Annotated[
        str | None, Option(metavar="X", help="An axiom that the allocation must satisfy.")
    ] = None,
    satisfy: Annotated[
        list[str] | None,
        Option(metavar="X", help="Look for an instance where no allocation meets all of these."),
    ] = None,
    quota: options.Quota = "hare",
    kind: Annotated[str | None, Option(metavar="goods|cake|mixed", help="Default: all three.")] = None,
    sized: Annotated[bool, Option("--sized", help="Give the goods sizes, or costs.")] = False,
    alpha: Annotated[str | None, Option(metavar="A", help="Keep to this alpha.")] = None,
    goods: Annotated[int | None, Option(metavar="M", min=0, help="Keep to exactly so many goods.")] = None,
    agents: Annotated[int | None, Option(metavar="N", min=1, help="Keep to exactly so many agents.")] = None,
    seed: Annotated[int, Option(metavar="S", help="The seed of the random cases.")] = 0,
    cases: Annotated[int | None, Option(metavar="N", min=1, help="Stop after so many cases.")] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Default: 20, or none with --cases.")
    ] = None,
    out: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write a find as .yaml or .json.")
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    files: options.From = None,
    json: options.Json = False,
) -> int:
    """Look for a small counterexample. Exits 1 on a find; finding nothing is no proof.

    \b
    Examples:
      ejrm search --rule mes --axiom ejr-m -o found.yaml
      ejrm search --assume ejr-m --axiom strong-ejr-1
      ejrm search --satisfy ejr-m --satisfy strong-ejr-1
      ejrm search --rule pav --axiom core --alpha 8 --goods 10
      ejrm search --sized --assume ejr-m --axiom ejr+
      ejrm search --rule pav --axiom ejr-1 --seed 7 --cases 5000 --jobs 2
    """
    from ejrm.formats.instance_file import write_yaml
    from ejrm.formats.output import check_target
    from ejrm.formats.save import save, target_format
    from ejrm.render.satisfaction import satisfaction_lines
    from ejrm.render.terminal import verdict_lines, wrapped

    if not satisfy and axiom is None:
        raise InputError("give --axiom, the axiom to violate; or --satisfy, the axioms to meet together")
    if out is not None:
        check_target(out)
        if target_format(out, None) not in ("yaml", "json") or out == "-":
            raise InputError(
                "a find is written as a .yaml or .json file, which holds its allocation", file=out
            )
    known = Definitions(files)
    tested = known.rule(rule) if rule else None
    violated, assumed = (known.axiom(name) if name else None for name in (axiom, assume))
    wanted = [known.axiom(name) for name in split(satisfy)]
    with known.in_use(), progress("Searching"):
        result = ejrm.search(
            tested,
            violated,
            assume=assumed,
            satisfy=wanted or None,
            quota=quota,
            kind=kind,
            sized=sized,
            alpha=alpha,
            goods=goods,
            agents=agents,
            seed=seed,
            cases=cases,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
        )
    found = result.instance
    if found and out is not None:
        with noting():
            save(found, out)
    if json:
        say_json(result.to_dict())
    elif found:
        where = "" if out is None else f", written to {out}"
        say([f"Found a counterexample, shrunk and verified again{where}:", ""])
        say([*write_yaml(found).splitlines(), ""])
        if result.satisfaction is not None:
            say(satisfaction_lines(found, result.satisfaction, None, None))
        elif found.allocation is not None and result.verdict is not None:
            say(verdict_lines(found, found.allocation, result.verdict))
        say(["", *wrapped(result.coverage)])
    else:
        say(["No counterexample was found. That is not a proof.", *wrapped(result.coverage)])
        if not (satisfy or sized) and quota.lower() == "hare" and (rule or "mes").lower() in _PROVABLE:
            say(["ejrm prove can decide such statements for all instances up to a size."])
    return VIOLATED if found else FINE
