"""The search for a good stress rule. Nothing here needs to be trusted: `verify` judges what comes out.

It maximises a smooth minimum, over the limits, of a smooth form of the bound in `verify`. The unknowns are the
rule's self-stress and each limit's multipliers, so equilibrium holds throughout.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from reliability.arrays import Array
from reliability.variables.space import Space

from .certificate import Rule
from .limits import Limits
from .verify import features, penalties

AMPLE = 3  # times the reach squared: a limit shown this far needs no larger multiplier, which would stiffen the fit
LEAST_STRENGTH = 0.2  # of the typical one: a limit with less is weighed as if it had this much
AMPLE_STRENGTH = 5  # times the loads' moments: a stronger member is no measure of the others
ROUNDING = 1e-9  # of the largest or the typical value
POINTS = 37  # of each variable's range; the knots lie among them
LINE_STEPS = 100  # the loss turns sharply where another limit takes over; a line search that gives up ends a round


def _weights(limits: Limits, self_stresses: Array, medians: Array, loaded: float) -> Array:
    """One over each limit's strength. One with little or none, as a slack rod has, is weighed as its neighbours are.

    ``loaded`` is the size of the moments that the loads cause.
    """
    strength = np.abs(limits.C @ medians) * limits.limit_levers
    reads = np.linalg.norm(limits.G @ self_stresses, axis=1) * limits.limit_levers
    is_read = reads > ROUNDING * reads.max(initial=0)
    typical = np.median(strength[strength > 0]) if strength.any() else 1.0
    typical = min(typical, AMPLE_STRENGTH * loaded or typical)
    least = LEAST_STRENGTH * typical * (np.where(is_read, reads / np.median(reads[is_read]), 0) if is_read.any() else 0)
    return limits.limit_levers / np.maximum(np.maximum(strength, least), ROUNDING * typical)


class Fit:
    """Works in terms that are zero at the medians and of order one: each variable's own, then its kinks."""

    def __init__(self, limits: Limits, space: Space, reach: float, knots: Array) -> None:
        self.limits = limits
        self.space = space
        self.knots = knots
        self.z = np.linspace(-reach, reach, POINTS)
        self.d, self.tied, self.M = penalties(space)
        raw = features(space, knots, self.z)
        middle = features(space, knots, np.zeros(1))[:, 0]
        # Each variable's features are made orthonormal over its range, which keeps the steps well scaled.
        spread = np.exp(-(self.z**2) / 8)[:, None] ** 0.5 / np.sqrt(np.exp(-(self.z**2) / 8).sum())
        triangle = np.linalg.qr((raw - middle[:, None]) * spread).R
        triangle[~space.scattered] = np.eye(1 + len(knots))  # such a variable has no range
        triangle += 1e-6 * np.abs(triangle[:, :1, :1]) * np.eye(1 + len(knots))
        self._mix = 2 * np.linalg.inv(triangle)
        self._middle = middle
        self.values = (raw - middle[:, None]) @ self._mix

        self._columns = limits.stress_levers
        H = limits.H / self._columns
        rows = np.where((rows := np.abs(H).max(axis=1, initial=0)) > 0, rows, 1.0)[:, None]
        left, sizes, right = np.linalg.svd(H / rows)
        rank = int((sizes > 1e-11 * sizes.max(initial=0)).sum())
        particular = (right[:rank].T / sizes[:rank]) @ (left[:, :rank].T @ (limits.P / rows)) / self._columns[:, None]
        free = right[rank:].T / self._columns[:, None]

        medians = np.append(1, middle[:, 0])
        loaded = np.abs(particular) @ (np.abs(medians) + np.append(0, space.stds)) * limits.stress_levers
        self._weight = _weights(limits, free, medians, loaded.max())
        basis, sizes, right = np.linalg.svd(self._weight[:, None] * (limits.G @ free), full_matrices=False)
        used = sizes > 1e-9 * sizes.max(initial=0)
        self.basis = basis[:, used]
        self._free = free @ right[used].T / sizes[used]
        affine = self._weight[:, None] * (limits.G @ particular + limits.C)
        self._particular = particular
        self.constant = affine @ medians
        self.slopes = affine[:, 1:].T[:, :, None] * triangle[:, None, 0, :1] / 2 * np.eye(1, 1 + len(knots))
        self.self_stress = np.zeros((space.size, used.sum(), 1 + len(knots)))  # by variable, self-stress and feature
        self.self_stress[:, :, 0] = -self.slopes[:, :, 0] @ self.basis  # least squares
        self.prestress, self.margin = self._centre()
        spread = np.linalg.norm(self._terms()[1][:, :, 0], axis=0) + 1e-6
        self.log_scales = np.log(np.clip(2 * np.minimum(-self._terms()[0] / spread, reach) / spread, 1e-3, None))
        self.tilts = np.zeros((len(affine), len(self.tied)))

    def _centre(self) -> tuple[Array, float]:
        """The self-stress that keeps the medians furthest inside all limits, and how far that is."""
        count = self.basis.shape[1]
        matrix = np.column_stack([self.basis, np.ones(len(self.basis))])
        best = scipy.optimize.linprog(
            -np.eye(count + 1)[-1],
            matrix,
            -self.constant,
            bounds=[(None, None)] * count + [(None, 1)],
            method="highs-ipm",
        )
        return (best.x[:-1], float(best.x[-1])) if best.x is not None else (np.zeros(count), -1.0)

    def _terms(self, rows: Any = slice(None)) -> tuple[Array, Array]:
        return self.constant[rows] + self.basis[rows] @ self.prestress, self.slopes[:, rows] + self.basis[
            rows
        ] @ self.self_stress

    def squares(self, rows: Any, softness: float) -> tuple[Array, Array]:
        """Those limits' bounds, and for each variable and limit the mean of its features, and of z, where it peaks."""
        (constant, slopes) = self._terms(rows)
        scales = np.exp(self.log_scales[rows])
        tilts = self.tilts[rows]
        bounds = -scales * constant - np.vecdot(tilts @ self.M, tilts)
        peaks = np.empty((*slopes.shape[:2], slopes.shape[2] + 1))
        tilt_of = dict(zip(self.tied.tolist(), tilts.T))
        ones = np.ones((POINTS, 1))
        for i, values in enumerate(self.values):
            gain = (values / softness) @ (slopes[i].T * scales)
            gain -= self.d[i] / softness * self.z[:, None] ** 2
            if i in tilt_of:
                gain -= 2 / softness * np.outer(self.z, tilt_of[i])
            top = gain.max(axis=0)
            gain -= top
            sums = np.hstack([values, self.z[:, None], ones]).T @ np.exp(np.maximum(gain, -40, out=gain), out=gain)
            bounds -= softness * (top + np.log(sums[-1] / self._at_rest(i, softness)))
            peaks[i] = (sums[:-1] / sums[-1]).T
        return bounds, peaks

    def _at_rest(self, i: int, softness: float) -> float:
        return float(np.exp(-self.d[i] * self.z**2 / softness).sum())

    def improve(self, softness: float, steps: int, kinks: bool, out_of_time: Callable[[], bool]) -> None:
        """``softness``, in beta squared, is how far above the least a limit still counts."""
        inner = max(0.6 * (self.z[1] - self.z[0]) ** 2, min(softness / 3, 0.1))  # enough to hide the grid
        used = slice(None if kinks else 1)
        tight = np.argsort(self.squares(slice(None), inner)[0])[:10]
        gain = 1 / np.exp(np.median(self.log_scales[tight]))  # so that a unit step in any unknown does about as much

        def unknowns() -> list[Array]:
            return [self.prestress, self.self_stress[:, :, used], self.log_scales, self.tilts]

        units = [gain, gain, 0.3, 0.3]
        parts = np.cumsum([part.size for part in unknowns()])[:-1]

        def set_to(vector: Array) -> None:
            for part, new, unit in zip(unknowns(), np.split(vector, parts), units):
                part[...] = unit * new.reshape(part.shape)
            np.clip(self.log_scales, -30, 30, out=self.log_scales)

        def loss(vector: Array) -> tuple[float, Array]:
            set_to(vector)
            (constant, slopes) = self._terms()
            scales = np.exp(self.log_scales)
            bounds, peaks = self.squares(slice(None), inner)
            weights = np.exp(np.maximum((bounds.min() - bounds) / softness, -200))
            value = softness * np.log(weights.sum()) - bounds.min()
            weights = weights / weights.sum()
            pull = self.basis.T * (weights * scales)
            gradients = [
                pull.sum(axis=1),
                pull @ peaks[:, :, :-1][:, :, used],
                weights * scales * (constant + np.einsum("ijk,ijk->j", slopes, peaks[:, :, :-1])),
                2 * weights[:, None] * (self.tilts @ self.M - peaks[self.tied, :, -1].T),
            ]
            return float(value), np.concatenate([unit * part.ravel() for part, unit in zip(gradients, units)])

        def stop(_: Array) -> None:
            if out_of_time():
                raise StopIteration

        start = np.concatenate([part.ravel() / unit for part, unit in zip(unknowns(), units)])
        options = {"maxiter": steps, "maxfun": 2 * steps, "maxcor": 25, "maxls": LINE_STEPS, "ftol": 1e-9, "gtol": 1e-7}
        set_to(scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options, callback=stop).x)
        self.tune(inner)

    def tune(self, softness: float = 0.05) -> None:
        """Give each limit its own best multipliers, which the smooth minimum does only for the least."""
        (constant, slopes) = self._terms()
        count = len(self.constant)
        ample = AMPLE * self.z[-1] ** 2
        step = np.full(count, 0.5)
        best = self.squares(slice(None), softness)
        for _ in range(12):
            (bounds, peaks) = best
            before = (self.log_scales.copy(), self.tilts.copy())
            uphill = -np.sign(constant + np.einsum("ijk,ijk->j", slopes, peaks[:, :, :-1]))
            self.log_scales += step * np.where(bounds > ample, -1, uphill)
            if self.tied.size:
                self.tilts += (
                    step[:, None]
                    * (peaks[self.tied, :, -1].T - self.tilts @ self.M)
                    @ np.linalg.inv(self.M + np.diag(1 / self.d[self.tied]))
                )
            trial = self.squares(slice(None), softness)
            worse = ~(trial[0] > np.minimum(bounds, ample))
            self.log_scales[worse] = before[0][worse]
            self.tilts[worse] = before[1][worse]
            step[worse] = step[worse] / 3
            best = np.where(worse, bounds, trial[0]), np.where(worse[:, None], peaks, trial[1])

    def tightest(self, count: int) -> tuple[float, Array]:
        """About the bound so far, and the points u at which the tightest limits bind."""
        bounds, peaks = self.squares(slice(None), 0.6 * (self.z[1] - self.z[0]) ** 2)
        z = peaks[:, np.argsort(bounds)[:count], -1].T
        u = z if self.space.factor is None else np.linalg.lstsq(self.space.factor, z.T, rcond=None)[0].T
        return float(np.sqrt(max(bounds.min(), 0))), u

    def rule(self, combination: str | None) -> Rule:
        per_feature = np.einsum("sr,irk,ifk->sfi", self._free, self.self_stress, self._mix, optimize=True)
        constant = self._free @ self.prestress - np.einsum("sfi,if->s", per_feature, self._middle)
        stresses = np.column_stack([constant, per_feature.reshape(len(constant), -1)])
        stresses[:, : self._particular.shape[1]] += self._particular
        return Rule(combination, stresses, np.exp(self.log_scales) * self._weight, self.tilts.copy())
