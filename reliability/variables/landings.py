"""The nearest points at which one variable, or several at once, have just passed a leap."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reliability.arrays import Array

from .space import Space

COMMON = 1.5  # in z: samples around any centre pass a nearer leap often enough by themselves
MAX_NAMED = 5  # variables in a warning


class Leap(NamedTuple):
    column: int  # of its variable
    z: float  # just beyond it


LeapSet = tuple[Leap, ...]  # of different variables, by rising column


def landing(space: Space, leaps: LeapSet) -> Array:
    """Return the nearest u beyond these leaps. The other variables follow as they correlate."""
    if not leaps:
        return np.zeros(space.size)
    columns, z = map(np.array, zip(*leaps))
    if space.factor is None:
        return z @ space.axes(columns)
    return np.linalg.lstsq(space.axes(columns), z, rcond=None)[0]


def with_one_more(sets: Iterable[LeapSet], leaps: Sequence[Leap]) -> list[LeapSet]:
    """Extend each set by each leap of a variable that is not yet in it."""
    larger = []
    for leap_set in sets:
        taken = {leap.column for leap in leap_set}
        larger += [tuple(sorted([*leap_set, leap])) for leap in leaps if leap.column not in taken]
    return list(dict.fromkeys(larger))


def rare_leaps(space: Space) -> list[Leap]:
    """List the leaps that lead to a separate, rare range of values."""
    great = [Leap(k, z) for k, leaps in space.leaps.items() for z in leaps.beyond[leaps.is_great].tolist()]
    return [leap for leap in great if abs(leap.z) > COMMON]


def rare_values(space: Space) -> str:
    """Begin a warning that names the variables with rare leaps. It is empty if there are none."""
    names = list(dict.fromkeys(repr(space.names[leap.column]) for leap in rare_leaps(space)))
    if not names:
        return ""
    listed = ", ".join(names[:MAX_NAMED]) + (" and others" if len(names) > MAX_NAMED else "")
    return f"Rare values of {listed} lie beyond a gap or a valley in the density"


def rare_landings(space: Space, radius: float, most: int) -> tuple[Array, bool]:
    """Find the landings of all sets of rare leaps within the radius, the smaller sets first.

    Returns at most ``most`` rows, and whether those are all.
    """
    leaps = rare_leaps(space)
    points: list[Array] = []
    sets: list[LeapSet] = [()]
    while sets and len(points) <= most:
        landings = {leap_set: landing(space, leap_set) for leap_set in with_one_more(sets, leaps)}
        distances = {leap_set: float(np.linalg.norm(u)) for leap_set, u in landings.items()}
        sets = sorted((leap_set for leap_set in landings if distances[leap_set] < radius), key=distances.__getitem__)
        points += [landings[leap_set] for leap_set in sets]
    return np.reshape(points[:most], (-1, space.size)), len(points) <= most
