"""What the names and the kinds of the mechanisms add to the time of analyze."""

import time
from contextlib import ExitStack
from statistics import median
from unittest import mock

import frames
import limitanalysis as la
from limitanalysis.plastic.mechanisms import mechanism
from limitanalysis.stochastic import families

from .reference import DATA, REAL, real
from .timing import verdict

# None of these calls another. The search for copies is counted, as it only serves to list their places.
STEPS = [(families.Grouping, "groups"), (families, "find_copies"), (families, "_names"), (mechanism, "classify")]
ROUNDS = 5


def added_by_naming(frame):
    """The time in those steps, over the rest of the time of the same run."""
    spent = []

    def timed(step):
        def call(*arguments):
            start = time.process_time()
            result = step(*arguments)
            spent.append(time.process_time() - start)
            return result

        return call

    with ExitStack() as stack:
        for owner, name in STEPS:
            stack.enter_context(mock.patch.object(owner, name, timed(getattr(owner, name))))
        start = time.process_time()
        la.analyze(frame)
        whole = time.process_time() - start
    return sum(spent) / (whole - sum(spent))


if __name__ == "__main__":
    models = {name.removesuffix(".json"): real(name) for name in REAL}
    models |= {name: frames.load(DATA / f"{name}.json") for name in ("tower-91", "tower-320", "space/tower")}
    for name, frame in models.items():
        verdict(f"{name}: naming over the rest", median(added_by_naming(frame) for _ in range(ROUNDS)), at_most=0.1)
