"""Side-by-side timing, and the unit of the speed targets."""

import time
from statistics import median

import numpy as np
from scipy import optimize, sparse

from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics


def side_by_side(*tasks, rounds=5):
    """Median seconds per call. The tasks take turns, so that a busy moment slows them all."""
    times = [[] for _ in tasks]
    for _ in range(rounds):
        for task, own in zip(tasks, times):
            start = time.perf_counter()
            calls = 0
            while not calls or time.perf_counter() - start < 0.1:
                task()
                calls += 1
            own.append((time.perf_counter() - start) / calls)
    return [median(own) for own in times]


def bare_linprog(frame):
    """A cold ``scipy.optimize.linprog`` on the frame's matrices, built beforehand, with span hinges on stations."""
    statics = Statics(frame)
    form = StandardForm(statics)
    loads = statics.mean_loads
    upper, lower = statics.limits(statics.mean_strengths, statics.bulging(loads))
    plain = form.column < form.stresses
    bounds = np.tile([-np.inf, np.inf], (form.stresses + 1, 1))
    bounds[form.column[plain]] = np.column_stack([-lower, upper])[plain]
    balance = sparse.hstack([statics.H, sparse.csr_array(-(statics.P @ loads)[:, None])], format="csc")
    values = sparse.hstack([statics.G, sparse.csr_array((statics.F @ loads)[:, None])], format="csr")[~plain]
    limits = np.append(upper[~plain], lower[~plain])
    within = {"A_ub": sparse.vstack([values, -values], format="csr")[limits < np.inf], "b_ub": limits[limits < np.inf]}
    cost = np.append(np.zeros(form.stresses), -1)
    zeros = np.zeros(form.equations)
    return lambda: -optimize.linprog(cost, A_eq=balance, b_eq=zeros, bounds=bounds, **within if len(limits) else {}).fun


def verdict(label, value, *, at_most=None, at_least=None, detail=""):
    met = value <= at_most if at_least is None else value >= at_least
    target = f"<= {at_most:g}" if at_least is None else f">= {at_least:g}"
    print(f"{label:<52}{value:>10.4g}  target {target:<9}{'met' if met else 'MISSED':<8}{detail}", flush=True)
