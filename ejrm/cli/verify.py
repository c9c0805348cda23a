"""ejrm verify."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ejrm.cli import options
from ejrm.cli.running import FINE, VIOLATED, need_packages, progress, say_answer
from ejrm.model.errors import InputError


def verify(
    file: Annotated[str | None, Argument(metavar="[CERT.json]", help="A file from --certificate.")] = None,
    formal: Annotated[bool, Option("--formal", help="Also have Coq check it. This needs Coq.")] = False,
    coq: Annotated[str | None, Option(metavar="OUT.v", help="Write its claims as theorems for Coq.")] = None,
    checker: Annotated[
        str | None, Option(metavar="OUT.py", help="Write the checker, which runs without ejrm.")
    ] = None,
    json: options.Json = False,
) -> int:
    """Check a certificate, and say what it shows.

    \b
    Examples:
      ejrm check figure1.yaml --rule mes --certificate mes.json
      ejrm verify mes.json
      ejrm verify mes.json --formal --coq Appendix.v
      ejrm verify --checker checker.py

    Exit codes: 0 valid, 1 not valid, 2 no certificate or bad usage.
    """
    from ejrm.certificates import checker as program
    from ejrm.formats.output import write_text

    if file is None and checker is None:
        raise InputError("name a certificate, or write the checker with --checker OUT.py")
    options.check_output(coq, file, checker)
    options.check_output(checker, file)
    document: dict[str, Any] = {}
    lines: list[str] = []
    texts: dict[str, str] = {}
    if file is not None:
        try:
            with progress("Verifying"):
                statements = program.verify(certificate := program.read(file))
            coverage = _in_coq(certificate, file, formal) if formal or coq else None
        except program.NoCertificateError as error:
            raise InputError(f"no certificate: {error}", file=file) from None
        except program.InvalidError as error:
            document = {"valid": False, "statements": [], "reason": str(error)}
            lines = [f"Not valid: {error}.", *([f"{coq} was not written."] if coq else [])]
        else:
            document, lines = (
                {"valid": True, "statements": statements, "reason": None},
                ["Valid.", *statements],
            )
            if coverage:
                document["coq"] = coverage
                lines += _coq_lines(**coverage)
            if coq:
                from proofs.formal.certificate import coq_source

                texts[coq] = coq_source(certificate)
                lines.append(f"Wrote {coq}.")
    if checker is not None:
        texts[checker] = Path(program.__file__).read_text("utf-8")
        lines.append(f"Wrote {checker}. Run it as: python -I -S {checker} CERTIFICATE.json")
    for target, text in texts.items():
        write_text(target, text)
    say_answer(document | {"written": list(texts)} if json else lines)
    return FINE if document.get("valid", True) else VIOLATED


def _in_coq(certificate: dict[str, Any], file: str, run: bool) -> dict[str, Any]:
    """The claims that Coq covers. If `run`, it has proved them."""
    need_packages("counterexamples", "proofs")
    from proofs.formal.certificate import check_in_coq, coverage_of

    covered, missing = coverage_of(certificate)
    if not covered:
        raise InputError(
            f"Coq covers none of its claims ({', '.join(missing)}); leave out --formal and --coq", file=file
        )
    if run:
        with progress("Starting Coq") as relabel:
            covered, missing = check_in_coq(certificate, announce=relabel)
    return {"run": run, "covers": covered, "missing": missing}


def _coq_lines(run: bool, covers: list[str], missing: list[str]) -> list[str]:
    lines = [f"{'Coq has proved' if run else 'Stated for Coq, which was not run'}: {', '.join(covers)}."]
    return lines + [f"Not covered by Coq: {', '.join(missing)}."] * bool(missing)
