"""The mechanisms one simplex pivot away: one hinge opens and another closes."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from reliability.arrays import Array

from ..mechanics.checks import NONE
from ..mechanics.program import Vertex
from ..mechanics.standard_form import LOAD, StandardForm
from .pool import Pool, place_key

MAX_OPENED = 400
MAX_KEPT = 60


class Neighbours:
    def __init__(self, form: StandardForm, pool: Pool) -> None:
        self.form, self.pool, checks = form, pool, form.statics.checks
        self._check_of = np.full(form.stresses + form.rows + 1, NONE)
        self._check_of[form.column] = np.arange(len(checks))
        self._rigid = np.flatnonzero(self._check_of[: form.stresses] == NONE)
        shape = (len(form.statics.strengths), len(checks))
        self._dissipation = [
            sparse.csr_array(
                (form.check_scale[side != NONE], (side[side != NONE], np.flatnonzero(side != NONE))), shape
            )
            for side in (checks.upper, checks.lower)
        ]
        self._work = form.B.T.tocsr()

    def of(self, own: frozenset[int], basis: Array, point: Array, stresses: Array | None) -> Iterator[Vertex]:
        """The most promising unknown neighbours of the pattern ``own``, judged at its design point.

        In a large frame, only the sections with the least slack under the ``stresses`` there are opened.
        """
        form, pool, statics = self.form, self.pool, self.form.statics
        x, slope, _ = pool.space.slopes(pool.space.correlated(point))
        strengths, loads = pool.randomness.at(x)
        upper, lower = statics.limits(strengths, loads)
        load = form.B @ loads
        solve = form.inverse_rows(basis, load / np.abs(load).max()) if load.any() else None
        opened = np.flatnonzero(self._check_of[basis] != NONE)
        if solve is None or not opened.size:
            return
        if opened.size > MAX_OPENED:
            value = statics.F @ loads + (0 if stresses is None else statics.G @ stresses)
            slack = np.minimum(upper - value, lower + value) * form.check_scale
            opened = opened[np.argsort(slack[self._check_of[basis[opened]]], kind="stable")[:MAX_OPENED]]
        motions = solve(np.append(np.flatnonzero(basis == LOAD), opened))
        motions /= np.abs(motions).max(axis=1, keepdims=True)
        d = form.deformations(motions)
        flows, tiny = d[:, form.column], 1e-9
        hinges = np.flatnonzero(np.abs(flows[0]) > tiny)
        if not hinges.size or np.abs(d[0, self._rigid]).max(initial=0) > 1e-7:
            return

        # Along each edge, in each direction, the hinge that closes first.
        closing = flows[1:, hinges] / flows[0, hinges] * (np.abs(flows[1:, hinges]) > tiny)
        edge = np.tile(np.arange(len(opened)), 2)
        closed = np.append(closing.argmin(axis=1), closing.argmax(axis=1))
        rate = closing[edge, closed]
        valid = (rate * np.repeat([-1, 1], len(opened)) > 0) & (
            np.abs(d[1 + edge][:, self._rigid]).max(axis=1, initial=0) < 1e-7
        )
        edge, closed, step = edge[valid], hinges[closed[valid]], -1 / rate[valid, None]
        flow = flows[0] + step * flows[1 + edge]
        flow[np.abs(flow) < tiny * np.maximum(1, np.abs(step))] = 0
        u = motions[0] + step * motions[1 + edge]
        valid = ~(((flow > 0) & np.isinf(upper)) | ((flow < 0) & np.isinf(lower))).any(axis=1) & flow.any(axis=1)

        dissipation = self._dissipation[0] @ np.maximum(flow, 0).T + self._dissipation[1] @ np.maximum(-flow, 0).T
        rows = pool.rows(dissipation.T, (self._work @ u.T).T)
        gradient = pool.space.pull_back(rows[:, 1:] * slope)
        promise = (rows[:, 0] + rows[:, 1:] @ x - gradient @ point) / np.maximum(
            np.linalg.norm(gradient, axis=1), 1e-300
        )
        checks, met, kept = statics.checks, {own}, 0
        for k in np.flatnonzero(valid)[np.argsort(promise[valid], kind="stable")]:
            moving = np.flatnonzero(flow[k])
            sides = 2 * checks.site[moving] + (flow[k, moving] < 0)
            pattern = frozenset(statics.hinge_of_side[sides].tolist())
            if pattern not in met and place_key(sides, checks.t[moving]) not in pool.seen:
                pivoted = basis.copy()
                pivoted[opened[edge[k]]] = form.column[closed[k]]
                yield Vertex(form.mechanism(u[k], form.deformations(u[k])), pivoted)
                if (kept := kept + 1) == MAX_KEPT:
                    return
            met.add(pattern)
