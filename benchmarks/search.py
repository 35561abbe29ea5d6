"""The full search and Ohi's procedure against enumeration of all mechanisms. Takes a minute or two."""

import numpy as np
from collapse_cases import DATA, EXPECTED, SMALL
from joblib import Parallel, delayed
from oracles import enumerated_betas, matches
from random_frames import irregular_frame

import frames
import limitanalysis as la

from .timing import verdict

SEEDS = range(2000, 2070)


def score(case):
    frame = frames.load(DATA / case) if case in SMALL else irregular_frame(case)
    exact = EXPECTED[case]["smallest_betas"] if case in SMALL else enumerated_betas(frame, 20)
    row = []
    for method in ("full", "ohi"):
        result = la.find_mechanisms(frame, top=20, method=method)
        found = [m.beta for m in result.mechanisms]
        row.append((matches(found[:1], exact[:1], 1e-4), matches(found, exact, 1e-4), len(exact), result.lp_count))
    return row


if __name__ == "__main__":
    for label, cases in (("reference", SMALL), ("random", SEEDS)):
        scores = np.array(Parallel(n_jobs=-1)(map(delayed(score), cases))).sum(axis=0)
        (first, found, total, lps), ohi = scores
        name = f"{len(cases)} {label} frames"
        verdict(f"{name}: likeliest found", first, at_least=len(cases), detail=f"ohi {ohi[0]}")
        detail = f"ohi {100 * ohi[1] / total:.0f}%; LPs per frame {lps / len(cases):.0f}, ohi {ohi[3] / len(cases):.0f}"
        verdict(f"{name}: % of the top 20", 100 * found / total, at_least=99, detail=detail)
