"""The moves of the classic methods. They use the collapse LP's tableau and motions, so fit no other criterion."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from frames import ModelError
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.criterion import Criterion
from limitanalysis.plastic.kinematics.compact_procedure import CompactProcedure
from limitanalysis.plastic.kinematics.motions import Kinematics
from limitanalysis.plastic.kinematics.places import Place, mechanism_with_hinges
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.design_points import LikelyMechanism

from .record import SearchRecord


def plastic_collapse(case: Criterion) -> PlasticCollapse:
    if not isinstance(case, PlasticCollapse):
        raise ModelError("this search works on plastic collapse alone; use the full search")
    return case


class ClassicMoves(SearchRecord):
    """The part of `Search` that Ohi's procedure and the method of combining mechanisms use."""

    @cached_property
    def _procedures(self) -> dict[Criterion, CompactProcedure]:
        return {case: CompactProcedure(plastic_collapse(case).form) for case in self.cases}

    @cached_property
    def _kinematics(self) -> dict[Criterion, Kinematics]:
        return {case: Kinematics(plastic_collapse(case).form) for case in self.cases}

    @cached_property
    def _sums_seen(self) -> set[tuple[Criterion, bytes]]:
        return set()

    def simplex_path(self, u: Any, *, parent: LikelyMechanism | None = None) -> list[LikelyMechanism]:
        """Follow the primal simplex method, from a frame without stress to its collapse.

        Args:
            u: A point in standard normal space, or None for the means.
            parent: The mechanism that led here. Only its load combination is solved.

        Returns:
            The last mechanisms that it passes.
        """
        x = self._values(u)
        met = []
        for case in self._cases_for(parent):
            self._spend(1)
            path = self._procedures[case].read(*case.randomness.at(x)).path
            met += self.store.add_mechanisms(path, "simplex path", parent)
        return met

    def compact_procedure(self, u: Any, *, parent: LikelyMechanism | None = None) -> list[LikelyMechanism]:
        """Follow the same path, and read every row of its final tableau too. It counts as one LP.

        Args:
            u: A point in standard normal space, or None for the means.
            parent: The mechanism that led here. Only its load combination is solved.

        Returns:
            The mechanisms of the path, and then those of the rows.
        """
        x = self._values(u)
        met = []
        for case in self._cases_for(parent):
            self._spend()
            case.solves += 1
            reading = self._procedures[case].read(*case.randomness.at(x))
            met += self.store.add_mechanisms(reading.path, "simplex path", parent)
            met += self.store.add_mechanisms(reading.rows, "final tableau", parent)
        return met

    def independent_mechanisms(self) -> list[Mechanism]:
        """The beam, sway and joint mechanisms, of which every motion is a sum.

        Returns:
            Each in one sense. Both senses are recorded.
        """
        mechanisms = []
        for case in self.cases:
            self._spend(1)
            kinematics = self._kinematics[case]
            forwards = [kinematics.mechanism(motion) for motion in kinematics.independent]
            backwards = [kinematics.mechanism(-motion) for motion in kinematics.independent]
            simple = [m for m in forwards + backwards if kinematics.has_one_freedom(kinematics.motion(m))]
            self.store.add_mechanisms(simple, "independent")
            mechanisms += forwards
        return mechanisms

    def combine(self, mechanism: LikelyMechanism, others: Iterable[Mechanism]) -> list[LikelyMechanism]:
        """Add to a mechanism each multiple of each other one that closes a hinge they share.

        Args:
            mechanism: One that this search has met.
            others: Those to add.

        Returns:
            The sums that have one degree of freedom.
        """
        case = self._case_of(mechanism)
        kinematics = self._kinematics[case]
        motion = kinematics.motion(mechanism)
        partners = [kinematics.motion(other) for other in others if other.combination == mechanism.combination]
        new = []
        for partner in partners:
            for total in kinematics.sums(motion, partner):
                senses = np.sign(total[: kinematics.count]).astype(np.int8).tobytes()
                if (case, senses) not in self._sums_seen:
                    self._sums_seen.add((case, senses))
                    new.append(total)
        self._spend(max(len(new), 1))
        sums = [kinematics.mechanism(total) for total in new if kinematics.has_one_freedom(total)]
        return self.store.add_mechanisms(sums, "combination", mechanism)

    def start_from(self, starts: Iterable[Mechanism | Sequence[Place]]) -> None:
        """Record mechanisms to search from.

        Args:
            starts: Mechanisms, or lists of their hinges as (member, position).
        """
        for start in [starts] if isinstance(starts, Mechanism) else starts:
            for case in self.cases:
                program = plastic_collapse(case).program
                before = program.solves
                mechanism = mechanism_with_hinges(program, start)
                case.solves += program.solves - before  # it may have to try several loads
                self.store.add_mechanisms([mechanism], "given")
