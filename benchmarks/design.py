"""Designs beside the least weights that a scan over all mechanisms gave, and the time of a design beside analyze."""

import time

import frames
import limitanalysis as la

from .reference import DATA, real
from .timing import side_by_side, verdict

LEAST_WEIGHTS = {"irregular-2.json": 7148, "irregular-3.json": 6457}  # for an index of 3


def grouped(frame, group_of):
    for name in frame.members:
        frame.update_member(name, group=group_of(name))
    return frame


if __name__ == "__main__":
    for name, least in LEAST_WEIGHTS.items():
        result = la.design(grouped(frames.load(DATA / name), lambda member: member[0]), 3)
        verdict(f"{name}: weight over the least, %", 100 * (result.weight / least - 1), at_most=1)
        verdict(f"{name}: beta by plain sampling", la.simulate(result.frame, 20_000_000).beta, at_least=2.98)
    office = grouped(real("office-6"), lambda member: member.split("_")[0])
    (analyze,) = side_by_side(lambda: la.analyze(office), rounds=3)
    for beta in (3.3, 3.8, 4.3):
        start = time.perf_counter()
        result = la.design(office, beta)
        detail = f"{result.trials} trials, weight {result.weight / result.first_weight - 1:+.1%}"
        verdict(
            f"office-6 for {beta}: over analyze", (time.perf_counter() - start) / analyze, at_most=20, detail=detail
        )
