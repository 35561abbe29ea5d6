"""Seeded structures with one weak place each, and what the name of their failure must say.

Every strength is STRONG but at that place, so the way each fails is known without any analysis.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frames import Frame
from reliability import Gumbel, LogNormal

STRONG = 1e5
IN_SPACE = {"mp": STRONG, "mp_minor": STRONG, "tp": STRONG}


class Case(NamedTuple):
    frame: Frame
    says: str  # a regular expression for the whole name
    kind: str = "other"


def weak(mean):
    return LogNormal(mean, cov=0.1, name="R")


def load(mean):
    return Gumbel(mean, cov=0.2, name="S")


def pick(rng, low, high):
    return int(rng.integers(low, high + 1))


def lines(rng, count, least, most):
    return np.cumsum([0, *rng.uniform(least, most, count)])


def skeleton(xs, ys, column_mp=STRONG, beam_mp=STRONG):
    """Nodes n{floor}_{line}, columns c{storey}_{line} and beams b{floor}_{bay}, all counted as in the names."""
    frame = Frame()
    for k, y in enumerate(ys):
        for j, x in enumerate(xs):
            frame.add_node(f"n{k}_{j}", x, y, support=None if k else "fixed")
            if k:
                frame.add_member(f"c{k}_{j}", f"n{k - 1}_{j}", f"n{k}_{j}", mp=column_mp)
            if k and j:
                frame.add_member(f"b{k}_{j}", f"n{k}_{j - 1}", f"n{k}_{j}", mp=beam_mp)
    return frame


def braced_building(rng):
    """Pinned or welded braces in one bay, in any of five patterns. In a narrow bay they are as steep as columns."""
    count = pick(rng, 2, 5)
    xs = lines(rng, pick(rng, 1, 3), 2.5, 8)
    ys = lines(rng, count, 3, 4.5)
    frame = skeleton(xs, ys, column_mp=20)
    soft = pick(rng, 1, count)
    pattern = rng.choice(["diagonal", "cross", "joined cross", "chevron", "vee"])
    welded = {"mp": 1} if rng.random() < 0.7 else {}
    for k in range(1, count + 1):
        corners = [f"n{k - 1}_0", f"n{k - 1}_1", f"n{k}_0", f"n{k}_1"]
        floor = k if pattern == "chevron" or k == 1 else k - 1
        pairs = [(corners[0], corners[3]), (corners[1], corners[2])][: 1 + (pattern == "cross")]
        if pattern == "joined cross":
            frame.add_node(f"x{k}", xs[1] / 2, (ys[k - 1] + ys[k]) / 2)
            pairs = [(corner, f"x{k}") for corner in corners]
        elif pattern in ("chevron", "vee"):
            if f"x{floor}" not in frame.nodes:
                frame.add_node(f"x{floor}", xs[1] / 2, ys[floor])
                frame.remove_member(f"b{floor}_1")
                frame.add_member(f"b{floor}_1a", f"n{floor}_0", f"x{floor}", mp=STRONG)
                frame.add_member(f"b{floor}_1b", f"x{floor}", f"n{floor}_1", mp=STRONG)
            pairs = [(corner, f"x{floor}") for corner in (corners[:2] if floor == k else corners[2:])]
        strength = weak(200) if k == soft else STRONG
        for number, pair in enumerate(pairs):
            frame.add_member(f"d{k}_{number}", *pair, np=strength, **welded)
    frame.add_load(f"n{count}_0", fx=load(100))
    band = "lower" if soft == 1 else "upper" if soft == count else "middle"
    return Case(frame, f"storey {soft} sways to the right as the braces yield", f"{band} storey {soft}")


def split_level_building(rng):
    """The floors on the right lie half a storey above those on the left. One beam is weak."""
    count = pick(rng, 2, 4)
    height = rng.uniform(3, 4)
    xs = lines(rng, 2, 4, 8)
    frame = Frame()
    levels = {"L": range(2, 2 * count + 1, 2), "M": range(2, 2 * count + 2), "R": range(3, 2 * count + 2, 2)}
    for x, (line, halves) in zip(xs, levels.items()):
        frame.add_node(f"{line}0", x, 0, support="fixed")
        for below, half in pairwise([0, *halves]):
            frame.add_node(f"{line}{half}", x, half * height / 2)
            frame.add_member(f"col{line}{half}", f"{line}{below}", f"{line}{half}", mp=STRONG)
    for half in levels["M"]:
        frame.add_member(f"beam{half}", f"{'LR'[half % 2]}{half}", f"M{half}", mp=STRONG)
    half = pick(rng, 2, 2 * count + 1)
    if rng.random() < 0.5:
        frame.update_member(f"beam{half}", mp=weak(100))
        frame.add_member_load(f"beam{half}", qy=-load(20))
        sort = "roof" if half >= 2 * count else "floor"
        place = rf"beam{half} \(floor {half - 1}, bay {1 + half % 2}\)"
        return Case(frame, f"beam mechanism in a {sort} beam: {place}", "local beam")
    # Or the columns that a level cut just under one floor passes through.
    cut = [f"col{line}{next(h for h in halves if h >= half)}" for line, halves in levels.items() if halves[-1] >= half]
    strength = weak(100)
    for name in cut:
        frame.update_member(name, mp=strength)
    frame.add_load(f"M{2 * count + 1}", fx=load(50))
    place = rf"{', '.join(cut[:-1])} and {cut[-1]} \(the columns that lean\)"
    return Case(frame, f"storey {half - 1} sways to the right: {place}", "")


def transfer_girder(rng):
    """One column stops at the first floor. Above it the beams are pinned, so the girder alone carries it."""
    bays = pick(rng, 2, 4)
    count = pick(rng, 2, 4)
    frame = skeleton(lines(rng, bays, 5, 8), lines(rng, count, 3, 4))
    line = pick(rng, 1, bays - 1)
    frame.remove_member(f"c1_{line}")
    frame.remove_node(f"n0_{line}")
    strength = weak(500)
    weight = load(100)
    for k in range(1, count + 1):
        for bay in (line, line + 1):
            frame.update_member(f"b{k}_{bay}", **({"mp": strength} if k == 1 else {"releases": ["start", "end"]}))
        frame.add_load(f"n{k}_{line}", fy=-weight)
    girder = f"b1_{line} and b1_{line + 1}"
    return Case(frame, f"{girder} hinge, and floors 1-{count} come down in bays {line}-{line + 1}")


def row_of_gables(rng):
    """The columns and the other rafters are pinned, so that the weak span can push its neighbours aside."""
    count = pick(rng, 2, 5)
    xs = lines(rng, count, 15, 25)
    eaves = rng.uniform(5, 8)
    span = pick(rng, 1, count)
    frame = Frame()
    for j, x in enumerate(xs):
        frame.add_node(f"F{j}", x, 0, support="fixed")
        frame.add_node(f"E{j}", x, eaves)
        frame.add_member(f"post{j}", f"F{j}", f"E{j}", mp=10)
    strength = weak(300)
    snow = load(5)
    for j in range(1, count + 1):
        frame.add_node(f"R{j}", (xs[j - 1] + xs[j]) / 2, eaves + rng.uniform(2, 4))
        for side, node in (("a", f"E{j - 1}"), ("b", f"E{j}")):
            frame.add_member(f"r{j}{side}", node, f"R{j}", mp=strength if j == span else STRONG)
            frame.add_member_load(f"r{j}{side}", qy=-snow, axes="projected")
    return Case(frame, rf"gable mechanism: r{span}a and r{span}b \(span {span}\)")


def truss(rng):
    """A Pratt truss, pinned or lightly welded, with one weak chord or diagonal."""
    count = 2 * pick(rng, 2, 5)
    width = rng.uniform(2, 4)
    depth = rng.uniform(1.5, 3)
    frame = Frame()
    welded = {"mp": 0.1} if rng.random() < 0.5 else {}
    for j in range(count + 1):
        frame.add_node(f"B{j}", j * width, 0, support={0: "pinned", count: "roller"}.get(j))
        frame.add_node(f"T{j}", j * width, depth)
        frame.add_member(f"post{j}", f"B{j}", f"T{j}", np=STRONG, **welded)
    weight = load(20)
    for j in range(1, count + 1):
        diagonal = (f"T{j - 1}", f"B{j}") if j <= count / 2 else (f"T{j}", f"B{j - 1}")
        for name, ends in {"top": (f"T{j - 1}", f"T{j}"), "bot": (f"B{j - 1}", f"B{j}"), "dia": diagonal}.items():
            frame.add_member(f"{name}{j}", *ends, np=STRONG, **welded)
        frame.add_load(f"B{j}", fy=-weight)
    j = pick(rng, 2, count - 1)
    name = rng.choice(["top", "bot", "dia"])
    frame.update_member(f"{name}{j}", np=weak(100))
    role = {"top": "top chord", "bot": "bottom chord", "dia": "diagonal"}[name]
    how = f"yields in {'compression' if name == 'top' else 'tension'}"
    if welded:
        return Case(frame, f"{name}{j} {how}, and the span comes down")
    return Case(frame, f"{role} {how}, in the {'left' if j <= count / 2 else 'right'} half: {name}{j}")


def arches(rng):
    """A row of fixed arches, parabolic or half round, of which one is weak and loaded on one side."""
    count = pick(rng, 1, 3)
    pieces = 2 * pick(rng, 4, 8)
    width = rng.uniform(15, 40)
    angles = np.linspace(0, np.pi, pieces + 1)
    is_round = rng.random() < 0.5
    x = (1 - np.cos(angles)) / 2 if is_round else angles / np.pi
    y = np.sin(angles) / 2 if is_round else x * (1 - x) * rng.uniform(0.6, 1.2)
    span = pick(rng, 1, count)
    side = rng.choice(["left", "right"])
    frame = Frame()
    frame.add_node(0, 0, 0, support="fixed")
    strength = weak(300)
    for j in range(count):
        for k in range(1, pieces + 1):
            node = j * pieces + k
            frame.add_node(node, width * (j + x[k]), width * y[k] * (k < pieces), "fixed" if k == pieces else None)
            frame.add_member(f"a{j + 1}_{k}", node - 1, node, mp=strength if j + 1 == span else STRONG)
    loaded = np.abs(x - (0.25 if side == "left" else 0.75)).argmin()
    frame.add_load((span - 1) * pieces + int(loaded), fy=-load(100))
    place = rf": a{span}_1 to a{span}_{pieces} \(span {span}\)" * (count > 1)
    return Case(frame, f"the arch hinges and sinks on the {side}{place}")


def stayed_roof(rng):
    reach = rng.uniform(12, 30)
    level = rng.uniform(8, 15)
    frame = Frame()
    frame.add_node("base", 0, 0, support="fixed")
    frame.add_node("anchor", -6, 0, support="pinned")
    places = {"knee": (0, level), "top": (0, level + rng.uniform(5, 9)), "tail": (-6, level)}
    for name, place in (places | {"mid": (0.6 * reach, level + 0.6), "tip": (reach, level + 1)}).items():
        frame.add_node(name, *place)
    frame.add_member("mast1", "base", "knee", mp=STRONG)
    frame.add_member("mast2", "knee", "top", mp=STRONG, releases=["start"])
    frame.add_member("outrigger", "knee", "tail", mp=STRONG, releases=["start"])
    frame.add_member("roof1", "knee", "mid", mp=STRONG, releases=["start"])
    frame.add_member("roof2", "mid", "tip", mp=STRONG)
    stays = {"forestay": ("top", "mid"), "backstay": ("top", "tail"), "tiedown": ("tail", "anchor")}
    chosen = rng.choice(list(stays))
    for name, ends in stays.items():
        frame.add_member(name, *ends, np=weak(300) if name == chosen else STRONG, np_compression=0)
    snow = load(5)
    for name in ("roof1", "roof2"):
        frame.add_member_load(name, qy=-snow)
    return Case(frame, f"{chosen} yields in tension, and roof1 and roof2 come down")


def guyed_mast(rng):
    """In space, pinned at each level of guys. One guy that holds it against the wind is weak."""
    count = pick(rng, 1, 4)
    ys = lines(rng, count, 10, 20)
    level = pick(rng, 1, count)
    frame = Frame()
    frame.add_node("m0", 0, 0, support="fixed", z=0)
    anchors = {"W": (-30, 0), "E": (30, 0), "N": (0, -30), "S": (0, 30)}
    for name, (x, z) in anchors.items():
        frame.add_node(name, x, 0, support="pinned", z=z)
    wind = load(20)
    for k in range(1, count + 1):
        frame.add_node(f"m{k}", 0, ys[k], z=0)
        frame.add_member(f"mast{k}", f"m{k - 1}", f"m{k}", **IN_SPACE, releases=["start"])
        for name in anchors:
            strength = weak(50) if (name, k) == ("W", level) else STRONG
            frame.add_member(f"guy{name}{k}", name, f"m{k}", np=strength, np_compression=0)
        frame.add_load(f"m{k}", fx=wind)
    moving = f"mast{level} moves" if level == count else f"mast{level} and mast{level + 1} move"
    return Case(frame, rf"guyW{level} yields in tension, and {moving} along \+x")


def grillage(rng):
    """A continuous deck along x or along z, whose girders are weak in one span."""
    count = pick(rng, 2, 4)
    girders = pick(rng, 2, 4)
    stations = np.interp(np.arange(4 * count + 1) / 4, np.arange(count + 1), lines(rng, count, 14, 20))
    span = pick(rng, 1, count)
    along_x = rng.random() < 0.5
    frame = Frame()
    strength = weak(500)
    weight = load(100)
    for g in range(girders):
        for k, station in enumerate(stations):
            x, z = (station, 3 * g) if along_x else (3 * g, station)
            frame.add_node(f"n{g}_{k}", x, 0, None if k % 4 else "pinned", z=z)
            if k:
                mp = strength if (k + 3) // 4 == span else STRONG
                frame.add_member(f"g{g}_{k}", f"n{g}_{k - 1}", f"n{g}_{k}", **IN_SPACE | {"mp": mp})
            if g:
                frame.add_member(f"x{g}_{k}", f"n{g - 1}_{k}", f"n{g}_{k}", **IN_SPACE)
            if k % 4 == 2:
                frame.add_load(f"n{g}_{k}", fy=-weight)
    return Case(frame, f"g.* hinge, and span {span} comes down", "local beam")


def jacket(rng):
    """Four battered legs with welded crosses. Weak braces let a storey sway or twist; weak legs let it overturn."""
    count = pick(rng, 2, 3)
    ys = lines(rng, count, 10, 14)
    storey = pick(rng, 1, count)
    failure = rng.choice(["sway", "twist", "overturn"])
    storey = 1 if failure == "overturn" else storey
    batter = rng.uniform(0.03, 0.1)
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    frame = Frame()
    slight = {"mp": 1, "mp_minor": 1, "tp": 1}
    strength = weak(2000)
    for k, y in enumerate(ys):
        half = 9 - batter * y
        for j, (x, z) in enumerate(corners):
            frame.add_node(f"n{k}_{j}", half * x, y, None if k else "pinned", z=half * z)
        for j in range(4 * bool(k)):
            after = (j + 1) % 4
            legs, braces = (strength, STRONG) if failure == "overturn" else (STRONG, strength)
            legs, braces = (legs, braces) if k == storey else (STRONG, STRONG)
            frame.add_member(f"leg{k}_{j}", f"n{k - 1}_{j}", f"n{k}_{j}", np=legs, **slight)
            frame.add_member(f"ring{k}_{j}", f"n{k}_{j}", f"n{k}_{after}", np=STRONG, **slight)
            frame.add_member(f"up{k}_{j}", f"n{k - 1}_{j}", f"n{k}_{after}", np=braces, **slight)
            if failure != "overturn":
                frame.add_member(f"down{k}_{j}", f"n{k}_{j}", f"n{k - 1}_{after}", np=braces, **slight)
        if k:
            frame.add_diaphragm(f"deck{k}", [f"n{k}_{j}" for j in range(4)])
    wave = load(300)
    for j, (x, z) in enumerate(corners):
        frame.add_load(f"n{count}_{j}", **({"fx": z * wave, "fz": -x * wave} if failure == "twist" else {"fx": wave}))
    if failure == "overturn":
        return Case(frame, r"the frame overturns along \+x.* as columns yield in tension and compression in storey 1.*")
    verb = "twists anticlockwise" if failure == "twist" else r"sways along \+x"
    return Case(frame, f"storey {storey} {verb} as the braces yield", "")


def rack(rng):
    """Down the aisle: uprights that stand proud of the top beam, and weak connectors on one beam or a weak storey."""
    count = pick(rng, 2, 6)
    bays = pick(rng, 2, 5)
    ys = lines(rng, count, 1.2, 1.8)
    frame = skeleton(2.7 * np.arange(bays + 1), ys)
    for j in range(bays + 1):
        frame.add_node(f"top{j}", 2.7 * j, ys[-1] + 0.4)
        frame.add_member(f"stub{j}", f"n{count}_{j}", f"top{j}", mp=STRONG)
    k = pick(rng, 1, count)
    if rng.random() < 0.5:
        bay = pick(rng, 1, bays)
        frame.update_member(f"b{k}_{bay}", mp=weak(5), mp_start=2, mp_end=2)
        frame.add_member_load(f"b{k}_{bay}", qy=-load(5))
        return Case(frame, rf"beam mechanism in a \w+ beam: b{k}_{bay} \(floor {k}, bay {bay}\)", "local beam")
    strength = weak(5)
    for j in range(bays + 1):
        frame.update_member(f"c{k}_{j}", mp=strength)
    frame.add_load(f"n{count}_0", fx=-load(10))
    return Case(frame, f"storey {k} sways to the left", "")


def lattice_tower(rng):
    """Pin-jointed, in space. A weak leg lets what is above it overturn, and weak diagonals let it twist."""
    count = pick(rng, 3, 5)
    level = pick(rng, 1, count - 2)
    twists = rng.random() < 0.5
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    frame = Frame()
    strength = weak(200)
    for k in range(count + 1):
        for j, (x, z) in enumerate(corners):
            frame.add_node(f"n{k}_{j}", x, 3 * k, None if k else "pinned", z=z)
        for j in range(4 * bool(k)):
            is_weak = k == level
            legs = strength if is_weak and not twists and j in (0, 3) else STRONG
            frame.add_member(f"leg{k}_{j}", f"n{k - 1}_{j}", f"n{k}_{j}", np=legs)
            frame.add_member(f"ring{k}_{j}", f"n{k}_{j}", f"n{k}_{(j + 1) % 4}", np=STRONG)
            # Without twist, each diagonal keeps clear of the weak legs' heads, but for the one between them.
            ends = (j, (j + 1) % 4) if twists or j != 2 else (3, 2)
            diagonals = strength if is_weak and (twists or j == 3) else STRONG
            frame.add_member(f"dia{k}_{j}", f"n{k - 1}_{ends[0]}", f"n{k}_{ends[1]}", np=diagonals)
        if k:
            frame.add_member(f"plan{k}", f"n{k}_0", f"n{k}_2", np=STRONG)
            frame.add_member(f"nalp{k}", f"n{k}_1", f"n{k}_3", np=STRONG)
    wind = load(10)
    for j, (x, z) in enumerate(corners):
        frame.add_load(f"n{count}_{j}", **({"fx": z * wind, "fz": -x * wind} if twists else {"fx": wind}))
    if twists:
        return Case(frame, f"dia{level}_.*, and the part above twists anticlockwise")
    return Case(frame, rf".*leg{level}_0.* in compression, and the part above overturns along \+x")


def continuous_beam(rng):
    """With an overhang, and each span in one piece or in several."""
    count = pick(rng, 2, 5)
    pieces = pick(rng, 1, 6)
    xs = np.interp(np.arange(pieces * count + 1) / pieces, np.arange(count + 1), lines(rng, count, 4, 9))
    span = pick(rng, 1, count)
    frame = Frame()
    strength = weak(100)
    weight = load(10)
    for k, x in enumerate(xs):
        frame.add_node(k, x, 0, support=None if k % pieces else "roller" if k else "pinned")
        if k:
            frame.add_member(f"m{k}", k - 1, k, mp=strength if (k - 1) // pieces + 1 == span else STRONG)
            frame.add_member_load(f"m{k}", qy=-weight)
    frame.add_node("tip", -rng.uniform(1, 6), 0)
    frame.add_member("overhang", "tip", 0, mp=STRONG)
    return Case(frame, rf"beam mechanism: (.* )?m{pieces * span} \(span {span}\)", "local beam")


GENERATORS = [
    braced_building,
    split_level_building,
    transfer_girder,
    row_of_gables,
    truss,
    arches,
    stayed_roof,
    guyed_mast,
    grillage,
    jacket,
    rack,
    lattice_tower,
    continuous_beam,
]
