"""ejrm satisfy."""

from contextlib import suppress
from functools import partial
from typing import Any

from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import FINE, UNDECIDED, VIOLATED, progress, say_answer
from ejrm.model.errors import UndecidedError
from ejrm.model.limits import time_limited

_EXIT_CODES = {"found": FINE, "impossible": VIOLATED, "undecided": UNDECIDED}
_SECONDS_FOR_ANOTHER = 2.0


def satisfy(
    file: options.File,
    reading: options.Reading,
    axiom: options.Axioms = None,
    quota: options.Quota = "hare",
    certificate: options.CertificateFile = None,
    files: options.From = None,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Find an allocation that meets all the axioms, or show that none does.

    \b
    Examples:
      ejrm satisfy figure1.yaml --axiom ejr-m
      ejrm satisfy figure1.yaml --axiom core --axiom priceable --time-limit 60

    Exit codes: 0 found, 1 impossible, 2 bad input or usage, 3 undecided.
    """
    from ejrm.questions import satisfy as satisfying
    from ejrm.render.satisfaction import satisfaction_lines

    work, known = time_limited(time_limit), Definitions(files)
    names = known.axioms(axiom)
    options.check_output(certificate, file, reading.weights, *files or ())
    instance, city, notes = reading.load(file)
    axioms = options.axioms_for(instance, city, names, quota, certificate is not None)
    unique, other = None, None
    with known.in_use(), progress("Looking for an allocation") as relabel:
        result = satisfying.satisfy(instance, axioms, quota=quota, time_limit=work.remaining())
        if result.status == "found":
            relabel("Looking for a second one")
            # This extra must not cost the answer, so it leaves half of the time unused.
            left = work.remaining()
            seconds = _SECONDS_FOR_ANOTHER if left is None else min(_SECONDS_FOR_ANOTHER, left / 2)
            with suppress(UndecidedError):
                other = satisfying.another(instance, result, seconds)
                unique = other is None
    output: dict[str, Any] | list[str]
    if json:
        output = result.to_dict() | {"unique": unique, "other": None if other is None else other.to_dict()}
    else:
        output = [
            options.heading(file, instance, notes),
            *satisfaction_lines(instance, result, unique, other),
        ]
    if certificate is None:
        say_answer(output)
        return _EXIT_CODES[result.status]
    from ejrm.cli.certifying import Answer, add_satisfaction

    answer = Answer(
        output,
        _EXIT_CODES[result.status],
        certificate,
        ["impossible"] if result.status == "impossible" else result.axioms,
    )
    return answer.certified(
        instance, result.allocation, work, quota, partial(add_satisfaction, result, unique)
    )
