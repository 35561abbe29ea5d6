"""Frames with a known collapse load."""

from pathlib import Path

import frames
import limitanalysis as la
from frames import Frame

FILES = Path(__file__).parents[1] / "data"
EXAMPLES = Path(la.__file__).with_name("examples")


def example(name):
    return frames.load(EXAMPLES / f"{name}.toml")


def fault(name):
    """A model with an everyday mistake, or one that is hard to get right."""
    return frames.load(FILES / "faults" / name)


def chain(points, supports, **keys):
    """Members m0, m1, ... through the nodes 0, 1, ..."""
    frame = Frame()
    for k, point in enumerate(points):
        frame.add_node(k, *point, support=supports.get(k))
    for k in range(len(points) - 1):
        frame.add_member(f"m{k}", k, k + 1, **keys)
    return frame


def beam(left="fixed", right="fixed", length=10, mp=100, **keys):
    return chain([(0, 0), (length, 0)], {0: left, 1: right}, mp=mp, **keys)


def portal(columns=150, girder=100, h=40, v=60, **keys):
    """4 high and 8 wide, with a node at midspan."""
    frame = chain([(0, 0), (0, 4), (4, 4), (8, 4), (8, 0)], {0: "fixed", 4: "fixed"}, mp=girder, **keys)
    for column in ("m0", "m3"):
        frame.update_member(column, mp=columns)
    frame.add_load(1, fx=h, group="H")
    frame.add_load(2, fy=-v, group="V")
    return frame


def five_section_portal(m, h, v, pairs):
    frame = chain([(0, 0), (0, 5), (5, 5), (10, 5), (10, 0)], {0: "fixed", 4: "fixed"}, mp=1)
    for k in range(4):
        frame.update_member(f"m{k}", mp=m[k], mp_end=m[k + 1])
    frame.add_load(1, fx=h)
    frame.add_load(2, fy=-v)
    for a, b, rho in pairs:
        frame.correlate([a, b], rho)
    return frame
