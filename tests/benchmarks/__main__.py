"""Run the benchmarks and print their tables as Markdown. Exits 1 if any answers differ."""

import argparse
import os
import platform
import sys
import warnings
from importlib.metadata import version

from tests.benchmarks import mixed, peers, stronger
from tests.locations import DATA


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["peers", "mixed", "stronger"])
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run (default: 60)")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    versions = ", ".join(
        f"{name} {version(name)}" for name in ("abcvoting", "pabutools", "gurobipy", "highspy")
    )
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores; {versions}.")
    if not DATA.is_dir():
        print("The real elections are skipped: set EJRM_DATA to the folder of public data.")
    agreed = True
    if options.only in (None, "peers"):
        agreed &= peers.run(options.timeout, DATA.is_dir())
    if options.only in (None, "mixed"):
        mixed.run(options.timeout, DATA.is_dir())
    if options.only in (None, "stronger"):
        agreed &= stronger.run(options.timeout, DATA.is_dir())
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
