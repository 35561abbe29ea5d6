"""A frame's independent mechanisms, as a textbook picks them: beam, sway, gable and joint."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from frames import Frame
from frames.errors import find
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.plastic.collapse import one_combination
from limitanalysis.plastic.kinematics.motions import TINY, echelon
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.presentation import Presentable
from reliability.arrays import Array

from .hand import STRAIGHT, HandFrame, NamedMechanism, section_of, straight_runs

SORTS = ("beam", "sway", "gable", "panel", "joint", "axial")
LEANING = 0.6  # run over rise: a steeper member is a column
NO_HINGE = ""  # the sort of a motion that a pin allows


class Measure(NamedTuple):
    """A linear measure of motion. A mechanism is named after the one in which it alone is not zero."""

    sort: str
    place: str
    values: Array  # for each motion of the basis


@dataclass(frozen=True, eq=False, repr=False)
class Independent(Sequence[NamedMechanism], Presentable):
    """A list of mechanisms, which can also be looked up by name. There are ``sections - redundancy`` of them."""

    mechanisms: tuple[NamedMechanism, ...]
    sections: int
    redundancy: int

    def __len__(self) -> int:
        return len(self.mechanisms)

    def __getitem__(self, key: Any) -> Any:
        return find(key, "mechanism", {m.name: m for m in self}) if isinstance(key, str) else self.mechanisms[key]

    def __repr__(self) -> str:
        return f"Independent({[m.name for m in self]})"


def independent_mechanisms(frame: Frame) -> Independent:
    """The mechanisms of which every other is a combination, each in the sense in which the scaled loads do work.

    Where two members meet there is one section, in the weaker. A stretch of spread load has one, at its middle.
    Under an interaction rule a hinge only turns.

    Args:
        frame: A planar frame of up to 200 members. Of load combinations, the governing one is taken.

    Returns:
        The mechanisms, each with a ``name`` and a ``sort``; and the counts of ``sections`` and ``redundancy``.
    """
    hand = HandFrame(one_combination(frame))
    basis = hand.independent
    measures = list(_measures(hand))
    table = echelon(np.column_stack([*(m.values for m in measures), basis]), np.arange(len(measures)))
    isolated = [(measures[np.flatnonzero(row)[0]], row[len(measures) :]) for row in table]
    hinged = [(measure, motion) for measure, motion in isolated if measure.sort != NO_HINGE]
    alike = Counter(measure.sort for measure, _ in hinged)
    named = []
    for (sort, place, _), motion in hinged:
        name = sort if alike[sort] == 1 and sort != "joint" else f"{sort} {place}"
        driven = _driven(hand, hand.settled(motion))
        named.append(NamedMechanism(driven.statics, driven.motion, driven.yields, driven.rates, name, sort))
    named.sort(key=lambda mechanism: SORTS.index(mechanism.sort))
    sections = hand.count - (len(isolated) - len(hinged))
    return Independent(tuple(named), sections, redundancy=sections - len(named))


def _driven(hand: HandFrame, motion: Array) -> Mechanism:
    """The mechanism of a motion or of its reverse, whichever the loads do work in."""
    forward = hand.weakest(motion)
    scaled, permanent = (forward.load_work @ loads for loads in hand.statics.split(hand.statics.mean_loads))
    chosen = hand.weakest(-motion) if (scaled or permanent) < 0 else forward
    return Mechanism.of(chosen.statics, chosen.motion, chosen.yields, chosen.rates)


def _measures(hand: HandFrame) -> Iterator[Measure]:
    """The measures, in the order in which they are isolated: one that the earlier ones fix gets no mechanism."""
    statics = hand.statics
    basis = hand.independent
    geometry = statics.geometry
    members = list(statics.frame.members.values())
    labels = [section_of(statics, s.member, s.t, s.resultant != AXIAL, s.beyond)[0].label for s in hand.sections]
    bends = hand.resultant != AXIAL
    at_end = hand.t % 1 == 0
    pinned = bends & at_end & geometry.released[hand.member, hand.t.astype(int)]
    in_bars = np.array([members[k].is_bar for k in hand.member])
    settled = np.array([hand.settled(motion) for motion in basis]).reshape(basis.shape)

    def of_sections(sort: str, chosen: Array) -> Iterator[Measure]:
        for k in np.flatnonzero(chosen):
            yield Measure(sort, labels[k].removesuffix(" (axial)"), settled[:, k])

    yield from of_sections(NO_HINGE, pinned)
    yield from (Measure(NO_HINGE, "", basis[:, ends[-1]]) for ends in hand.joints.values())
    yield from of_sections("beam", bends & ~at_end)
    runs = straight_runs(statics)
    run_of = {k: number for number, run in enumerate(runs) for k in run}
    for node, ends in hand.joints.items():
        if len(ends) == 2 and run_of[hand.member[ends[0]]] == run_of[hand.member[ends[1]]]:
            yield Measure("beam", geometry.nodes[node], settled[:, ends[0]])
    yield from of_sections("axial", ~bends & ~in_bars)
    yield from _chord_measures(hand, [run for run in runs if not members[run[0]].is_bar])
    for node, name in enumerate(geometry.nodes):
        if (column := hand.rotation_column(node)) is not None and node not in hand.joints:
            yield Measure("joint", name, basis[:, column])
    yield from of_sections("axial", in_bars)
    yield from of_sections("beam", bends)  # what is left has a real pin within a span


def _chord_measures(hand: HandFrame, runs: list[list[int]]) -> list[Measure]:
    """The rotation of each straight run: sloping ones first, then level ones, and then columns from the ground up."""
    geometry = hand.statics.geometry
    form = hand.form
    nodal = hand.independent[:, hand.count :] * form.row_scale[: form.equations] * form.unit
    chords = (geometry.chord_matrix() @ nodal[:, : geometry.freedoms.shape[1]].T).T
    has_columns = (np.abs(geometry.tangents[:, 0]) < STRAIGHT).any()
    measures = []
    for run in sorted(runs, key=lambda run: geometry.points[geometry.ends[run], 1].min()):
        across, rise = np.abs(geometry.tangents[run[0]])
        if rise < STRAIGHT:
            sort = "panel" if has_columns else "beam"
        else:
            sort = "sway" if across < LEANING * rise else "gable"
        turn = chords[:, run] @ geometry.lengths[run] / geometry.lengths[run].sum()
        measures.append(Measure(sort, geometry.members[run[0]], np.where(np.abs(turn) > TINY, turn, 0.0)))
    return sorted(measures, key=lambda measure: ("gable", "panel", "beam", "sway").index(measure.sort))
