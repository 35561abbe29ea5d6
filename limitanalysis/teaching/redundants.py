"""The stresses that equilibrium leaves open, and their best choice once some sections' values are given."""

from typing import Any

import numpy as np
import scipy
from scipy import sparse

from frames import ModelError
from limitanalysis.errors import SolverError
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.kinematics.enumeration import MAX_DENSE
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

SPREADING = 1e-3  # how much the sum of all excesses counts beside the greatest
MAX_ROUNDS = 40  # of checks added where a span peaks; what is reported of the field is exact in any case
TINY = 1e-9  # of a scaled stress, which is of order one: a smaller one is rounding
SINGULAR = 1e-10  # of the largest singular value of the scaled equations: a smaller one is zero
MISSED = 1e-7  # of the strength: a span that peaks further above its checks gets another
ROUNDING = 1e-6  # of a strength or a load factor: a smaller difference is the solver's


def self_stresses(form: StandardForm) -> Array:
    """A basis, as columns, of the scaled stresses that are in equilibrium with no load."""
    if form.equations > MAX_DENSE:
        raise ModelError(f"this takes frames of up to {MAX_DENSE} equations; this one has {form.equations}")
    return scipy.linalg.null_space(form.A[: form.equations].toarray(), rcond=SINGULAR)


def readings(form: StandardForm, sections: Checks) -> tuple[Array, Any]:
    """The sections' values, scaled, as matrices on the scaled stresses and on the amplitudes."""
    scale = sparse.diags_array(form.scales(sections))
    on_stresses = (scale @ sections.on_stresses(form.statics.dofs)).toarray() * form.stress_scale
    return on_stresses, scale @ sections.on_loads(form.statics.loading)


def least_stressed(statics: Statics, loads: Array, sections: Checks, values: Array) -> tuple[Array, int]:
    """Of the stresses that balance the loads and have these values, the least overloaded; and how many were open."""
    form = StandardForm(statics)
    strengths = statics.mean_strengths
    spans = statics.spans
    on_stresses, on_loads = readings(form, sections)
    equations = np.vstack([form.A[: form.equations].toarray(), on_stresses])
    targets = np.append(form.B[: form.equations] @ loads, values * form.scales(sections) - on_loads @ loads)
    base = np.linalg.lstsq(equations, targets, rcond=SINGULAR)[0]
    states = scipy.linalg.null_space(equations, rcond=SINGULAR)

    bulging = statics.bulging(loads)
    both_ways = statics.checks.both_ways()
    checks = both_ways[np.isfinite(statics.limits(strengths, bulging)).ravel()]
    for _ in range(MAX_ROUNDS):
        on_stresses, on_loads = readings(form, checks)
        capacity = checks.limits(strengths)[0] * form.scales(checks)
        rates = on_stresses @ states
        redundants, greatest = _best_redundants(on_stresses @ base + on_loads @ loads, rates, capacity)
        stresses = (base + states @ redundants) * form.stress_scale
        if not bulging.any() or not redundants.any():
            break
        peaks = spans.peaks(strengths, loads, stresses)
        ratios = (on_stresses @ (stresses / form.stress_scale) + on_loads @ loads) / np.maximum(capacity, TINY)
        checked = np.zeros(len(spans))  # each span's greatest ratio among its checks so far
        np.maximum.at(checked, spans.row_of(checks[checks.station]), ratios[checks.station])
        accepted = np.maximum(checked, min(greatest, 1))
        missed = bulging & (peaks.excess > (accepted - 1 + MISSED) * peaks.limit)
        if not missed.any():
            break
        checks += spans.checks[missed].at(peaks.t[missed])
    return stresses, int(np.linalg.matrix_rank(rates, tol=TINY)) if rates.size else 0


def _best_redundants(values: Array, rates: Array, capacity: Array) -> tuple[Array, float]:
    """The redundants that keep ``values + rates @ redundants`` the least far past the capacity, and that ratio."""
    count = rates.shape[1]
    is_open = np.abs(rates).max(axis=1, initial=0) > TINY
    fixed = (values / np.where(capacity > 0, capacity, np.inf))[~is_open].max(initial=0)  # what no choice changes
    floor = fixed if fixed > 1 + ROUNDING else 0.0  # past the strength, a lower ratio elsewhere gains nothing
    for rows in (is_open, is_open & (capacity > 0)):  # the second, if no choice loads the one-way bars their own way
        if not rows.any():
            return np.zeros(count), fixed
        # The unknowns: the redundants, the greatest ratio, and each check's excess over one.
        slopes = sparse.csr_array(rates[rows])
        limit = capacity[rows]
        size = int(rows.sum())
        within = sparse.block_array([[slopes, -limit[:, None], None], [slopes, None, -sparse.diags_array(limit)]])
        cost = np.concatenate([np.zeros(count), [1], np.full(size, SPREADING / size)])
        bounds = [(None, None)] * count + [(floor, None)] + [(0, None)] * size
        best = scipy.optimize.linprog(cost, within, np.append(-values[rows], limit - values[rows]), bounds=bounds)
        if best.x is not None:
            return best.x[:count], float(best.x[count])
    raise SolverError(f"the open moments could not be chosen: {best.message}")
