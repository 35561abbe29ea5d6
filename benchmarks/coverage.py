"""How often the 95% interval of analyze holds the true probability. Takes about five minutes."""

import numpy as np
from collapse_cases import DATA, EXPECTED, SMALL
from joblib import Parallel, delayed

import frames
import limitanalysis as la

SEEDS = 200


def run(name, seed):
    system = la.analyze(frames.load(DATA / name), seed=seed).system
    return system.pf, *system.interval


if __name__ == "__main__":
    covered = []
    for name in SMALL:
        pf, low, high = np.array(Parallel(n_jobs=-1)(delayed(run)(name, seed) for seed in range(SEEDS))).T
        # The stored value's own error is up to half an interval's, so a longer plain run stands beside it.
        truths = EXPECTED[name]["pf"], la.simulate(frames.load(DATA / name), 40_000_000, n_jobs=-1).pf
        covered.append([((low <= truth) & (truth <= high)).mean() for truth in truths])
        stored, long_run = (f"{c:.1%} (mean / truth {pf.mean() / t:.4f})" for c, t in zip(covered[-1], truths))
        print(f"{name}: stored value {stored}; 40 million samples {long_run}", flush=True)
    print("all: stored value {:.1%}; 40 million samples {:.1%}".format(*np.mean(covered, axis=0)))
