"""The far tail of a distribution, found from its density.

Many of scipy's quantile functions work with 1 - p, or stop converging, well before a reliability index of 8, and then
return NaN or a wrong number. Densities hold much further, so a tail is integrated from its outer end, in logarithms.
"""

from collections.abc import Callable

import numpy as np
import scipy

from reliability.arrays import TINY, Array

START = 3.0  # the standard normal value at which a tail begins
DEEPEST = -730.0  # the logarithm of a probability past that of z = 37
SPACING = 0.04  # between knots, in z; the interpolation is then good to about 1e-9
MAX_KNOTS = 5000
FIRST_KNOTS = np.append(0, np.geomspace(1e-4, 1, 24))  # as shares of the range of t
SHORTEST_RANGE = 1e-3  # of t, so that a tail that starts all but at its bound still has knots
CLOSEST_KNOTS = 1e-7  # of t: at a jump in the density, halving would go on for ever
CLOSEST_TO_BOUND = 1e-9  # of the bound's size: nearer, too few digits of the distance are left
START_AGREEMENT = 1e-4  # in z: a density whose integral misses `START` by more does not describe the tail
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)


class Tail:
    """x(z) for z from `START` outwards, where x runs from ``start`` towards ``bound``.

    It is interpolated in t, the logarithm of the distance from the ``median`` or, if it is finite, to the bound. Most
    tails are smooth in that. ``is_sound`` says that the density gives the tail the probability that it should have.
    """

    def __init__(self, log_density: Callable[[Array], Array], median: float, start: float, bound: float) -> None:
        self._log_density = log_density
        self._is_bounded = np.isfinite(bound)
        self._origin = bound if self._is_bounded else median
        self._reach = start - self._origin
        self._growth = -1.0 if self._is_bounded else 1.0
        self.is_sound = False
        if np.isfinite(self._reach) and self._reach:
            self._fit(*self._knots())

    def _x(self, t: Array) -> Array:
        return self._origin + self._reach * np.exp(self._growth * t)

    def _log_rate(self, t: Array) -> Array:
        """Return the logarithm of the probability per unit of t."""
        return self._log_density(self._x(t)) + np.log(abs(self._reach)) + self._growth * t

    def _last(self) -> float:
        """Return the t past which floats cannot tell x from the bound well enough, or overflow."""
        if not self._is_bounded:
            return float(np.log(1 / TINY) - np.log(max(abs(self._reach), 1.0)))
        return float(np.log(abs(self._reach) / max(CLOSEST_TO_BOUND * abs(self._origin), TINY)))

    def _knots(self) -> tuple[Array, Array]:
        """Halve each stretch until the probability changes little along it."""
        t = FIRST_KNOTS * max(self._last(), SHORTEST_RANGE)
        rate = self._log_rate(t)
        for _ in range(40):
            lost = np.flatnonzero(~(np.isfinite(rate) & (rate > DEEPEST)))
            if lost.size:
                t = t[: lost[0] + 1]
                rate = rate[: lost[0] + 1]
            z = np.sqrt(START**2 + 2 * np.maximum(rate[0] - rate[:-1], 0))
            fine = (np.abs(np.diff(rate)) < SPACING * z) & (np.diff(t) < SPACING * (1 + 4 * t[:-1]))
            coarse = np.flatnonzero(~fine & (np.diff(t) > CLOSEST_KNOTS * t[1:]))
            if not coarse.size or len(t) > MAX_KNOTS:
                break
            middles = (t[coarse] + t[coarse + 1]) / 2
            t = np.insert(t, coarse + 1, middles)
            rate = np.insert(rate, coarse + 1, self._log_rate(middles))
        usable = np.logical_and.accumulate(np.isfinite(rate))
        return t[usable], rate[usable]

    def _fit(self, t: Array, rate: Array) -> None:
        """Integrate the density between the knots, and interpolate t over the z that this gives."""
        if len(t) < 2:
            return
        half = np.diff(t)[:, None] / 2
        inside = self._log_rate(t[:-1, None] + half * (1 + NODES))
        parts = scipy.special.logsumexp(np.where(np.isnan(inside), -np.inf, inside), b=half * WEIGHTS, axis=1)
        decay = (rate[-2] - rate[-1]) / (t[-1] - t[-2])
        self._is_power_law = self._is_bounded and t[-1] >= self._last() and decay > 0
        rest = rate[-1] - np.log(decay if decay > 0 else 1.0)  # as if it went on falling so
        beyond = np.logaddexp.accumulate(np.append(parts, rest)[::-1])[::-1]
        z = -scipy.special.ndtri_exp(np.minimum(beyond, -1.0))
        # Where the density gave out early, the last knots rest on that guess.
        usable = (np.diff(z, prepend=0) > 0) & (self._is_power_law | (beyond > rest + 10))
        if abs(z[0] - START) < START_AGREEMENT and usable.sum() > 1:
            slope = np.exp(-(z**2) / 2 - rate) / np.sqrt(2 * np.pi)
            z[0] = START
            self._spline = scipy.interpolate.CubicHermiteSpline(z[usable], t[usable], slope[usable])
            self._end = z[usable][-1]
            self._beyond = beyond[usable][-1]
            self._decay = decay
            self.is_sound = True

    def __call__(self, z: Array) -> Array:
        """Return x(z). Past the last knot, x approaches a bound by its power law, or else stays where it is."""
        t = self._spline(np.minimum(z, self._end))
        if self._is_power_law:
            t += np.maximum(self._beyond - scipy.special.log_ndtr(-z), 0) / self._decay
        return self._x(t)
