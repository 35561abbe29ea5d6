"""The command line."""

import os
import sys

from limitanalysis.output.spelling import SPELLED


def main() -> None:
    # The matrices are small, so extra BLAS threads only slow the start; batches use processes instead.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELLED)
    try:
        from .app import app

        app(prog_name="limitanalysis")
    except KeyboardInterrupt:
        sys.exit(130)
