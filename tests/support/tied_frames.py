"""Frames in which a hinge could as well form in another member."""

from collapse_cases import chain

import frames
from frames import Frame
from reliability import Gumbel, LogNormal, Normal


def strength(mean=100):
    return LogNormal(mean, cov=0.1)


def corners():
    """A symmetric portal of one strength, under a wind from either side."""
    frame = chain([(0, 0), (0, 4), (8, 4), (8, 0)], {0: "fixed", 3: "fixed"}, mp=strength())
    frame.add_load(1, fx=Normal(0, std=45))
    return frame


def pieces():
    """A fixed beam under a spread load, split at its quarters."""
    frame = chain([(x, 0) for x in (0, 2, 4, 6, 8)], {0: "fixed", 4: "fixed"}, mp=strength())
    load = Gumbel(17, cov=0.2)
    for name in frame.members:
        frame.add_member_load(name, qy=-load)
    return frame


def plain_numbers():
    """Strengths without scatter. With this dead load, sway and the combined mechanism have one limit state."""
    frame = chain([(0, 0), (0, 4), (4, 4), (8, 4), (8, 0)], {0: "fixed", 4: "fixed"}, mp=100)
    frame.add_load(1, fx=Gumbel(60, cov=0.3))
    frame.add_load(2, fy=-50, permanent=True)
    return frame


def three_at_a_joint():
    """The middle column is as strong as its two beams together."""
    mp = strength()
    columns = [3 * mp, 2 * mp, 3 * mp]
    wind = [Gumbel(200, cov=0.25)]
    return frames.regular_frame([4], [6, 6], column_mp=lambda k, j: columns[j], beam_mp=lambda k, j: mp, lateral=wind)


def four_at_a_joint():
    mp = strength()
    wind = Gumbel(30, cov=0.25)
    return frames.regular_frame(
        [4, 4], [6, 6], column_mp=lambda k, j: mp, beam_mp=lambda k, j: mp, lateral=[0.1 * wind, 3 * wind]
    )


def storeys():
    """Three storeys under one shear."""
    mp = strength()
    frame = frames.regular_frame([4, 4, 4], [6], column_mp=lambda k, j: mp, beam_mp=lambda k, j: 5 * mp)
    frame.add_load("n3_0", fx=Gumbel(65, cov=0.25))
    return frame


def bars_in_series():
    frame = chain([(0, 0), (0, -1), (0, -3), (0, -4)], {0: "pinned"}, np=strength())
    for node in (1, 2, 3):
        frame.set_support(node, {"type": "roller", "angle": 90})
    frame.add_load(3, fy=-Gumbel(65, cov=0.25))
    return frame


def spans():
    """Three spans of one length. The outer two fail alike, and one of them is drawn in two pieces."""
    supports = {0: "pinned", 2: "roller", 3: "roller", 4: "roller"}
    frame = chain([(x, 0) for x in (0, 5, 8, 16, 24)], supports, mp=strength())
    load = Gumbel(12, cov=0.25)
    for name in frame.members:
        frame.add_member_load(name, qy=-load)
    return frame


def combinations():
    """Either of two like spans is loaded, never both."""
    frame = chain([(x, 0) for x in (0, 8, 16, 24)], {0: "pinned", 1: "roller", 2: "roller", 3: "roller"}, mp=strength())
    frame.update_member("m1", mp=strength(300))
    load = Gumbel(50, cov=0.25)
    for name in ("m0", "m2"):
        frame.add_member_load(name, at=4, fy=-load, group=name)
        frame.add_combination(f"on {name}", {name: 1})
    return frame


def interaction():
    """A propped column in two pieces, under an axial force."""
    mp = strength()
    supports = {0: "fixed", 2: {"type": "roller", "angle": 90}}
    frame = chain([(0, 0), (0, 2), (0, 4)], supports, mp=mp, np=10 * mp, interaction="aisc")
    frame.add_load(1, fx=Gumbel(70, cov=0.25))
    frame.add_load(2, fy=-Normal(300, std=30))
    return frame


def space():
    """Two like beams that cross at their middles, each in two pieces."""
    frame, mp = Frame(), strength()
    frame.add_node("middle", 0, 0, z=0)
    for name, x, z in [("west", -4, 0), ("east", 4, 0), ("north", 0, -4), ("south", 0, 4)]:
        frame.add_node(name, x, 0, "fixed", z=z)
        frame.add_member(name, name, "middle", mp=mp, mp_minor=mp)
    frame.update_member("north", tp=0.1 * mp)
    frame.update_member("south", tp=0.1 * mp)
    frame.add_load("middle", fy=-Gumbel(130, cov=0.25))
    return frame


def fully_correlated():
    """The corners again, where each member has a variable of its own but they all move as one."""
    frame = corners()
    strengths = {name: strength() for name in frame.members}
    for name, mp in strengths.items():
        frame.update_member(name, mp=mp)
    frame.correlate(list(strengths.values()), 1)
    return frame


def unlike_bays():
    """Two bays of different members that happen to be exactly as weak as each other."""
    unit, load = strength(1), Gumbel(70, cov=0.25)
    frame = Frame()
    for k, (support, mp) in enumerate([("fixed", 100), ("pinned", 200), ("fixed", 100)]):
        frame.add_node(f"g{k}", 6 * k, 0, support=support)
        frame.add_node(f"t{k}", 6 * k, 4)
        frame.add_member(f"c{k}", f"g{k}", f"t{k}", mp=mp * unit)
    for k, mp in enumerate([200, 100]):
        frame.add_node(f"r{k}", 6 * k + 3, 4)
        frame.add_member(f"a{k}", f"t{k}", f"r{k}", mp=mp * unit)
        frame.add_member(f"b{k}", f"r{k}", f"t{k + 1}", mp=100 * unit)
        frame.add_load(f"r{k}", fy=-load)
    return frame


TIED = [
    corners,
    pieces,
    plain_numbers,
    three_at_a_joint,
    four_at_a_joint,
    storeys,
    bars_in_series,
    spans,
    combinations,
    interaction,
    space,
    fully_correlated,
    unlike_bays,
]
