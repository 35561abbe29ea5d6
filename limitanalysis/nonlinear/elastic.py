"""The elastic frame's response to loads, to imposed plastic flow and to P-delta couples.

A response is one vector: the stresses, then the members' chord rotations, then the nodal displacements.
Forces and displacements are solved for together, so a very stiff member does no harm.
"""

import numpy as np
import scipy
from scipy import sparse

from frames import ModelError
from limitanalysis.assembly.cubics import powers
from limitanalysis.assembly.dofs import AXIAL, END, MAJOR, START
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array


def stiffnesses(statics: Statics) -> tuple[Array, Array]:
    """EI, infinite for a bar, and EA of each member at the means."""
    values = []
    for m in statics.frame.members.values():
        if m.ea is None or (m.ei is None and not m.is_bar):
            missing = " and ".join(k for k in (("ea",) if m.is_bar else ("ei", "ea")) if getattr(m, k) is None)
            raise ModelError(f"member {m.name!r} has no {missing}: a pushover needs stiffnesses, or a section with e")
        values.append((np.inf if m.ei is None else m.ei.mean, m.ea.mean))
    ei, ea = np.array(values).T
    return ei, ea


class Elastic:
    def __init__(self, form: StandardForm, dependent: Array) -> None:
        self.form = form
        self.statics = form.statics
        geometry = form.statics.geometry
        self.ei, self.ea = stiffnesses(self.statics)
        self.members = count = len(self.ei)
        dofs = geometry.dofs
        bending = geometry.lengths / (6 * self.ei)
        self.axial = dofs.every(AXIAL)
        start = dofs.every(MAJOR, START)
        end = dofs.every(MAJOR, END)
        self.stresses = slice(dofs.stress_count)
        self.chords = slice(dofs.stress_count, dofs.stress_count + count)
        self.displacements = slice(self.chords.stop, None)
        rows = np.concatenate([self.axial, start, end, start, end])
        columns = np.concatenate([self.axial, start, end, end, start])
        values = np.concatenate([geometry.lengths / self.ea, 2 * bending, 2 * bending, bending, bending])
        self.flexibility = sparse.csr_array((values, (rows, columns)))

        self._rows = np.setdiff1d(np.arange(form.equations), dependent)
        scale = sparse.diags_array(form.stress_scale)
        flexibility = scale @ self.flexibility @ scale
        equilibrium = form.A[self._rows]
        self._softness = flexibility.max()
        system = sparse.block_array([[-flexibility / self._softness, equilibrium.T], [equilibrium, None]], format="csc")
        self._factor = scipy.sparse.linalg.splu(system)
        self._nodal = geometry.freedoms.copy()
        self._nodal.resize((dofs.displacement_count, form.equations))
        self._chords = geometry.chord_matrix()
        self._chords.resize((count, form.equations))
        self._outputs = sparse.vstack([self._chords, self._nodal], format="csr")[:, self._rows]

    def respond(self, imposed: Array, forces: Array | None = None) -> Array:
        """One response per column of imposed member deformations and of forces on the freedoms."""
        form = self.form
        n = self.form.stresses
        row_scale = form.row_scale[self._rows, None]
        right = np.zeros((n + len(self._rows), imposed.shape[1]))
        right[:n] = imposed * form.stress_scale[:, None] / self._softness
        if forces is not None:
            right[n:] = forces[self._rows] * row_scale
        solution = self._factor.solve(right)
        return np.vstack(
            [solution[:n] * form.stress_scale[:, None], self._outputs @ (solution[n:] * row_scale * self._softness)]
        )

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

    def to_couples(self) -> Array:
        """Responses to a unit of N * length * chord rotation in each member."""
        return self.respond(np.zeros((self.form.stresses, self.members)), -self._chords.T.toarray())

    def to_loads(self, amplitudes: Array) -> tuple[Array, float, Array]:
        """The response, the work of the loads on it, and each member's mean free axial force."""
        loading = self.statics.loading
        lengths = self.statics.geometry.lengths
        member = np.array([k for k, segments in loading.segments_of.items() for _ in segments], int)
        nodes, weights = np.polynomial.legendre.leggauss(4)
        width = np.diff(loading.segments, axis=1)
        t = loading.segments[:, :1] + width * (nodes + 1) / 2
        weights = width * weights / 2
        free = loading.cubics(amplitudes)
        moment, axial = ((free[:, resultant, None] * powers(t)).sum(axis=2) for resultant in (MAJOR, AXIAL))

        def mean(values: Array) -> Array:
            return np.bincount(member, (values * weights).sum(axis=1), self.members)

        bend = lengths / self.ei
        stretch = lengths / self.ea
        imposed = np.column_stack(
            [mean(axial) * stretch, mean(moment * (1 - t)) * bend, mean(moment * t) * bend]
        ).ravel()
        response = self.respond(imposed[:, None], (self.statics.P @ amplitudes)[:, None])[:, 0]
        stresses = response[self.stresses]
        work = (
            stresses @ (self.flexibility @ stresses + 2 * imposed) + mean(moment**2) @ bend + mean(axial**2) @ stretch
        )
        return response, float(work), mean(axial)
