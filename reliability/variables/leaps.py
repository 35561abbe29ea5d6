"""Where a variable's value leaps ahead of its probability: at a gap, or a valley, in its density.

A design point has z in proportion to the slope of x(z). So there can be several only if that slope, over z, has a peak
further out. Each such peak is a leap. Derivatives cannot see past one, so the methods must be told where they are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from reliability.arrays import Array

Transform = Callable[[Array], Array]  # x(z)

DEEPEST = 12.0  # in z: what is rarer than 1e-33 is not looked for
COARSE_SPACING = 0.25  # enough to tell that a variable is smooth, as nearly all are
FINE_SPACING = 0.01  # parts the gaps in the tail of a histogram of thousands of values
HUGE = 1e100  # a very heavy tail is cut off here, so that no sum or square of its values overflows
SPIKE = 1.2  # times the rise beside it; a smooth x(z) changes its slope far less from one stretch to the next
PROMINENT = 1.01  # times the lowest ratio on either side; a lower peak may be the rounding of a level stretch
NEGLIGIBLE = 1e-6  # of the variable's spread: a smaller rise may be the rounding of a quantile function
EDGE = 1e-5  # in z, to either side of a gap: too little to matter to beta, and far above that rounding
SLOPE_STEP = 1e-4  # in z, for the differences of a quantile function: short, and far above its rounding
ON_EDGE = 1.1e-4  # in z: from here a difference over `SLOPE_STEP` reaches across the gap
SECTIONS = 8  # into which a stretch is cut, to close in on its steepest place
GAP_SHARE = 0.05  # of a stretch's rise: where so much comes within the two edges, x jumps
SURROUNDINGS = 0.5  # in z: about as far as failures spread around a design point
GREAT = 2.0  # a great leap gains this many times what x gained over as long a stretch before it


@dataclass(frozen=True, eq=False)
class Leaps:
    """The leaps of one variable, by rising z, and a table of x(z) that is quick to read."""

    places: Array  # z at the steepest point of each
    is_gap: Array  # whether x jumps there
    z: Array
    x: Array

    def roughly(self, z: Array) -> Array:
        """Read x(z) from the table."""
        return self._spline(np.clip(z, self.z[0], self.z[-1]))

    @cached_property
    def _spline(self) -> Transform:
        """An interpolant that rises throughout, as x does, and has a slope everywhere."""
        return scipy.interpolate.PchipInterpolator(self.z, self.x)

    @property
    def beyond(self) -> Array:
        """z on the far side of each leap."""
        return self.places + np.copysign(EDGE, self.places)

    @property
    def is_great(self) -> Array:
        """Whether each leap leads to a separate range of values, and is not just a ripple of a histogram."""
        outwards = np.copysign(SURROUNDINGS, self.places)
        start = self.places - outwards / 2
        gain = np.abs(self.roughly(start + outwards) - self.roughly(start))
        before = np.abs(self.roughly(start) - self.roughly(start - outwards))
        return gain > GREAT * before

    def walls(self, z: float, gaps_only: bool) -> tuple[float, float]:
        """Return the ends of the stretch around z that has no leap, or no gap."""
        places = self.places[self.is_gap] if gaps_only else self.places
        low = places[places <= z].max(initial=-np.inf)
        high = places[places > z].min(initial=np.inf)
        return float(low + EDGE), float(high - EDGE)

    def is_at_gap(self, z: float) -> bool:
        return bool((np.abs(self.places[self.is_gap] - z) < ON_EDGE).any())


def find_leaps(transform: Transform) -> Leaps | None:
    """Find the leaps of x(z), or return None if it has none."""
    coarse = _grid(COARSE_SPACING)
    if not _steep_stretches(coarse, np.clip(transform(coarse), -HUGE, HUGE)).size:
        return None
    z = _grid(FINE_SPACING)
    x = np.clip(transform(z), -HUGE, HUGE)
    steep = _steep_stretches(z, x)
    if not steep.size:
        return None
    places = _steepest(transform, z[steep], z[steep + 1])
    is_new = np.diff(places, prepend=-np.inf) > ON_EDGE  # two stretches may be steepest where they meet
    places = places[is_new]
    steep = steep[is_new]
    edges = np.stack([places - EDGE, places + EDGE])
    at_edges = transform(edges)
    is_gap = at_edges[1] - at_edges[0] > GAP_SHARE * (x[steep + 1] - x[steep])
    table_z, order = np.unique(np.append(z, edges), return_index=True)
    return Leaps(places, is_gap, table_z, np.append(x, at_edges)[order])


def _grid(spacing: float) -> Array:
    """Space values of z evenly, but leave out zero, where two equally likely ranges of values have their gap."""
    outwards = np.arange(spacing / 2, DEEPEST, spacing)
    return np.append(-outwards[::-1], outwards)


def _steep_stretches(z: Array, x: Array) -> Array:
    """Return the numbers of the stretches between these points in which x leaps."""
    rise = np.diff(x)
    low, high = np.interp([-3, 3], z, x)
    middles = (z[:-1] + z[1:]) / 2
    median = len(rise) // 2  # the stretch around zero
    is_steep = rise > SPIKE * _larger_neighbour(rise)
    for side in (slice(median + 1, None), slice(median - 1, None, -1)):
        is_steep[side] |= _is_peak(rise[side] / np.abs(middles[side]))
    matters = rise > NEGLIGIBLE * (high - low)
    return np.flatnonzero(is_steep & matters)


def _larger_neighbour(values: Array) -> Array:
    """Return each value's larger neighbour. It is infinite at the two ends, which cannot be told to be peaks."""
    padded = np.pad(values, 1, constant_values=np.inf)
    return np.maximum(padded[:-2], padded[2:])


def _is_peak(ratios: Array) -> Array:
    lowest_before = np.minimum.accumulate(ratios)
    lowest_after = np.minimum.accumulate(ratios[::-1])[::-1]
    stands_out = ratios > PROMINENT * np.maximum(lowest_before, lowest_after)
    return stands_out & (ratios > _larger_neighbour(ratios))


def _steepest(transform: Transform, low: Array, high: Array) -> Array:
    """Find where x rises most steeply between each ``low`` and its ``high``."""
    rows = np.arange(len(low))
    while (high - low).max() > EDGE / SECTIONS:
        z = np.linspace(low, high, SECTIONS + 1, axis=1)
        section = np.diff(transform(z), axis=1).argmax(axis=1)
        low = z[rows, section]
        high = z[rows, section + 1]
    return (low + high) / 2
