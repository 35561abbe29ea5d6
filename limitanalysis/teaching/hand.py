"""A planar frame as the hand methods see it: where two members meet there is one section, as weak as the weaker."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frames import Frame, ModelError
from frames.buildings.storeys import require_planar
from limitanalysis.assembly.dofs import MAJOR
from limitanalysis.plastic.kinematics.motions import TINY, Kinematics
from limitanalysis.plastic.kinematics.places import marked
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

MAX_MEMBERS = 200
ROTATION = 2  # among a planar node's directions
STRAIGHT = 1e-6  # radians: members that differ by less are in line
PLACES = 8  # decimals of t: hinges that agree to these are in one section


@dataclass(frozen=True, eq=False, repr=False)
class NamedMechanism(Mechanism):
    """A mechanism of the hand methods. Its ``sort`` is "beam", "sway", "gable", "panel", "joint" or "axial"."""

    name: str
    sort: str

    def __repr__(self) -> str:
        return f"Mechanism({self.name!r}, load_factor={self.load_factor:.6g})"


class Section(NamedTuple):
    """Sections sort along the members."""

    member: int
    t: float
    label: str  # "at" sorts before "past"


def require_small(frame: Frame) -> None:
    require_planar(frame, "the hand method")
    if len(frame.members) > MAX_MEMBERS:
        raise ModelError(f"the hand methods take up to {MAX_MEMBERS} members; this frame has {len(frame.members)}")


def along(statics: Statics, member: int, t: float) -> tuple[str, float]:
    """A place as the user gives it: a member's name, and the distance along it."""
    return statics.geometry.members[member], t * float(statics.geometry.lengths[member])


def plain_joints(statics: Statics) -> dict[int, list[tuple[int, int]]]:
    """The nodes that are free to turn and have one or two rigid ends, each end as (member, 0 or 1)."""
    geometry = statics.geometry
    joints = defaultdict(list)
    for k, end in np.argwhere(~geometry.released).tolist():
        joints[int(geometry.ends[k, end])].append((k, end))
    loads_on = np.diff(statics.loading.nodal.indptr)  # how many act on each displacement
    turned = statics.dofs.by_node(loads_on)[:, -1] > 0
    held = [bool(node.support and "rz" in node.support.restrained) for node in statics.frame.nodes.values()]
    return {node: ends for node, ends in joints.items() if len(ends) <= 2 and not (turned[node] or held[node])}


def straight_runs(statics: Statics) -> list[list[int]]:
    """The members, in chains that run straight on through nodes with no support and no third member."""
    geometry = statics.geometry
    runs = [[k] for k in range(len(geometry.members))]
    for number, node in enumerate(statics.frame.nodes.values()):
        pair = np.flatnonzero((geometry.ends == number).any(axis=1)).tolist()
        if len(pair) == 2 and not node.support:
            first, second = geometry.tangents[pair]
            if np.linalg.norm(first - (first @ second) * second) < STRAIGHT:
                chain = runs[pair[0]] + runs[pair[1]]
                for k in chain:
                    runs[k] = chain
    return [sorted(run) for k, run in enumerate(runs) if k == min(run)]


def section_of(
    statics: Statics, member: int, t: float, turns: bool = True, beyond: bool = False
) -> tuple[Section, int]:
    """A section as a table heads it, and the sign that makes this member's sagging the section's."""
    geometry = statics.geometry
    name, position = along(statics, member, t)
    node = geometry.node_at(member, t)
    inside = f"{name} {'past' if beyond else 'at'} {position:.4g}"
    if not turns:
        return Section(member, round(t, PLACES), f"{name if t == 0.5 and not beyond else inside} (axial)"), 1
    if node is None:
        return Section(member, round(t, PLACES), inside), 1
    number = geometry.node_index[node]
    if ends := plain_joints(statics).get(number):
        first_member, first_end = ends[0]
        opposed = member != first_member and t == first_end  # two starts meet, or two ends
        return Section(first_member, first_end, node), -1 if opposed else 1
    alone = ((geometry.ends == number) & ~geometry.released).sum() == 1
    return Section(member, t, node if alone else f"{name} at {node}"), 1


def section_rotations(mechanism: Mechanism) -> dict[Section, float]:
    """The rotation of each hinge, or the extension of a member that yields axially."""
    rotations: dict[Section, float] = {}
    for k, t, hinge in zip(mechanism.sections.member.tolist(), mechanism.sections.t.tolist(), mechanism.hinges):
        for turns, amount in ((True, hinge.rotation), (False, hinge.extension)):
            if amount:
                section, sign = section_of(mechanism.statics, k, t, turns, hinge.beyond)
                rotations[section] = rotations.get(section, 0.0) + sign * amount
    return rotations


class HandFrame(Kinematics):
    """The motions of a frame, with a section at each of ``marks`` too."""

    def __init__(self, frame: Frame, marks: Iterable[tuple[str, float]] = ()) -> None:
        require_small(frame)
        super().__init__(StandardForm(marked(frame, marks)))
        if not self.count:
            raise ModelError("no section of this frame can yield")
        self.joints = {node: [self.end(*end) for end in ends] for node, ends in plain_joints(self.statics).items()}

    def end(self, member: int, end: int) -> int:
        """The number of the section at a member's end."""
        return int(np.flatnonzero((self.member == member) & (self.t == end) & (self.resultant == MAJOR))[0])

    def rotation_column(self, node: int) -> int | None:
        """Where a motion holds that node's rotation; None if it cannot turn."""
        columns = self.statics.geometry.freedoms[[self.statics.dofs.displacement(node, ROTATION)]].indices
        return self.count + int(columns[0]) if len(columns) else None

    def closing(self, motion: Array, node: int, section: int) -> Array:
        """The motion with that plain joint turned, until this one of its sections has no hinge."""
        spin = np.zeros(len(motion))
        ends = self.joints[node]
        spin[ends] = 2 * self.t[ends] - 1  # a node that turns anticlockwise makes the end of a member sag
        spin[self.rotation_column(node)] = 1
        return motion - spin * motion[section] / spin[section]

    def settled(self, motion: Array) -> Array:
        """The motion with each plain joint's whole rotation in its first section, and none at a lone end."""
        for node, ends in self.joints.items():
            motion = self.closing(motion, node, ends[-1])
        return np.where(np.abs(motion) > TINY * np.abs(motion).max(), motion, 0.0)

    def weakest(self, motion: Array) -> Mechanism:
        """The mechanism of a settled motion, at its own scale, with each hinge in the weaker of two members."""
        members = list(self.statics.frame.members.values())

        def strength(section: int, motion: Array) -> float:
            limits = members[self.member[section]].moment_limits("end" if self.t[section] else "start")
            return limits[int(motion[section] < 0)].mean

        for node, (first, *others) in self.joints.items():
            if others and motion[first]:
                moved = self.closing(motion, node, first)
                motion = moved if strength(others[0], moved) < strength(first, motion) else motion
        unit = self.mechanism(motion)
        size = float(np.abs(motion[: self.count]).max() / np.abs(self.motion(unit)[: self.count]).max())
        return Mechanism(unit.statics, size * unit.motion, unit.yields, size * unit.rates)
