"""A worker process that is killed ends the work with a message."""

import os
import signal
import subprocess
import sys

import pytest
from collapse_cases import EXAMPLES
from pytest import approx
from scipy import stats

import reliability as rel

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")

# The command line, but each batch that goes to a worker kills that worker.
DOOMED = """
import os, signal
import reliability.batches
from limitanalysis.cli import main

def die(task, job):
    os.kill(os.getpid(), signal.SIGKILL)

reliability.batches._single_threaded = die
main()
"""


@pytest.mark.slow
@pytest.mark.parametrize("command", ["simulate", "analyze"])
def test_the_command_line_says_so(command):
    arguments = [sys.executable, "-c", DOOMED, command, EXAMPLES / "portal.toml", "--jobs", "2"]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=300)
    assert done.returncode == 1 and done.stdout == ""
    assert done.stderr.startswith("Error: a worker process was killed") and done.stderr.count("\n") == 1


def test_the_library_says_so_and_works_again():
    parent = os.getpid()

    def fatal(x):
        if os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return 1 - x

    x = rel.Normal(0, std=1)
    with pytest.raises(rel.WorkerError, match="killed"):
        rel.monte_carlo(fatal, [x], n_jobs=2)
    assert rel.monte_carlo(1 - x, n_jobs=2).pf == approx(stats.norm.sf(1), rel=0.03)
