"""Benchmarks. Run one from the project's root, as in ``python -m benchmarks.speed``."""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # every side gets one core
sys.path.append(str(Path(__file__).parents[1] / "tests"))  # the frames and oracles of the tests
