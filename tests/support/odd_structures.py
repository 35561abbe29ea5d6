"""Structures on which a familiar word is tempting and false, each with what the name of its failure must say."""

from itertools import pairwise

import numpy as np
from weak_places import IN_SPACE, STRONG, Case, load, skeleton, weak

from frames import Frame
from reliability import LogNormal


def gerber_beam():
    """The span that hangs between two pins is weak. Its ends rest on the cantilevers."""
    frame = Frame()
    places = {"A": 0, "B": 10, "G1": 13, "G2": 21, "C": 24, "D": 34}
    for name, x in places.items():
        frame.add_node(name, x, 0, support={"A": "pinned", "G1": None, "G2": None}.get(name, "roller"))
    weight = load(10)
    for name, ends in zip(["left", "arm1", "hung", "arm2", "right"], pairwise(places)):
        keys = {"mp": weak(150), "releases": ["start", "end"]} if name == "hung" else {"mp": STRONG}
        frame.add_member(name, *ends, **keys)
        frame.add_member_load(name, qy=-weight)
    return Case(frame, r"beam mechanism: hung \(span 2\)", "local beam")


def eccentric_brace(link=1.5, releases=()):
    """One brace stops short of the far column. The link beside that column hinges as the storey sways."""
    frame = Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 3), ("L", 8 - link, 3), ("C", 8, 3), ("D", 8, 0)]:
        frame.add_node(name, x, y, support=None if y else "pinned")
    frame.add_member("left", "A", "B", mp=STRONG, releases=releases)
    frame.add_member("right", "D", "C", mp=STRONG)
    frame.add_member("beam", "B", "L", mp=STRONG)
    frame.add_member("link", "L", "C", mp=weak(100))
    frame.add_member("brace", "A", "L", np=STRONG)
    frame.add_load("B", fx=load(200))
    return Case(frame, "sway", "beam-hinging")


def short_link():
    return eccentric_brace(link=1, releases=["end"])


def pin_ended_columns():
    """The columns are bars, so only the braces hold the floors."""
    frame = skeleton([0, 6, 12], [0, 4, 8, 12])
    for name, member in list(frame.members.items()):
        if name.startswith("c"):
            frame.remove_member(name)
            frame.add_member(name, member.start, member.end, np=STRONG)
    for k in (1, 2, 3):
        frame.add_member(f"d{k}", f"n{k - 1}_0", f"n{k}_1", np=weak(200) if k == 2 else STRONG)
    frame.add_load("n3_0", fx=load(100))
    return Case(frame, "storey 2 sways to the right as the braces yield", "middle storey 2")


def bridge_on_piers():
    """Its deck rests on abutments and on two piers. It has spans, and no roof."""
    frame = Frame()
    for k, x in enumerate([0, 15, 35, 50]):
        frame.add_node(f"d{k}", x, 8, support={0: "pinned", 3: "roller"}.get(k))
        if k:
            frame.add_member(f"deck{k}", f"d{k - 1}", f"d{k}", mp=weak(900) if k == 2 else STRONG)
        if k in (1, 2):
            frame.add_node(f"f{k}", x, 0, support="fixed")
            frame.add_member(f"pier{k}", f"f{k}", f"d{k}", mp=STRONG)
    frame.add_member_load("deck2", qy=-load(20))
    return Case(frame, r"beam mechanism: deck2 \(span 2\)", "local beam")


def pitched_portal_under_snow():
    """On pinned feet it folds lopsidedly, with both eaves moving one way. But nothing pushes it sideways."""
    frame = Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 7), ("C", 10, 8), ("D", 20, 7), ("E", 20, 0)]:
        frame.add_node(name, x, y, support=None if y else "pinned")
    snow = load(5)
    strength = weak(200)
    for name in ("AB", "BC", "CD", "DE"):
        frame.add_member(name, *name, mp=strength)
    frame.add_member_load("BC", qy=-2 * snow, axes="projected")
    frame.add_member_load("CD", qy=-snow, axes="projected")
    return Case(frame, "gable mechanism")


def mansard_in_wind():
    """The roof is pushed over sideways, and its ridge hardly sinks."""
    frame = Frame()
    places = {"A": (0, 0), "B": (0, 4), "C": (2, 7), "D": (5, 8), "E": (8, 7), "F": (10, 4), "G": (10, 0)}
    for name, (x, y) in places.items():
        frame.add_node(name, x, y, support=None if y else "fixed")
    strength = weak(100)
    for start, end in pairwise(places):
        frame.add_member(start + end, start, end, mp=STRONG if start + end in ("AB", "FG") else strength)
    frame.add_load("C", fx=load(40))
    return Case(frame, ".* hinge, and .* move to the right")


def star_dome():
    """Six equal ribs hold the apex, above a ring on legs. The supports lie on a circle, so it has no spans."""
    frame = Frame()
    frame.add_node("apex", 0, 4, z=0)
    angles = np.radians(np.arange(0, 360, 60))
    for k, angle in enumerate(angles):
        frame.add_node(f"r{k}", 5 * np.cos(angle), 3, z=5 * np.sin(angle))
        frame.add_node(f"s{k}", 9 * np.cos(angle + np.pi / 6), 0, "pinned", z=9 * np.sin(angle + np.pi / 6))
    for k in range(6):
        frame.add_member(f"rib{k}", "apex", f"r{k}", np=LogNormal(100, cov=0.1, name=f"R{k}"))
        frame.add_member(f"ring{k}", f"r{k}", f"r{(k + 1) % 6}", np=STRONG)
        frame.add_member(f"leg{k}", f"r{k}", f"s{k}", np=STRONG)
        frame.add_member(f"prop{k}", f"r{k}", f"s{(k - 1) % 6}", np=STRONG)
    frame.add_load("apex", fy=-load(60))
    return Case(frame, "rib.* yield in compression, and joints? apex.* comes? down")


def truss_with_overhang():
    frame = Frame()
    for j in range(5):
        frame.add_node(f"B{j}", 3 * j, 0, support={0: "pinned", 3: "roller"}.get(j))
    for j in range(4):
        frame.add_node(f"T{j}", 3 * j + 1.5, 2)
        frame.add_member(f"bot{j}", f"B{j}", f"B{j + 1}", np=weak(100) if j == 3 else STRONG)
        frame.add_member(f"up{j}", f"B{j}", f"T{j}", np=STRONG)
        frame.add_member(f"down{j}", f"T{j}", f"B{j + 1}", np=STRONG)
        if j:
            frame.add_member(f"top{j}", f"T{j - 1}", f"T{j}", np=STRONG)
    frame.add_load("B4", fy=-load(60))
    return Case(frame, "bot3 yields in compression, and joint B4 comes down")


def sign_gantry():
    """A level arm sticks out from the beam, which is weak in torsion."""
    frame = Frame()
    for name, x, y, z in [("A", 0, 0, 0), ("B", 0, 6, 0), ("M", 5, 6, 0), ("C", 10, 6, 0), ("D", 10, 0, 0)]:
        frame.add_node(name, x, y, None if y else "fixed", z=z)
    frame.add_node("T", 5, 6, z=2)
    strength = weak(30)
    for name in ("AB", "BM", "MC", "CD", "MT"):
        frame.add_member(name, *name, **IN_SPACE | ({"tp": strength} if name in ("BM", "MC") else {}))
    frame.add_load("T", fy=-load(15))
    return Case(frame, "BM and MC yield in torsion, and MT comes down")


def tied_arch():
    """The deck hangs from the arch on bars, and bends with it."""
    frame = Frame()
    x = np.linspace(0, 1, 9)
    for k, along in enumerate(x):
        frame.add_node(f"d{k}", 40 * along, 0, support={0: "pinned", 8: "roller"}.get(k))
    nodes = ["d0", *(f"a{k}" for k in range(1, 8)), "d8"]
    for k in range(1, 8):
        frame.add_node(f"a{k}", 40 * x[k], 32 * x[k] * (1 - x[k]))
        frame.add_member(f"hanger{k}", f"d{k}", f"a{k}", np=STRONG)
    strength = weak(400)
    for k in range(8):
        frame.add_member(f"rib{k}", nodes[k], nodes[k + 1], mp=strength)
        frame.add_member(f"deck{k}", f"d{k}", f"d{k + 1}", mp=strength)
    frame.add_load("d2", fy=-load(150))
    return Case(frame, "the arch hinges and sinks on the left with its deck")


def _canopy(post):
    """A flat roof of four arms on one post."""
    frame = Frame()
    frame.add_node("foot", 0, 0, "fixed", z=0)
    frame.add_node("hub", 0, 5, z=0)
    frame.add_member("post", "foot", "hub", **IN_SPACE | post)
    for name, (x, z) in {"E": (3, 0), "S": (0, 3), "W": (-3, 0), "N": (0, -3)}.items():
        frame.add_node(name, x, 5, z=z)
        frame.add_member(f"arm{name}", "hub", name, **IN_SPACE)
    return frame


def canopy_in_wind():
    strength = weak(100)
    frame = _canopy({"mp": strength, "mp_minor": strength})
    frame.add_load("hub", fx=load(10))
    return Case(frame, r"post hinges, and the part above overturns along \+x")


def canopy_in_torsion():
    frame = _canopy({"tp": weak(50)})
    frame.add_load("S", fx=load(8))
    return Case(frame, "post yields in torsion, and the part above twists anticlockwise")


def stair():
    """Two equal flights and their landing, with one strength. Each flight is a place of its own."""
    frame = Frame()
    places = {"A": (0, 0), "B": (3, 1.8), "C": (4.5, 1.8), "D": (7.5, 3.6), "E": (9, 3.6)}
    for name, (x, y) in places.items():
        frame.add_node(name, x, y, support={"A": "pinned", "C": "roller", "E": "roller"}.get(name))
    for k, (name, ends) in enumerate(zip(["flight1", "landing1", "flight2", "landing2"], pairwise(places))):
        frame.add_member(name, *ends, mp=weak(30) if k == 2 else STRONG)
    frame.add_member_load("flight2", qy=-load(12), axes="projected")
    return Case(frame, "flight2 hinges, and span 2 comes down")


def sawtooth_in_wind():
    """The posts of its roof lights stand on the eaves. They are no columns that fail to lean."""
    frame = skeleton([0, 8, 16], [0, 5], column_mp=weak(50))
    for bay in (1, 2):
        frame.remove_member(f"b1_{bay}")
        frame.add_node(f"peak{bay}", 8 * bay, 7.5)
        frame.add_member(f"light{bay}", f"n1_{bay}", f"peak{bay}", mp=STRONG)
        frame.add_member(f"rafter{bay}", f"n1_{bay - 1}", f"peak{bay}", mp=STRONG)
    frame.add_load("peak2", fx=-load(30))
    return Case(frame, "sway", "lower storey 1")


def linked_blocks():
    """A pin-jointed block leans on a stiff one. No kind of a whole building fits."""
    frame = skeleton([0, 6, 14, 20], [0, 4, 8], column_mp=1)
    for k in (1, 2):
        frame.remove_member(f"b{k}_2")
        frame.update_member(f"b{k}_1", releases=["start", "end"])
        for line in (2, 3):
            frame.update_member(f"c{k}_{line}", mp=STRONG)
        frame.add_member(f"link{k}", f"n{k}_1", f"n{k}_2", np=weak(40) if k == 2 else 1)
        frame.add_load(f"n{k}_0", fx=20 if k == 2 else 1)
    return Case(frame, r"link.* in compression, and storeys 1-2 sway to the right in part: c1_0, c1_1 and 2 more \(.*")


def free_mezzanine():
    """It stands inside a hall, and sways by itself."""
    frame = skeleton([0, 16], [0, 8])
    strength = weak(27)
    for name, x in {"P": 4, "Q": 10}.items():
        frame.add_node(f"{name}0", x, 0, support="fixed")
        frame.add_node(f"{name}1", x, 3)
        frame.add_member(f"post{name}", f"{name}0", f"{name}1", mp=strength)
    frame.add_member("ground", "n0_0", "P0", mp=STRONG)
    frame.add_member("deck", "P1", "Q1", mp=STRONG)
    frame.add_load("P1", fx=load(20))
    return Case(frame, r"storey 1 sways to the right in part: postP and postQ \(the columns that lean\)", "")


def stepped_columns():
    """Only the slender shafts above the crane lean."""
    frame = skeleton([0, 15], [0, 6, 9])
    frame.remove_member("b1_1")
    strength = weak(45)
    for line in (0, 1):
        frame.update_member(f"c2_{line}", mp=strength)
    frame.add_load("n2_0", fx=load(30))
    return Case(frame, r"sway: c2_0 and c2_1 \(the columns that lean\)", "lower storey 1")


def gable_with_a_notional_load():
    """A trifle of a sideways load does not make a collapse under snow a seismic one."""
    frame = pitched_portal_under_snow().frame
    frame.add_load("B", fx=0.01)
    return Case(frame, "gable mechanism.*")


def gable_in_wind():
    """The roof folds upwards as both eaves move along. The name must not hide the sway."""
    frame = skeleton([0, 20], [0, 5], column_mp=100)
    frame.remove_member("b1_1")
    frame.add_node("ridge", 10, 7.5)
    strength = weak(30)
    for line in (0, 1):
        frame.add_member(f"rafter{line}", f"n1_{line}", "ridge", mp=strength)
    frame.add_load("n1_0", fx=load(30))
    return Case(frame, "gable mechanism with a rising roof, swaying to the right", "")


ODD = [
    gerber_beam,
    eccentric_brace,
    short_link,
    pin_ended_columns,
    bridge_on_piers,
    pitched_portal_under_snow,
    mansard_in_wind,
    star_dome,
    truss_with_overhang,
    sign_gantry,
    tied_arch,
    canopy_in_wind,
    canopy_in_torsion,
    stair,
    sawtooth_in_wind,
    linked_blocks,
    free_mezzanine,
    stepped_columns,
    gable_with_a_notional_load,
    gable_in_wind,
]
