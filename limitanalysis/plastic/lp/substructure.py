"""The collapse LP of a small part of a large frame, with the rest held still.

Any motion of the part is a motion of the frame, so its mechanisms are true ones, at a cost that does not grow.
"""

import numpy as np
from scipy import sparse

from reliability.arrays import Array

from .program import NEGLIGIBLE_LOAD, Vertex
from .solver import Solver
from .standard_form import LOAD, StandardForm

MAX_MEMBERS = 24


class Patches:
    def __init__(self, form: StandardForm) -> None:
        self.form = form
        self.statics = form.statics
        geometry = form.statics.geometry
        self._members_at: list[list[int]] = [[] for _ in geometry.nodes]
        for member, ends in enumerate(geometry.ends.tolist()):
            for node in ends:
                self._members_at[node].append(member)
        self._entries = np.diff(form.A.indptr)

    def around(self, amplitudes: Array) -> list[int] | None:
        """The members that these amplitudes load, on to the next joints, and those that meet them there."""
        geometry = self.statics.geometry
        members = set[int]()
        for load, _ in map(self.statics.loading.sources.__getitem__, amplitudes):
            members.update(
                [geometry.member_index[load.member]]
                if load.member
                else self._members_at[geometry.node_index[load.target]]
            )
        while len(members) <= MAX_MEMBERS:
            meeting = [self._members_at[node] for node in geometry.ends[list(members)].ravel()]
            if not (onward := {k for here in meeting if len(here) == 2 for k in here} - members):
                members.update(*meeting)
                break
            members |= onward
        return sorted(members) if 0 < len(members) <= MAX_MEMBERS else None

    def weakest(self, members: list[int], strengths: Array, loads: Array) -> tuple[float, Vertex | None]:
        """The load factor and the mechanism, if only nodes that no other member reaches may move."""
        form = self.form
        statics = self.statics
        columns = statics.dofs.stresses_of(np.array(members)).ravel()
        transposed = form.A_transposed[columns]
        rows = np.flatnonzero(
            (np.bincount(transposed.indices, minlength=form.rows) == self._entries) & (self._entries > 0)
        )
        load = (form.B @ loads)[rows]
        if not load.any():
            return np.inf, None
        size = np.abs(load).max()
        own = np.append(columns, form.stresses + rows)
        solver = Solver(sparse.csr_array(transposed[:, rows]))
        bounds = form.bounds(statics.limits(strengths, statics.bulging(loads)))
        solver.pose(np.where(np.abs(load) < NEGLIGIBLE_LOAD * size, 0, load / size), bounds[:, own])
        if (factor := solver.run() / size) == np.inf:
            return factor, None

        def whole(motion: Array) -> Array:
            return np.bincount(rows, motion, form.rows)

        basis = np.where(solver.basis() == LOAD, LOAD, own[solver.basis()])
        u = form.purify(
            whole(solver.duals()),
            basis,
            form.held_equations(basis),
            lambda k: whole(solver.inverse_row(k)),
            form.deformations,
        )
        return factor, Vertex(form.mechanism(u, form.deformations(u)), None)
