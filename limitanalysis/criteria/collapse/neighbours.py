"""The mechanisms one simplex pivot away: one hinge opens and another closes."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from limitanalysis.criteria.criterion import IsNew
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.conditions.sites import opposite
from limitanalysis.plastic.lp.standard_form import LEAST_PIVOT, LOAD, TINY, StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism, Vertex
from reliability.arrays import Array

MAX_OPENED = 150  # checks tried; in a larger frame, those with the least slack
MAX_KEPT = 40
FLAT = 1e-100  # stands for the gradient of a limit state without variables: any strength over it is still finite


class Edges(NamedTuple):
    """One row for each neighbour: its motion and flows, and the checks that the pivot opens and closes."""

    motion: Array
    flow: Array
    position: Array  # in the basis, of the check that opens
    closed: Array
    basis: Array  # the parent's
    limits: Array  # of the checks


class Neighbours:
    def __init__(self, form: StandardForm, randomness: Randomness) -> None:
        self.form = form
        self.randomness = randomness
        checks = form.statics.checks
        self._check_of = np.full(form.stresses + form.rows + 1, NONE)
        self._check_of[form.column] = np.arange(len(checks))
        self._rigid = np.flatnonzero(self._check_of[: form.stresses] == NONE)
        self._dissipation = [
            (sparse.diags_array(form.check_scale) @ side.on_strengths(len(form.statics.strengths))).T.tocsr()
            for side in (checks, checks.opposites())
        ]
        self._work = form.B.T.tocsr()

    def edges(self, basis: Array, x: Array, stresses: Callable[[], Array]) -> Edges | None:
        """Open each check in each sense, and go on until the first hinge of the basis's own mechanism closes."""
        form = self.form
        statics = form.statics
        strengths, loads = self.randomness.at(x)
        limits = statics.limits(strengths, statics.bulging(loads))
        positions = np.flatnonzero(self._check_of[basis] != NONE)
        if positions.size > MAX_OPENED:
            value = statics.F @ loads + statics.G @ stresses()
            slack = np.minimum(limits[0] - value, limits[1] + value) * form.check_scale
            positions = positions[np.argsort(slack[self._check_of[basis[positions]]], kind="stable")[:MAX_OPENED]]

        load = form.B @ loads
        solve = form.inverse_rows(basis, load / np.abs(load).max()) if load.any() and positions.size else None
        if solve is None:
            return None
        motions = solve(np.append(np.flatnonzero(basis == LOAD), positions))
        motions /= np.abs(motions).max(axis=1, keepdims=True)
        deformations = form.deformations(motions)
        flows = deformations[:, form.column]
        compatible = np.abs(deformations[:, self._rigid]).max(axis=1, initial=0) < LEAST_PIVOT
        hinges = np.flatnonzero(np.abs(flows[0]) > TINY)
        if not hinges.size or not compatible[0]:
            return None

        # The ratio test of the simplex method, in both senses.
        closing = flows[1:, hinges] / flows[0, hinges] * (np.abs(flows[1:, hinges]) > TINY)
        edge = np.tile(np.arange(len(positions)), 2)
        sense = np.repeat([-1, 1], len(positions))
        first = np.append(closing.argmin(axis=1), closing.argmax(axis=1))
        ends = (closing[edge, first] * sense > 0) & compatible[1:][edge]
        edge = edge[ends]
        first = first[ends]
        step = -1 / closing[edge, first, None]
        flow = flows[0] + step * flows[1:][edge]
        flow[np.abs(flow) < TINY * np.maximum(1, np.abs(step))] = 0
        return Edges(motions[0] + step * motions[1:][edge], flow, positions[edge], hinges[first], basis, limits)

    def best(self, edges: Edges, parent: Mechanism, beta: float, u: Array, below: float, is_new: IsNew) -> list[Vertex]:
        """The new neighbours that promise the least beta, as seen from the parent's design point."""
        form = self.form
        upper, lower = edges.limits
        unlimited = ((edges.flow > 0) & np.isinf(upper)) | ((edges.flow < 0) & np.isinf(lower))
        promise = np.where(unlimited.any(axis=1) | ~edges.flow.any(axis=1), np.inf, self._promise(edges, u))
        parents_hinges = frozenset(parent.hinge_labels.tolist())
        met = set()
        vertices = []
        for k in np.argsort(promise, kind="stable")[: (promise < below).sum()]:
            moving = np.flatnonzero(edges.flow[k])
            checks = form.statics.checks[moving]
            sides = np.where(edges.flow[k, moving] < 0, opposite(checks.side), checks.side)
            hinges = frozenset(form.statics.sites.labels(sides, checks.piece).tolist())
            no_better = hinges == parents_hinges and promise[k] > beta
            if hinges not in met and not no_better and is_new(replace(checks, side=sides)):
                pivoted = edges.basis.copy()
                pivoted[edges.position[k]] = form.column[edges.closed[k]]
                vertices.append(Vertex(form.mechanism(edges.motion[k]), pivoted))
                if len(vertices) == MAX_KEPT:
                    break
            met.add(hinges)
        return vertices

    def _promise(self, edges: Edges, point: Array) -> Array:
        """The index of each limit state, linearised at the point."""
        space = self.randomness.space
        at_upper, at_lower = self._dissipation
        dissipation = at_upper @ np.maximum(edges.flow, 0).T + at_lower @ np.maximum(-edges.flow, 0).T
        rows = self.randomness.limit_states(dissipation.T, (self._work @ edges.motion.T).T)
        x, slope, _ = space.slopes(space.correlated(point))
        gradient = space.pull_back(rows[:, 1:] * slope)
        return (rows[:, 0] + rows[:, 1:] @ x - gradient @ point) / np.maximum(np.linalg.norm(gradient, axis=1), FLAT)
