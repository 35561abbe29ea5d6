"""The elastic responses that a pushover adds up: to loads, to plastic flow and to P-delta couples.

A response is one vector: the stresses, then the members' chord rotations, then the nodal displacements.
"""

import numpy as np
from scipy import sparse

from limitanalysis.assembly.dofs import AXIAL, MAJOR
from limitanalysis.elastic.flexibility import Flexibility, stiffnesses
from limitanalysis.elastic.solver import ElasticSolver
from limitanalysis.plastic.lp.standard_form import StandardForm
from reliability.arrays import Array

PERMANENT, SCALED = 0, 1


class Elastic:
    """``stresses``, ``axial``, ``chords`` and ``displacements`` pick those parts of a response.

    ``loads`` has a row of amplitudes for the PERMANENT loads and one for the SCALED. ``responses``, ``works`` and
    ``free_axial`` are per unit of each.
    """

    def __init__(self, form: StandardForm, held: Array) -> None:
        self.form = form
        self.statics = statics = form.statics
        dofs = statics.dofs
        stiffness = stiffnesses(statics)
        stays_straight = [member.ei is None for member in statics.frame.members.values()]  # a bar may have none
        stiffness[stays_straight, MAJOR] = np.inf
        self.flexibility = Flexibility(statics, stiffness)
        self._solver = ElasticSolver(statics, self.flexibility.matrix, held, reused=True)

        self.stresses = slice(dofs.stress_count)
        self.axial = dofs.every(AXIAL)
        self.chords = slice(dofs.stress_count, dofs.stress_count + dofs.members)
        self.displacements = slice(self.chords.stop, None)
        self._of_motion = sparse.vstack([statics.geometry.chord_matrix(), statics.geometry.freedoms], format="csr")
        self._of_motion.resize((self._of_motion.shape[0], form.equations))

        scaled, permanent = statics.split(statics.mean_loads)
        self.loads = np.array([permanent, scaled])
        self.responses = np.array([self._to_loads(part) for part in self.loads])
        self.works = np.array(list(map(self.flexibility.work, self.responses[:, self.stresses], self.loads)))
        self.free_axial = np.array([self.flexibility.mean_free_axial(part) for part in self.loads])

    def _respond(self, forces: Array, imposed: Array) -> Array:
        stresses, motion = self._solver.solve(forces, imposed)
        return np.concatenate([stresses.T, self._of_motion @ motion.T])

    def _to_loads(self, amplitudes: Array) -> Array:
        return self._respond(self.statics.P @ amplitudes, self.flexibility.load_deformations(amplitudes))

    def to_flow(self, deformations: Array) -> Array:
        return self._respond(np.zeros(self.form.equations), deformations)

    def to_couples(self) -> Array:
        """A column for each member: the response to a unit of its N * length * chord rotation."""
        dofs = self.statics.dofs
        return self._respond(-self._of_motion[: dofs.members].toarray(), np.zeros((dofs.members, dofs.stress_count)))

    def gross_force(self, amplitudes: Array) -> float:
        """The sum of the loads' sizes, whatever their directions; a moment counts as a force across the frame."""
        sizes = self.statics.dofs.by_node(abs(self.statics.loading.nodal) @ np.abs(amplitudes))
        return float(sizes[:, :2].sum() + sizes[:, 2].sum() / self.statics.geometry.size)

    def sway_chords(self, amplitudes: Array) -> Array:
        """The chord rotations when the whole frame leans by a radian, the way in which these loads push it."""
        statics = self.statics
        push = statics.dofs.by_node(statics.loading.nodal @ amplitudes)[:, 0].sum()
        displacements = np.zeros((statics.dofs.nodes, 3))
        displacements[:, 0] = np.copysign(1, push) * statics.geometry.points[:, 1]
        return statics.geometry.chord_rotations(displacements)
