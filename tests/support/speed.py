"""Which cases of a parametrised test are slow, and so are left to ``make test-all``."""

import pytest


def slow(*values):
    """One slow case."""
    return pytest.param(*values, marks=pytest.mark.slow)


def sweep(cases, *, quick):
    """All the cases, each of them slow unless it is among the ``quick``. A tuple holds several arguments."""
    cases = list(cases)
    assert all(case in cases for case in quick), "a quick case is not in the sweep"
    return [case if case in quick else slow(*case) if isinstance(case, tuple) else slow(case) for case in cases]
