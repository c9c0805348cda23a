"""The command line: argument parsing and exit codes. Heavy imports wait until a command needs them."""

from __future__ import annotations

import gc
import os
import sys
import time


def main() -> None:
    started = time.monotonic()
    # Loading sympy or an election makes many objects and no garbage, so collect less often.
    gc.set_threshold(500_000, 50, 50)
    # Our matrices are small, and on a busy machine OpenBLAS's threads slow them fiftyfold.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from ejrm.cli.app import app
        from ejrm.cli.running import own_process

        own_process(started)
        app(prog_name="ejrm")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        # The process is ending, so a last collection over all of sympy would be wasted time.
        gc.freeze()
