"""Checks each word of a name against a mechanism's displacements and hinges, by none of the program's measures."""

import re
from functools import partial
from itertools import product

import numpy as np
from transforms import member_axes

from frames import Frame
from reliability import Gumbel, LogNormal

LIST = r"((?:\w+, )*\w+(?: and \w+(?: more)?)?)"
SMALL = 0.151  # of the largest movement: what a name may ignore
WAYS = {"to the right": (1,), "to the left": (-1,)}
for x, z in set(product([-1, 0, 1], repeat=2)) - {(0, 0)}:
    WAYS["along" + {-1: " -x", 0: "", 1: " +x"}[x] + {-1: " -z", 0: "", 1: " +z"}[z]] = (x, z)


def members_in(text, frame):
    return [word for word in re.findall(r"\w+", text) if word in frame.members]


def numbers_in(text):
    """Of ``1-3 and 5``."""
    ranges = re.findall(r"(\d+)(?:-(\d+))?", text)
    return [k for low, high in ranges for k in range(int(low), int(high or low) + 1)]


class Motion:
    def __init__(self, mechanism):
        self.frame = frame = mechanism.statics.frame
        self.hinges = mechanism.hinges
        self.moves = {node: np.array(move[: frame.dimensions]) for node, move in mechanism.displacements.items()}
        self.reach = max(np.linalg.norm(move) for name in frame.members for move in self.along(name))

    def along(self, name):
        """The displacements of a member's ends and, in a planar frame, of the hinges in it."""
        member = self.frame.members[name]
        start, end = self.moves[member.start], self.moves[member.end]
        length = self.frame.length(name)
        hinges = [h for h in self.hinges if h.member == name and h.node is None]
        points = [start, end]
        for hinge in hinges:
            t = hinge.position / length
            move = (1 - t) * start + t * end
            for other in hinges:
                s = other.position / length
                move = move - length * (min(s, t) - s * t) * self.kink(other)
            points.append(move)
        return points

    def goes(self, name, way):
        return max(move[::2] @ way for move in self.along(name)) > 0

    def kink(self, hinge):
        _, y, z = member_axes(self.frame, hinge.member)
        return (hinge.rotation * y - getattr(hinge, "rotation_minor", 0) * z)[: self.frame.dimensions]

    def extension(self, name):
        return sum(hinge.extension for hinge in self.hinges if hinge.member == name)

    def floor(self, k):
        """The places and the moves in plan of the joints n{k}_*."""
        nodes = [name for name in self.frame.nodes if name.startswith(f"n{k}_")]
        places = np.array([self.frame.nodes[name].point[::2] for name in nodes])
        return places, np.array([self.moves[name][::2] for name in nodes])


def check_members(name, motion):
    """The words about the model's own members. Returns how many claims it checked."""
    frame = motion.frame
    tests = {
        "yields? in tension": lambda m: any(h.member == m and h.extension > 0 for h in motion.hinges),
        "yields? in compression": lambda m: motion.extension(m) < 0,
        "yields? in torsion": lambda m: any(h.member == m and h.twist for h in motion.hinges),
        r"hinges?\b": lambda m: any(h.member == m and any(h.flow[1:3]) for h in motion.hinges),
        "comes? down": lambda m: min(move[1] for move in motion.along(m)) < 0,
        r"rises?\b": lambda m: max(move[1] for move in motion.along(m)) > 0,
    }
    for words, way in WAYS.items():
        tests[f"(?:moves?|overturns?) {re.escape(words)}(?! [+-])"] = partial(motion.goes, way=way)
    count = 0
    for words, holds in tests.items():
        for match in re.finditer(f"{LIST} {words}", name):
            for member in members_in(match[1], frame):
                assert holds(member), (name, member, words)
                count += 1
    return count


def check_words(name, motion):
    """The words that need no numbering of the floors. Returns those that it checked."""
    frame = motion.frame
    checked = set()
    place = members_in(name.partition(": ")[2].partition(" (")[0], frame)
    if re.search(r"\bsway|^combined", name):
        checked.add("sway")
        assert any(np.abs(move[::2]).max() > abs(move[1]) for move in motion.moves.values()), name
    if "braces yield" in name:
        checked.add("braces")
        chords = {member: np.abs(frame.chord(member)) for member in frame.members if motion.extension(member)}
        assert any(chord[1] and chord[::2].any() for chord in chords.values()), name
    if name.startswith("beam mechanism") and place and " to " not in name:
        checked.add("beam mechanism")
        ends = [node for member in place for node in (frame.members[member].start, frame.members[member].end)]
        outer = [node for node in ends if ends.count(node) == 1]
        sag = max((move for member in place for move in motion.along(member)), key=np.linalg.norm)
        assert len(outer) == 2 and all(np.linalg.norm(motion.moves[n]) < SMALL * np.linalg.norm(sag) for n in outer)
        assert "sideways" in name or ("uplift" in name) == (sag[1] > 0), name
    if "columns crush" in name or "columns yield in tension in" in name:
        checked.add("columns")
        assert all((motion.extension(member) < 0) == ("crush" in name) for member in place), name
    return checked


def check_storeys(name, motion):
    """For a frame whose joints are named n{floor}_{line}. Returns the words that it checked."""
    checked = set()
    for storeys, way in re.findall(r"storeys? ([-\d, and]+?) sways? (to the \w+|along [+-]x)", name):
        checked.add("storeys sway")
        sense = 1 if way in ("to the right", "along +x") else -1
        drifts = [motion.floor(k)[1][:, 0].mean() - motion.floor(k - 1)[1][:, 0].mean() for k in numbers_in(storeys)]
        assert sense * (sum(drifts) if "along" in way else min(drifts, key=lambda drift: sense * drift)) > 0, name
    for storeys, sense in re.findall(r"storeys? ([-\d, and]+?) (?:sway.* and )?twists? (\w+)", name):
        checked.add("twist")
        turn = sum(_turn(*motion.floor(k)) - _turn(*motion.floor(k - 1)) for k in numbers_in(storeys))
        assert (turn > 0) == (sense == "anticlockwise"), name
    if name.startswith("gable mechanism"):
        checked.add("gable")
        ridges = [move[1] for node, move in motion.moves.items() if node[0] == "m"]
        assert max(ridges) > 0 if "rising" in name else min(ridges) < 0, name
    return checked


def _turn(places, moves):
    """About y, which takes z towards x."""
    x, z = (places - places.mean(axis=0)).T
    return (z * moves[:, 0] - x * moves[:, 1]).sum() / (x**2 + z**2).sum()


def tangle(seed):
    """Random points joined to their neighbours by beams and bars: a frame of no sort. Every third is in space."""
    rng = np.random.default_rng(seed)
    dimensions = 3 if seed % 3 == 2 else 2
    count = int(rng.integers(4, 10))
    points = rng.uniform(0, 10, (count, dimensions))
    if seed % 2:  # on a coarse grid, many members are level or plumb
        points = rng.permutation(np.indices((4,) * dimensions).reshape(dimensions, -1).T)[:count] * 3.0
    points = points[np.argsort(points[:, 1], kind="stable")]
    frame = Frame(f"Tangle {seed}")
    for k, (x, y, *z) in enumerate(points.tolist()):
        support = "fixed" if k == 0 else rng.choice(["fixed", "pinned"]) if k == 1 or y == 0 else None
        frame.add_node(f"p{k}", x, y, support, **dict(zip("z", z)))
        nearest = np.argsort(np.linalg.norm(points[:k] - points[k], axis=1))[: rng.integers(1, 4)]
        for rank, other in enumerate(nearest):
            mp = LogNormal(rng.uniform(50, 150), cov=0.15, name=f"R{k}_{other}")
            keys = {"mp": mp} | ({"mp_minor": 0.6 * mp, "tp": 0.4 * mp} if z else {})
            keys |= {"np": rng.uniform(0.5, 4) * mp} if rng.random() < 0.5 else {}
            frame.add_member(f"e{k}_{other}", f"p{other}", f"p{k}", **({"np": mp} if rank == 2 else keys))
            if rank < 2 and rng.random() < 0.3:
                frame.add_member_load(f"e{k}_{other}", qy=-Gumbel(5, cov=0.3, name=f"q{k}_{other}"))
        if not support and (rng.random() < 0.5 or k == count - 1):
            size = Gumbel(10, cov=0.3, name=f"P{k}")
            frame.add_load(f"p{k}", fx=rng.normal() * size, fy=-size)
    return frame
