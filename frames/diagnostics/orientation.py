"""Mistakes in the way that a space frame, or a section in it, is turned."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from frames.errors import listing
from frames.model.axes import axes_of, is_plumb, leans
from frames.model.frame import Frame
from frames.model.loads import Load
from reliability.arrays import Array

STEEP = math.radians(5) * (1 + 1e-9)  # a member that leans up to 5 degrees, and rounding, may be meant as a column
FLAT = 1e-3  # of the frame's size, or of a unit vector: a smaller extent or rise is none
Y = 1  # the places of y and z in a vector
Z = 2


def leaning_columns(frame: Frame) -> Iterator[str]:
    """A steep member that is not plumb has its web in the plane of its lean, whichever way that is."""
    if frame.dimensions != 3:
        return
    names = [name for name, member in frame.members.items() if not (member.is_bar or member.is_round)]
    chords = np.array([frame.chord(name) for name in names]).reshape(-1, 3)
    steep = np.flatnonzero(~is_plumb(chords) & (leans(chords) <= STEEP))
    if steep.size:
        most = math.degrees(leans(chords[steep]).max())
        yield (
            f"A lean of up to {most:.2g} degrees in {listing(names[k] for k in steep)} is more than 1 in 100, so "
            "the axes are not those of a column: before any roll, mp acts in the plane of the lean. "
            "Check that the section is turned as you meant, or make the member plumb."
        )


def z_up(frame: Frame) -> Iterator[str]:
    """Many programs draw with z up. Such a model still solves here, but its beams lie on their sides."""
    if frame.dimensions != 3 or not _stands_along_z(frame):
        return
    # A wind may be greater than the weights, so the permanent loads have a say of their own.
    permanent = [load for load in frame.loads if load.permanent]
    downs = [_greatest_downward_loads(frame, loads) for loads in (frame.loads, permanent)]
    if any(down[Z] > down[Y] for down in downs):
        yield (
            "The supports and loads suggest that this model was drawn with z up, but here y is up. Its beams then "
            "lie on their sides and bend about their minor axes. Write each point and force (x, y, z) as (x, z, -y)."
        )


def _stands_along_z(frame: Frame) -> bool:
    """Whether the frame rises from its supports along z, or is a floor in the xy plane that they hold along z."""
    rise = _rise_from_supports(frame)
    if rise[Z] > 2 * abs(rise[Y]) + FLAT:
        return True
    extent = np.ptp([node.point for node in frame.nodes.values()], axis=0)
    has_extent = extent > FLAT * extent.max()
    if has_extent[Z] or rise[Y] > 0.5:
        return False
    held = [set(node.support.restrained) for node in frame.nodes.values() if node.support]
    rolls_on_z = any("z" in directions and "y" not in directions for directions in held)
    return bool(has_extent[Y]) or rolls_on_z


def _rise_from_supports(frame: Frame) -> Array:
    """The mean direction in which members leave the supports. Beams between two supports cancel."""
    directions = []
    for name, member in frame.members.items():
        for node, sense in ((member.start, 1), (member.end, -1)):
            if frame.nodes[node].support:
                directions.append(sense * frame.chord(name) / frame.length(name))
    return np.mean(directions, axis=0) if directions else np.zeros(3)


def _greatest_downward_loads(frame: Frame, loads: list[Load]) -> Array:
    """The loads against each global axis, at the means. Each group counts on its own, so that winds do not cancel."""
    totals: dict[str | None, Array] = defaultdict(lambda: np.zeros(3))
    for load in loads:
        totals[load.group] += _resultant(frame, load)
    return sum((np.maximum(-total, 0) for total in totals.values()), np.zeros(3))


def _resultant(frame: Frame, load: Load) -> Array:
    """Roughly: a spread load is taken at its first value, over the whole member."""
    force = np.zeros(3)
    for key, value in load.components.items():
        if key in ("fx", "fy", "fz"):
            force["xyz".index(key[1])] += value.mean
        elif key in ("qx", "qy", "qz"):
            force["xyz".index(key[1])] += value.mean * frame.length(load.target)
    if load.axes == "local":
        return force @ axes_of(frame.chord(load.target), frame.members[load.target].given.get("roll", 0.0))
    return force
