"""The search for a good stress rule. Nothing here needs to be trusted: `verify` checks what comes out.

It maximises a smooth minimum, over the limits, of a smooth form of the bound in `verify`. The unknowns are the
rule's self-stress and each limit's multipliers, so equilibrium holds throughout.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from reliability.arrays import Array
from reliability.variables.space import Space

from .certificate import Rule
from .limits import Limits
from .verify import SINGULAR, features, penalties, row_sizes

AMPLE = 3  # times the reach squared: a limit shown this far needs no larger multiplier, which would stiffen the fit
LEAST_STRENGTH = 0.2  # of the typical one: a limit with less is weighed as if it had this much
AMPLE_STRENGTH = 5  # times the loads' moments: a stronger member is no measure of the others
ROUNDING = 1e-9  # of the largest or the typical value
POINTS = 37  # of each variable's range; the knots lie among them
REGULARISER = 1e-6  # of a value of order one: it keeps a feature or a limit that does not vary from dividing by zero
LEAST_FIRST_SCALE = 1e-3  # a limit's first multiplier is at least this, so that it has a logarithm
LOG_SCALE_RANGE = 30  # no multiplier's logarithm goes further from zero, so none overflows
FAINT_POINT = -40  # the logarithm of the least weight of a point in a smooth maximum; exp is slow where it underflows
FAINT_LIMIT = -200  # the same for a limit in the smooth minimum

# A softness is in beta squared: how far from the extreme a value still counts in a smooth maximum or minimum.
GRID_SOFTNESS = 0.6  # times the grid's spacing squared: enough to hide the grid
MAX_SOFTNESS = 0.1  # of the maximum over a variable's range, unless the grid needs more
FIRST_SOFTNESS = 0.05  # the same, for the first tuning

TIGHT_LIMITS = 10  # this many set the size of a step in the stresses
MULTIPLIER_STEP = 0.3  # a step of this size in a multiplier does about as much
TUNING_STEPS = 12
OPTIMISER = {
    "maxcor": 25,  # the past steps from which L-BFGS estimates the curvature
    "maxls": 100,  # the loss turns sharply where another limit takes over; a line search that gives up ends a round
    "ftol": 1e-9,  # of the loss: so small that it is the number of steps that ends a round, unless it has stalled
    "gtol": 1e-7,  # in beta squared for a unit step, for the same reason
}


class Peaks(NamedTuple):
    """Where each limit comes nearest to being broken. The place is a mean over the smooth maximum."""

    bounds: Array  # on beta squared, by limit
    values: Array  # of each limit there
    features: Array  # by variable, limit and feature
    z: Array  # by variable and limit


def _weights(limits: Limits, self_stresses: Array, medians: Array, load_moment: float) -> Array:
    """One over each limit's strength. One with little or none, as a slack rod has, is weighed as its neighbours are."""
    strength = np.abs(limits.C @ medians) * limits.limit_levers
    typical = np.median(strength[strength > 0]) if strength.any() else 1.0
    if load_moment:
        typical = min(typical, AMPLE_STRENGTH * load_moment)
    response = np.linalg.norm(limits.G @ self_stresses, axis=1) * limits.limit_levers
    responds = response > ROUNDING * response.max(initial=0)
    relative = np.where(responds, response / np.median(response[responds]), 0) if responds.any() else 0
    least = np.maximum(LEAST_STRENGTH * typical * relative, ROUNDING * typical)
    return limits.limit_levers / np.maximum(strength, least)


def _general_solution(limits: Limits) -> tuple[Array, Array]:
    """Stresses on [1, x] that balance the loads, and a basis of the self-stresses as columns."""
    H = limits.H / limits.stress_levers
    row_scale = row_sizes(H)
    left, singular, right = np.linalg.svd(H / row_scale)
    rank = int((singular > SINGULAR * singular.max(initial=0)).sum())
    particular = (right[:rank].T / singular[:rank]) @ (left[:, :rank].T @ (limits.P / row_scale))
    levers = limits.stress_levers[:, None]
    return particular / levers, right[rank:].T / levers


def _feature_triangles(centred: Array, z: Array, space: Space) -> Array:
    """For each variable, the R of its features' QR factors. Dividing by it makes them orthonormal over the range."""
    bell = np.exp(-(z**2) / 8)  # the normal density at twice its width, so that the tails count
    triangles = np.linalg.qr(centred * (bell[:, None] ** 0.5 / np.sqrt(bell.sum()))).R
    identity = np.eye(centred.shape[2])
    triangles[~space.scattered] = identity  # such a variable has no range
    return triangles + REGULARISER * np.abs(triangles[:, :1, :1]) * identity


class Fit:
    """A rule for one load combination, in features that are zero at the medians, of order one and orthogonal.

    Each limit is weighed by its strength. It reads ``constant + basis @ prestress`` at the medians, and its slopes on
    the features are ``slopes + basis @ self_stress``. The columns of ``basis`` are what the self-stresses do to it.
    """

    def __init__(self, limits: Limits, space: Space, reach: float, knots: Array) -> None:
        self.limits = limits
        self.space = space
        self.z = np.linspace(-reach, reach, POINTS)
        self.d, self.correlated, self.M = penalties(space)
        self._grid_softness = GRID_SOFTNESS * (self.z[1] - self.z[0]) ** 2

        self._at_medians = features(space, knots, np.zeros(1))[:, 0]
        centred = features(space, knots, self.z) - self._at_medians[:, None]
        triangles = _feature_triangles(centred, self.z, space)
        self._mix = 2 * np.linalg.inv(triangles)
        self.features = centred @ self._mix

        self._particular, self_stresses = _general_solution(limits)
        medians = np.append(1, self._at_medians[:, 0])
        load_moments = np.abs(self._particular) @ (np.abs(medians) + np.append(0, space.stds)) * limits.stress_levers
        self._weight = _weights(limits, self_stresses, medians, load_moments.max())
        left, singular, right = np.linalg.svd(self._weight[:, None] * (limits.G @ self_stresses), full_matrices=False)
        used = singular > ROUNDING * singular.max(initial=0)
        self.basis = left[:, used]
        self._self_stresses = self_stresses @ right[used].T / singular[used]

        affine = self._weight[:, None] * (limits.G @ self._particular + limits.C)
        self.constant = affine @ medians
        self.slopes = np.zeros((space.size, len(affine), 1 + len(knots)))  # by variable, limit and feature
        self.slopes[:, :, 0] = affine[:, 1:].T * triangles[:, 0, :1] / 2

        # The first guess: the slopes by least squares, and the multipliers that would be best for normal variables.
        self.self_stress = np.zeros((space.size, used.sum(), 1 + len(knots)))
        self.self_stress[:, :, 0] = -self.slopes[:, :, 0] @ self.basis
        self.prestress, self.margin = self._centre()
        constant, slopes = self._terms()
        spread = np.linalg.norm(slopes[:, :, 0], axis=0) + REGULARISER
        betas = np.minimum(-constant / spread, reach)
        self.log_scales = np.log(np.maximum(2 * betas / spread, LEAST_FIRST_SCALE))
        self.tilts = np.zeros((len(affine), len(self.correlated)))

    def _centre(self) -> tuple[Array, float]:
        """The self-stress that keeps the medians furthest inside all limits, and how far that is."""
        count = self.basis.shape[1]
        cost = np.append(np.zeros(count), -1)  # the last unknown is the margin
        matrix = np.column_stack([self.basis, np.ones(len(self.basis))])
        bounds = [(None, None)] * count + [(None, 1)]
        best = scipy.optimize.linprog(cost, matrix, -self.constant, bounds=bounds, method="highs-ipm")
        return (best.x[:-1], float(best.x[-1])) if best.x is not None else (np.zeros(count), -1.0)

    def _terms(self) -> tuple[Array, Array]:
        return self.constant + self.basis @ self.prestress, self.slopes + self.basis @ self.self_stress

    def _peaks(self, softness: float) -> Peaks:
        """The bound of `verify`, with a smooth maximum over each variable's range."""
        constant, slopes = self._terms()
        scales = np.exp(self.log_scales)
        bounds = -scales * constant - np.vecdot(self.tilts @ self.M, self.tilts)
        tilt_of = dict(zip(self.correlated.tolist(), self.tilts.T))
        z_and_one = np.column_stack([self.z, np.ones(POINTS)])
        means = np.empty((*slopes.shape[:2], slopes.shape[2] + 1))  # of the features, and then of z
        for i, on_grid in enumerate(self.features):
            gain = (on_grid / softness) @ (slopes[i].T * scales)
            gain -= self.d[i] / softness * self.z[:, None] ** 2
            if i in tilt_of:
                gain -= 2 / softness * np.outer(self.z, tilt_of[i])
            top = gain.max(axis=0)
            gain -= top
            weights = np.exp(np.maximum(gain, FAINT_POINT, out=gain), out=gain)
            sums = np.hstack([on_grid, z_and_one]).T @ weights
            total = sums[-1]
            idle_total = np.exp(-self.d[i] * self.z**2 / softness).sum()  # if the limit did not depend on the variable
            bounds -= softness * (top + np.log(total / idle_total))
            means[i] = (sums[:-1] / total).T
        at_peaks = means[:, :, :-1]
        return Peaks(bounds, constant + np.einsum("ijk,ijk->j", slopes, at_peaks), at_peaks, means[:, :, -1])

    def improve(self, softness: float, steps: int, kinks: bool, out_of_time: Callable[[], bool]) -> None:
        """Raise the smooth minimum of the limits' bounds by L-BFGS. Without ``kinks`` the rule stays affine."""
        peak_softness = max(self._grid_softness, min(softness / 3, MAX_SOFTNESS))
        used = slice(None if kinks else 1)
        tight = np.argsort(self._peaks(peak_softness).bounds)[:TIGHT_LIMITS]
        stress_step = 1 / np.exp(np.median(self.log_scales[tight]))
        unknowns = [self.prestress, self.self_stress[:, :, used], self.log_scales, self.tilts]  # changed in place
        units = [stress_step, stress_step, MULTIPLIER_STEP, MULTIPLIER_STEP]
        splits = np.cumsum([part.size for part in unknowns])[:-1]

        def set_to(vector: Array) -> None:
            for part, new, unit in zip(unknowns, np.split(vector, splits), units):
                part[...] = unit * new.reshape(part.shape)
            np.clip(self.log_scales, -LOG_SCALE_RANGE, LOG_SCALE_RANGE, out=self.log_scales)

        def loss(vector: Array) -> tuple[float, Array]:
            set_to(vector)
            peaks = self._peaks(peak_softness)
            least = peaks.bounds.min()
            weights = np.exp(np.maximum((least - peaks.bounds) / softness, FAINT_LIMIT))
            value = softness * np.log(weights.sum()) - least
            weights /= weights.sum()
            on_limits = weights * np.exp(self.log_scales)  # the loss's slope over each limit's value
            on_self_stresses = self.basis.T * on_limits
            gradients = [
                on_self_stresses.sum(axis=1),
                on_self_stresses @ peaks.features[:, :, used],
                on_limits * peaks.values,
                2 * weights[:, None] * (self.tilts @ self.M - peaks.z[self.correlated].T),
            ]
            return float(value), np.concatenate([unit * part.ravel() for part, unit in zip(gradients, units)])

        def stop(_: Array) -> None:
            if out_of_time():
                raise StopIteration

        start = np.concatenate([part.ravel() / unit for part, unit in zip(unknowns, units)])
        options = {"maxiter": steps, "maxfun": 2 * steps, **OPTIMISER}
        set_to(scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options, callback=stop).x)
        self.tune(peak_softness)

    def tune(self, softness: float = FIRST_SOFTNESS) -> None:
        """Give each limit its best multipliers, which the smooth minimum does only for the least.

        Each limit steps uphill. Where that does not help, it steps back and takes shorter steps from then on.
        """
        ample = AMPLE * self.z[-1] ** 2
        newton = np.linalg.inv(self.M + np.diag(1 / self.d[self.correlated]))  # the inverse curvature in the tilts
        step = np.full(len(self.constant), 0.5)
        bounds, values, _, z = self._peaks(softness)
        for _attempt in range(TUNING_STEPS):
            old_log_scales = self.log_scales.copy()
            old_tilts = self.tilts.copy()
            self.log_scales -= step * np.where(bounds > ample, 1, np.sign(values))
            self.tilts += step[:, None] * (z[self.correlated].T - self.tilts @ self.M) @ newton
            trial = self._peaks(softness)
            better = trial.bounds > np.minimum(bounds, ample)
            self.log_scales[~better] = old_log_scales[~better]
            self.tilts[~better] = old_tilts[~better]
            step[~better] /= 3
            bounds = np.where(better, trial.bounds, bounds)
            values = np.where(better, trial.values, values)
            z = np.where(better, trial.z, z)

    def tightest(self, count: int) -> tuple[float, Array]:
        """About the bound so far, and the points u at which the tightest limits bind."""
        peaks = self._peaks(self._grid_softness)
        z = peaks.z[:, np.argsort(peaks.bounds)[:count]]
        u = z if self.space.factor is None else np.linalg.lstsq(self.space.factor, z, rcond=None)[0]
        return float(np.sqrt(max(peaks.bounds.min(), 0))), u.T

    def rule(self, combination: str | None) -> Rule:
        """The rule as it stands, in the terms of a certificate."""
        # The axes are stresses, redundants, variables (i), the certificate's features, and those of the fit (k).
        per_feature = np.einsum("sr,irk,ifk->sfi", self._self_stresses, self.self_stress, self._mix, optimize=True)
        constant = self._self_stresses @ self.prestress - np.einsum("sfi,if->s", per_feature, self._at_medians)
        stresses = np.column_stack([constant, per_feature.reshape(len(constant), -1)])
        stresses[:, : self._particular.shape[1]] += self._particular
        return Rule(combination, stresses, np.exp(self.log_scales) * self._weight, self.tilts.copy())
