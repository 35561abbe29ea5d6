"""How near the proved bound comes to the least beta found, and what it costs beside analyze."""

import time

import frames
import limitanalysis as la

from .reference import DATA, SMALL
from .scaling import peak_megabytes
from .timing import side_by_side, verdict

TARGETS = dict.fromkeys(SMALL, (0.99, 30)) | {"tower-91.json": (0.97, 100)}
TARGETS |= {f"real/{name}.json": (0.9, None) for name in ("braced-3", "crane-portal", "truss-8", "office-6")}


def measure(name, closeness, cost):
    frame = frames.load(DATA / name)
    (analyze,) = side_by_side(lambda: la.analyze(frame), rounds=3)
    start = time.perf_counter()
    proof = la.prove(frame)
    seconds = time.perf_counter() - start
    assert la.verify(frame, proof.certificate)
    detail = f"{seconds:.1f} s, {seconds / analyze:.0f} times analyze, peak {peak_megabytes():.0f} MB"
    verdict(f"{name}: lower over upper", proof.beta_lower / proof.beta_upper, at_least=closeness, detail=detail)
    if cost:
        verdict(f"{name}: time over analyze", seconds / analyze, at_most=cost)


if __name__ == "__main__":
    for name, targets in TARGETS.items():
        measure(name, *targets)
