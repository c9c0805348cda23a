"""Where the tests and benchmarks find their files."""

import os
from pathlib import Path

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"
DATA = Path(os.environ.get("EJRM_DATA", ROOT.parent / "shared" / "data"))
PACKAGES = ("ejrm", "counterexamples", "proofs")
