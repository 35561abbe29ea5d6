"""The nearest points at which one variable, or several at once, have just passed a leap."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reliability.arrays import Array

from .space import Space

COMMON = 1.5  # in z: samples around any centre pass a nearer leap often enough by themselves
MOST_NAMED = 5


class Leap(NamedTuple):
    column: int
    z: float  # just beyond it


Together = tuple[Leap, ...]  # of different variables, by rising column


def landing(space: Space, leaps: Together) -> Array:
    """The nearest u beyond these leaps. The other variables follow as they correlate."""
    if not leaps:
        return np.zeros(space.size)
    columns, z = map(np.array, zip(*leaps))
    if space.factor is None:
        return z @ space.axes(columns)
    return np.linalg.lstsq(space.axes(columns), z, rcond=None)[0]


def with_one_more(sets: Iterable[Together], leaps: Sequence[Leap]) -> list[Together]:
    """Each set with each leap of a variable that is not yet in it."""
    larger = []
    for together in sets:
        taken = {leap.column for leap in together}
        larger += [tuple(sorted([*together, leap])) for leap in leaps if leap.column not in taken]
    return list(dict.fromkeys(larger))


def rare_leaps(space: Space) -> list[Leap]:
    """Those that lead to a separate, rare kind of value."""
    found = []
    for column, leaps in space.leaps.items():
        found += [Leap(column, float(z)) for z in leaps.beyond[leaps.is_great] if abs(z) > COMMON]
    return found


def rare_values(space: Space) -> str:
    """The start of a warning that names the variables with rare leaps; empty if there are none."""
    names = list(dict.fromkeys(repr(space.names[leap.column]) for leap in rare_leaps(space)))
    if not names:
        return ""
    listed = ", ".join(names[:MOST_NAMED]) + (" and others" if len(names) > MOST_NAMED else "")
    return f"Rare values of {listed} lie beyond a gap or a valley in the density"


def rare_landings(space: Space, radius: float, most: int) -> tuple[Array, bool]:
    """The landings of all sets of rare leaps within the radius, the smaller sets first.

    Returns at most ``most`` rows, and whether those are all.
    """
    leaps = rare_leaps(space)
    points: list[Array] = []
    sets: list[Together] = [()]
    while sets and len(points) <= most:
        landings = {together: landing(space, together) for together in with_one_more(sets, leaps)}
        distances = {together: float(np.linalg.norm(u)) for together, u in landings.items()}
        sets = sorted((together for together in landings if distances[together] < radius), key=distances.__getitem__)
        points += [landings[together] for together in sets]
    return np.reshape(points[:most], (-1, space.size)), len(points) <= most
