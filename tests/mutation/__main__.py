import argparse
import os
import signal
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.locations import ROOT
from tests.mutation.mutants import mutants_of, sample
from tests.mutation.runner import UNIT_TESTS, ProjectCopy

FOLDERS = ("ejrm/definitions", "ejrm/engines", "ejrm/questions")


def positive(text):
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


def every_mutant(root):
    paths = sorted(path for name in FOLDERS for path in (root / name).rglob("*.py"))
    return [m for p in paths for m in mutants_of(p.relative_to(root).as_posix(), p.read_text("utf-8"))]


def main():
    parser = argparse.ArgumentParser(
        prog="make mutate", description="Test the tests of the axioms and rules."
    )
    parser.add_argument("--seed", type=int, default=0, help="chooses the sample (default 0)")
    parser.add_argument("--count", type=positive, default=100, help="size of the sample (default 100)")
    parser.add_argument("--jobs", type=positive, default=1, help="mutants tested at once (default 1)")
    parser.add_argument("--path", default="", help="only files whose path contains this text")
    parser.add_argument("--tests", nargs="+", default=UNIT_TESTS, help="the test files or folders to run")
    parser.add_argument("--verbose", action="store_true", help="also print the mutants that are killed")
    options = parser.parse_args()
    os.nice(10)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="ejrm-mutants-") as folder:
        project = ProjectCopy(ROOT, Path(folder), options.tests)
        every = every_mutant(Path(folder))
        population = [mutant for mutant in every if options.path in mutant.file]
        mutants = sample(population, options.seed, options.count)
        if not mutants:
            parser.error(f"no mutant to test in the files of {', '.join(FOLDERS)} matching {options.path!r}")
        print(
            f"Seed {options.seed}: {len(mutants)} of {len(population):,} mutants. Testing the unmutated copy."
        )
        if not project.baseline(mutants):
            print(
                project.log.read_text("utf-8"), "The tests fail without a mutant.", sep="\n", file=sys.stderr
            )
            return 2
        counts = Counter()
        for mutant, verdict in project.verdicts(mutants, options.jobs):
            counts[verdict] += 1
            if verdict != "killed" or options.verbose:
                print(f"[{counts.total()}/{len(mutants)}] {verdict}: {mutant}")
    killed = len(mutants) - counts["survived"]
    print(
        f"Killed {killed} of {len(mutants)} ({killed / len(mutants):.1%}), {counts['over a limit']} of them by "
        "the time limit."
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
