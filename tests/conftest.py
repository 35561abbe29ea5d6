import os
import signal
import time

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers share the cores
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every server that a test starts. A handler is not inherited.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, lambda *_: None)


@pytest.fixture
def pass_an_hour(monkeypatch):
    """A callback that puts the clock forward, so that a time limit is reached at a chosen step on any machine."""

    def put_forward(*_):
        clock = time.monotonic
        monkeypatch.setattr(time, "monotonic", lambda: clock() + 3600)

    return put_forward
