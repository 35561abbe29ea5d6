"""Time and memory up to ten times tower-320. Each size runs in a process of its own. Takes a few minutes."""

import resource
import subprocess
import sys
import time

import frames
import limitanalysis as la
from reliability import Gumbel, LogNormal

from .random_frames import irregular_frame
from .timing import bare_linprog, side_by_side, verdict

SIZES = [(20, 5), (32, 10), (42, 25)]
STRONGER = 1.6  # as generated, the largest fails half the time, and would need no importance sampling


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def scaled_frame(storeys, bays):
    frame = irregular_frame(0, storeys, bays, "plain")
    for name in frame.members:
        frame.scale_strength(name, STRONGER)
    return frame


def space_building():
    """Eleven storeys of five by five bays, with a strength of its own for each member."""

    def steel(mp):
        def keys(storey, name):
            own = mp(storey) * LogNormal(1, cov=0.1, name=f"f_{name}")
            return {"mp": own, "mp_minor": 0.45 * own, "tp": 0.05 * own}

        return keys

    wind = Gumbel(1, cov=0.35, name="wind")
    grid = [0, 6, 12, 18, 24, 30]
    sizes = {"column": steel(lambda k: 900 - 55 * k), "beam": steel(lambda k: 480 - 20 * k)}
    lateral = [(70 * k * wind, 20 * k * wind) for k in range(1, 12)]
    return frames.building(grid, grid, [3.5] * 11, gravity=Gumbel(6, cov=0.2), lateral=lateral, **sizes)


def measure(frame, collapse_target, memory_target):
    label = f"{len(frame.members)} members"
    la.collapse(irregular_frame(0, 1, 1))
    before = peak_megabytes()
    la.collapse(frame)
    grown = peak_megabytes() - before
    unit, collapse = side_by_side(bare_linprog(frame), lambda: la.collapse(frame))
    verdict(
        f"{label}: collapse, units",
        collapse / unit,
        at_most=collapse_target,
        detail=f"{collapse:.3f} s, {grown:.0f} MB more",
    )
    start = time.perf_counter()
    result = la.analyze(frame)
    seconds = time.perf_counter() - start
    detail = f"{seconds:.0f} s, {seconds / unit:.0f} units, pf {result.system.pf:.3g} {' '.join(result.warnings)}"
    verdict(f"{label}: analyze, peak GB", peak_megabytes() / 1024, at_most=memory_target, detail=detail)


if __name__ == "__main__":
    if sys.argv[1:] == ["space"]:
        measure(space_building(), 3, 2)
    elif sys.argv[1:]:
        measure(scaled_frame(*map(int, sys.argv[1:])), 2, 1)
    for size in () if sys.argv[1:] else [*SIZES, ("space",)]:
        subprocess.run([sys.executable, "-m", "benchmarks.scaling", *map(str, size)], check=True)
