"""The ways to reach mechanisms under one load combination. `Search` adds the budget and the ranking."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from limitanalysis.criteria.collapse.neighbours import Neighbours
from limitanalysis.criteria.collapse.plastic_collapse import Case
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.kinematics.compact_procedure import CompactProcedure, Reading
from limitanalysis.plastic.kinematics.motions import Kinematics
from limitanalysis.plastic.lp.program import Aim, Program, Vertex
from limitanalysis.plastic.lp.substructure import Patches
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.likely import LikelyMechanism
from reliability.arrays import Array

from .store import SLID, MechanismStore, Origin

FURTHEST = 20  # standard deviations: beyond, some distributions overflow
WORST = 6
MAX_SLIDES = 30
SETTLED = 5e-8  # in beta: the slides stop when the next promises less


def usable(u: Array) -> Array:
    """A mechanism that cannot form has no design point; the medians then stand in."""
    return np.clip(np.where(np.isnan(u), 0.0, u), -FURTHEST, FURTHEST)


class Explorer:
    def __init__(self, case: Case, finds: MechanismStore, lp_count: Callable[[], int]) -> None:
        self.case = case
        self.statics = case.statics
        self.randomness = case.randomness
        self.finds = finds
        self.program = case.program()
        self._lp_count = lp_count
        self._narrow: Program | None = None
        self._other_solves = 0
        self._sums_seen: set[bytes] = set()

    @property
    def solves(self) -> int:
        return self._other_solves + self.program.solves + (self._narrow.solves if self._narrow else 0)

    @cached_property
    def kinematics(self) -> Kinematics:
        return Kinematics(self.case.form)

    @cached_property
    def compact(self) -> CompactProcedure:
        return CompactProcedure(self.case.form)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self.case, self.finds)

    @cached_property
    def _patches(self) -> Patches:
        return Patches(self.case.form)

    @cached_property
    def _amplitudes_of(self) -> sparse.csr_array:
        return self.randomness.loads.T.tocsr()

    def first_sight(self, motion: Array) -> bool:
        """Whether this sum of independent mechanisms has hinges, with their senses, that no earlier one had."""
        senses = np.sign(motion[: self.kinematics.count]).astype(np.int8).tobytes()
        new = senses not in self._sums_seen
        self._sums_seen.add(senses)
        return new

    def values(self, u: Array | None) -> tuple[Array, Array]:
        """The strengths and amplitudes at a point, or at the means."""
        space = self.randomness.space
        return self.randomness.at(space.means if u is None else space.physical(usable(u)))

    def record(
        self, vertices: Sequence[Vertex], source: str, parent: LikelyMechanism | None = None
    ) -> list[LikelyMechanism]:
        """Those on which no load does work are left out."""
        origin = Origin(source, None if parent is None else parent.number, self._lp_count())
        return self.finds.add([v for v in vertices if v.mechanism.load_work.any()], self.randomness, origin)

    def weakest(self, strengths: Array, loads: Array, locked: Array | None = None) -> tuple[float, list[Vertex]]:
        """The load factor, and the mechanism unless nothing collapses."""
        factor = self.program.solve(strengths, loads, locked=locked)
        return factor, [self.program.vertex()] if factor < np.inf else []

    def read_tableau(self, u: Array | None) -> Reading:
        """Solve the same LP by the compact procedure, at a point or at the means."""
        self._other_solves += 1
        return self.compact.read(*self.values(u))

    def local_failure(self, variable: int, u: Array) -> tuple[float, list[Vertex]]:
        """The same for the part of the frame around a variable's loads, if that part fails at u."""
        if (members := self._patches.around(self._amplitudes_of[[1 + variable]].indices)) is None:
            return np.inf, []
        self._other_solves += 1
        factor, vertex = self._patches.weakest(members, *self.values(u))
        return factor, [vertex] if vertex and factor < 1 else []

    def _with_own_hinges(self, mechanism: LikelyMechanism, aim: Aim) -> Vertex | None:
        """The weakest mechanism at its design point, of those that have no other hinges.

        These LPs resemble each other and no others, so they have a warm program to themselves.
        """
        self._narrow = self._narrow or self.case.program()
        # One that cannot form as it is may yet form with its hinges elsewhere, where every variable is at its worst.
        u = mechanism.u if len(mechanism.points) else -WORST * np.sign(mechanism.row[1:])
        factor = self._narrow.solve(*self.values(u), locked=~self.statics.sites.alike(mechanism.sides), aim=aim)
        return self._narrow.vertex() if factor < np.inf else None

    def neighbours(self, mechanism: LikelyMechanism, below: float) -> list[LikelyMechanism]:
        def stresses() -> Array:
            collapses = self.program.solve(*self.values(mechanism.u)) < np.inf
            return self.program.stresses() if collapses else np.zeros(self.case.form.stresses)

        basis = self.finds.bases[mechanism.number]
        if basis is None and (on_stations := self._with_own_hinges(mechanism, Aim.STATIONS)):
            basis = on_stations.basis
        if basis is None:
            return []
        return self.record(
            list(self._neighbours.of(mechanism, usable(mechanism.u), basis, stresses, below)), "neighbour", mechanism
        )

    def reverse(self, mechanism: LikelyMechanism) -> list[LikelyMechanism]:
        yields = mechanism.yields
        if yields.station.any() or (yields.lower == NONE).any():
            return []
        backwards = Mechanism.of(self.statics, -mechanism.motion, yields, -mechanism.rates)
        return self.record([Vertex(backwards, self.finds.bases[mechanism.number])], "reversed", mechanism)

    def place(self, mechanism: LikelyMechanism) -> None:
        """Move the hinges inside spans to where beta is least.

        The best positions at the design point give a mechanism that fails there, so beta falls at each turn.
        """
        last_gain = 0.0
        for _ in range(MAX_SLIDES):
            self.finds.slid.add(mechanism.number)
            vertex = self._with_own_hinges(mechanism, Aim.PLACES)
            moved = next(iter(self.record([vertex] if vertex else [], SLID, mechanism)), mechanism)
            if vertex and vertex.mechanism.pattern != mechanism.pattern:  # a hinge closed on the way
                self.finds.replace(mechanism, moved)
                break
            gain = min(mechanism.beta - moved.beta, 1.0) if moved.beta < np.inf else 0.0
            if self.finds.leader(mechanism) is moved:
                mechanism = moved
            if mechanism is not moved or not gain**2 > SETTLED * max(gain, last_gain):
                break
            last_gain = gain
        self.finds.mark_placed(mechanism)
