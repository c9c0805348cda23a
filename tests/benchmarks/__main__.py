"""Run the benchmarks and print their tables as Markdown. Exits 1 if any answers differ."""

import argparse
import os
import platform
import sys
import warnings
from importlib.metadata import version

from tests.benchmarks import (
    certificates,
    costs,
    implications,
    mixed,
    pav_proofs,
    peers,
    stronger,
    symbolic_runs,
    symmetric,
    ties,
)
from tests.locations import DATA

PARTS = {
    "peers": peers,
    "costs": costs,
    "stronger": stronger,
    "symmetric": symmetric,
    "ties": ties,
    "mixed": mixed,
    "certificates": certificates,
    "implications": implications,
    "runs": symbolic_runs,
    "pav": pav_proofs,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(PARTS))
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run (default: 60)")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does.
    versions = ", ".join(
        f"{name} {version(name)}" for name in ("abcvoting", "pabutools", "gurobipy", "highspy")
    )
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores; {versions}.")
    if not DATA.is_dir():
        print("The real elections are skipped: set EJRM_DATA to the folder of public data.")
    parts = [PARTS[options.only]] if options.only else PARTS.values()
    # A part with no peer has no answers to compare, and returns None.
    agreed = [part.run(options.timeout, DATA.is_dir()) for part in parts]
    return 1 if False in agreed else 0


if __name__ == "__main__":
    sys.exit(main())
