"""The collapse LP of a small part of a large frame, with the rest held still.

Any motion of the part is a motion of the frame, so its mechanisms are true ones, at a cost that does not grow.
"""

import numpy as np

from limitanalysis.plastic.mechanisms.mechanism import Vertex
from reliability.arrays import Array

from .solver import Solver, unit_load
from .standard_form import LOAD, StandardForm, release_equations

MAX_MEMBERS = 24  # of a substructure, which keeps its LP cheap


class Substructures:
    """Picks the members `around` some loads, and finds the `weakest` mechanism within them."""

    def __init__(self, form: StandardForm) -> None:
        self.form = form
        self._members_at: list[list[int]] = [[] for _ in form.statics.geometry.nodes]
        for member, ends in enumerate(form.statics.geometry.ends.tolist()):
            for node in ends:
                self._members_at[node].append(member)
        self._entries_in_row = np.diff(form.A.indptr)

    def around(self, amplitudes: Array) -> list[int] | None:
        """The members that these amplitudes load, on to the next joints, and those that meet them there."""
        geometry = self.form.statics.geometry
        members = set()
        for k in amplitudes:
            load = self.form.statics.loading.sources[k].load
            if load.member:
                members.add(geometry.member_index[load.member])
            else:
                members.update(self._members_at[geometry.node_index[load.target]])
        while len(members) <= MAX_MEMBERS:
            meeting = [self._members_at[node] for node in geometry.ends[list(members)].ravel()]
            onward = {k for pair in meeting if len(pair) == 2 for k in pair} - members  # two members make no joint
            if not onward:
                members.update(*meeting)
                break
            members |= onward
        return sorted(members) if 0 < len(members) <= MAX_MEMBERS else None

    def weakest(self, members: list[int], strengths: Array, loads: Array) -> tuple[float, Vertex | None]:
        """The load factor and the mechanism, if only nodes that no other member reaches may move."""
        form = self.form
        statics = form.statics
        columns = statics.dofs.stresses_of(np.array(members)).ravel()
        transposed = form.A_transposed[columns]
        entries = np.bincount(transposed.indices, minlength=form.rows)
        rows = np.flatnonzero((entries == self._entries_in_row) & (entries > 0))  # those that read no other member
        load = (form.B @ loads)[rows]
        if not load.any():
            return np.inf, None
        load, size = unit_load(load)
        unknowns = np.append(columns, form.stresses + rows)
        bounds = form.bounds(statics.limits(strengths, statics.bulging(loads)))
        solver = Solver(transposed[:, rows])
        solver.pose(load, bounds[:, unknowns])
        factor = solver.run() / size
        if factor == np.inf:
            return factor, None

        def inverse_row(position: int) -> Array:
            return np.bincount(rows, solver.inverse_row(position), form.rows)

        # The part's motion and basis, in the numbering of the whole frame.
        motion = np.bincount(rows, solver.duals(), form.rows)
        basis = np.where(solver.basis() == LOAD, LOAD, unknowns[solver.basis()])
        motion = release_equations(motion, basis, form.held_equations(basis), inverse_row, form.deformations)
        return factor, Vertex(form.mechanism(motion), None)
