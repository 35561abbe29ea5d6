"""Failing points beyond the leaps, found without any descent."""

from typing import NamedTuple

import numpy as np

from reliability.arrays import Z_LIMIT, Array, unit
from reliability.variables.landings import LeapSet, landing, with_one_more
from reliability.variables.space import Space

from .regions import Region

MOST_SETS = 24  # of leaps that are followed up, among the sets of each size
DEPTHS = np.array([0, 0.04, 0.12, 0.3, 0.7, 1.5, 3])  # past a landing; close at first, where x rises fastest
HALVINGS = 10  # of a line, which place its failure to a thousandth of its length
EXCESS = 1.25  # a line is only roughly aimed, and fails up to this many times as far out as its design point
NEARLY = 0.3  # in beta: a point this much further out is still worth having


class Lines(NamedTuple):
    """Straight lines in standard normal space, one to a row. They end on a sphere around the origin."""

    starts: Array
    ends: Array


def worth_trying(least: float) -> float:
    """Say how far out a failing point may lie, and still lead to a design point about as near as ``least``."""
    return min(EXCESS * least + NEARLY, Z_LIMIT)


def failing_points(space: Space, region: Region, least: float) -> list[Array]:
    """Find the nearest failure on each bundle of lines, nearest first. The sets of leaps grow by a variable a round."""
    points: list[Array] = []
    sets: list[LeapSet] = [()]
    while sets:
        bundles = [lines for leap_set in sets for lines in _bundles(space, region, leap_set, worth_trying(least))]
        points += _first_failures(space, region, bundles)
        least = min([least, *(float(np.linalg.norm(u)) for u in points)])
        sets = _promising(space, region, with_one_more(sets, region.leaps), least + NEARLY)
    return sorted(points, key=lambda u: u @ u)


def _promising(space: Space, region: Region, sets: list[LeapSet], radius: float) -> list[LeapSet]:
    """Pick the sets within the radius that use up the most margin for their distance."""
    landings = np.reshape([landing(space, leap_set) for leap_set in sets], (-1, space.size))
    distances = np.linalg.norm(landings, axis=1)
    within = np.flatnonzero(distances < min(radius, Z_LIMIT))
    if len(within) > MOST_SETS:
        margins = _rough_margin(space, region, np.vstack([np.zeros(space.size), landings[within]]))
        used = margins[0] - np.maximum(margins[1:], 0)
        within = within[np.argsort(-used / distances[within], kind="stable")[:MOST_SETS]]
    return [sets[k] for k in within]


def _bundles(space: Space, region: Region, leap_set: LeapSet, reach: float) -> list[Lines]:
    """Lay a line from the origin through a landing, and lines that branch off beyond it as the others worsen."""
    base = landing(space, leap_set)
    outwards = unit(base)
    distances = np.linalg.norm(base) + (DEPTHS if leap_set else DEPTHS[:1])
    distances = distances[distances < reach]
    starts = np.outer(distances, outwards)
    lengths = np.sqrt(reach**2 - distances**2)
    bundles = [Lines(np.zeros((1, space.size)), reach * outwards[None])] if leap_set else []
    for way in _harmful_ways(space, region, leap_set, reach):
        bundles.append(Lines(starts, starts + np.outer(lengths, way)))
    return bundles


def _harmful_ways(space: Space, region: Region, leap_set: LeapSet, reach: float) -> list[Array]:
    """Return unit vectors from a landing that leave the variables which have leapt as they are.

    The first moves the others by the harm of their first standard deviation. The second goes by that of the next one,
    as a bounded variable soon has none left to do. The third moves the worst alone, in case its tail is heavy.
    """
    z = space.correlated(landing(space, leap_set))
    x = _rough_values(space, z)
    safest = region.margins(x[None])[0].argmax()
    gradient = np.nan_to_num(region.gradients(x)[safest])
    leapt = np.array([leap.column for leap in leap_set], int)
    sides = -np.sign(gradient)
    sides[leapt] = 0
    moved = _rough_values(space, z + np.outer([1, 2, reach], sides))
    near_harm, later_harm, far_harm = np.abs(gradient * (moved - x))
    ways = [sides * near_harm]
    if np.count_nonzero(sides) > 1:
        ways.append(sides * (later_harm - near_harm))
        ways.append(sides * (np.arange(space.size) == far_harm.argmax()))
    return [unit(space.holding(leapt, space.pull_back(way))) for way in ways]


def _first_failures(space: Space, region: Region, bundles: list[Lines]) -> list[Array]:
    """Find the nearest failing point of each bundle with a line that ends in failure. All are bisected at once."""
    safe = np.vstack([lines.starts for lines in bundles])
    failing = np.vstack([lines.ends for lines in bundles])
    bundle_of = np.repeat(np.arange(len(bundles)), [len(lines.ends) for lines in bundles])
    kept = np.flatnonzero(_rough_margin(space, region, failing) < 0)
    if not kept.size:
        return []
    safe = safe[kept]
    failing = failing[kept]
    for _ in range(HALVINGS):
        middle = (safe + failing) / 2
        fails = _rough_margin(space, region, middle) < 0
        failing[fails] = middle[fails]
        safe[~fails] = middle[~fails]
    order = np.argsort(np.vecdot(failing, failing), kind="stable")
    _, firsts = np.unique(bundle_of[kept][order], return_index=True)
    return list(failing[order[firsts]])


def _rough_margin(space: Space, region: Region, u: Array) -> Array:
    return region.margin(_rough_values(space, space.correlated(u)))


def _rough_values(space: Space, z: Array) -> Array:
    with np.errstate(over="ignore"):  # a heavy tail, far out on a line
        return np.nan_to_num(space.at_normals(z, roughly=True))
