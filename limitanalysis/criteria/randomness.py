"""A frame's strengths and loads as functions of its random variables."""

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.model.members import Member
from frames.quantities import proportional
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array
from reliability.variables.expressions import Expression
from reliability.variables.nataf import Correlation, correlate
from reliability.variables.space import Space
from reliability.variables.variable import Variable


class Randomness:
    """Strengths and load amplitudes as linear functions of the variables: ``matrix @ [1, x]``."""

    def __init__(self, statics: Statics) -> None:
        for member in statics.frame.members.values():
            if not is_linear(member):
                raise ModelError(
                    f"member {member.name!r}: with an interaction, its moment and axial strengths must be multiples of "
                    "one variable (a yield stress), or the limit states are not linear"
                )
        strengths = [s.value for s in statics.strengths]
        used = {v for expression in [*strengths, *statics.amplitudes] for v in expression.terms}
        self.space = frame_space(statics.frame, {name: v for name, v in statics.frame.variables.items() if v in used})
        self.strengths = self.matrix(strengths)
        self.loads = self.matrix(statics.amplitudes)

    def matrix(self, expressions: Sequence[Expression]) -> sparse.csr_array:
        place = {v: k + 1 for k, v in enumerate(self.space.variables)}
        entries = [(row, place[v], c) for row, e in enumerate(expressions) for v, c in e.terms.items()]
        entries += [(row, 0, e.constant) for row, e in enumerate(expressions) if e.constant]
        rows, columns, values = np.array(entries).reshape(-1, 3).T
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (len(expressions), len(place) + 1))

    def scaled(self, strengths: Array | None = None, loads: Array | None = None) -> Self:
        """With a factor on each strength, or on each amplitude."""
        scaled = copy.copy(self)
        vars(scaled).pop("_transposed", None)
        if strengths is not None:
            scaled.strengths = (sparse.diags_array(strengths) @ self.strengths).tocsr()
        if loads is not None:
            scaled.loads = (sparse.diags_array(loads) @ self.loads).tocsr()
        return scaled

    def at(self, x: Array) -> tuple[Array, Array]:
        """Strengths, none below zero, and amplitudes at a point; for rows of points, one column each."""
        padded = np.concatenate([np.ones((1, *x.shape[:-1])), x.T])
        return np.maximum(self.strengths @ padded, 0), self.loads @ padded

    @cached_property
    def _transposed(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return self.strengths.T.tocsr(), self.loads.T.tocsr()

    def limit_states(self, dissipation: Array, load_work: Array) -> Array:
        """From the work terms of a mechanism, or of rows of them: the constant, then each variable's coefficient."""
        strengths, loads = self._transposed
        return (strengths @ dissipation.T - loads @ load_work.T).T

    @property
    def acting(self) -> Array:
        """Which variables take part in a load."""
        return np.diff(self._transposed[1].indptr)[1:] > 0

    def amplitudes_of(self, variable: int) -> Array:
        """The numbers of the amplitudes in which this variable takes part."""
        return self._transposed[1][[1 + variable]].indices


class Samples(NamedTuple):
    """Many points in single precision, with a column for each."""

    acting: Array  # the `acting_rows` of [1, x]
    strengths: Array

    def take(self, which: Array) -> "Samples":
        return Samples(self.acting.take(which, axis=1), self.strengths.take(which, axis=1))


def acting_rows(cases: Sequence[Randomness]) -> Array:
    """Of [1, x]: the first, and those that take part in a load of any case."""
    return np.union1d([0], np.concatenate([case.loads.indices for case in cases])).astype(int)


def correlated_pairs(frame: Frame) -> list[Correlation]:
    return [pair for group, rho in frame.correlations for pair in correlate(group, rho)]


def frame_space(frame: Frame, named: Mapping[str, Variable]) -> Space:
    """These variables of the frame, with their correlations."""
    if not named:
        raise ModelError(
            "no strength or load is a random variable, so there is no probability to find: "
            "give one a distribution, or use collapse"
        )
    if not any(variable.has_scatter for variable in named.values()):
        raise ModelError(
            "no variable has any scatter, so there is no probability to find: give one a std above 0, or use collapse"
        )
    try:
        return Space(named.values(), correlated_pairs(frame), list(named))
    except ValueError as error:
        raise ModelError(str(error)) from None


def is_linear(member: Member) -> bool:
    """Whether its yield conditions are linear in the variables."""
    if member.polygon is None:
        return True
    limits = [*member.axial_limits(), *(s for where in ("span", "start", "end") for s in member.moment_limits(where))]
    return all(proportional(limit, limits[0]) for limit in [*limits, member.mp_minor or limits[0]])
