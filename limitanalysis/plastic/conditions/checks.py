"""Yield checks: the places and ways in which a member can yield."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from limitanalysis.assembly.cubics import TERMS, powers
from limitanalysis.assembly.dofs import AXIAL, MAJOR, Dofs
from limitanalysis.assembly.loading import NO_SEGMENT, Loading
from reliability.arrays import Array

from .sites import opposite

NONE = -1  # as a strength: there is no limit on that side


class Check(NamedTuple):
    """``-strength[lower] <= normal @ resultants(t) <= strength[upper]``, at the fraction t of a member's length.

    In a haunch each limit is a blend of that strength and the end's own.
    """

    member: int
    t: float
    normal: tuple[float, ...]
    upper: int = NONE
    lower: int = NONE
    segment: int = NO_SEGMENT  # whose free resultants add to those of the end forces
    side: int = NONE  # of its upper limit: see `sites`
    station: bool = False  # it lies under a spread load, and stands for the stretch around it
    haunch: int = NONE  # the end's strength
    blend: float = 0.0  # that strength's part in the limits
    blend_slope: float = 0.0  # how the blend changes with t
    axial_slope: float = 0.0  # how the normal's axial part does
    beyond: bool = False  # a point load makes its value jump at t, and it lies on the far side
    piece: int = 0  # how many such jumps lie before it, of those that a hinge cannot slide across


@dataclass(frozen=True, eq=False)
class Checks:
    """The fields of many a `Check`, as arrays."""

    member: Array
    t: Array
    normal: Array
    upper: Array
    lower: Array
    segment: Array
    side: Array
    station: Array
    haunch: Array
    blend: Array
    blend_slope: Array
    axial_slope: Array
    beyond: Array
    piece: Array

    @classmethod
    def of(cls, checks: Sequence[Check], dofs: Dofs) -> Checks:
        pattern = Check(0, 0.0, (0.0,) * dofs.resultants)  # gives each column its type, even with no checks
        return cls(*(np.array(column)[1:] for column in zip(pattern, *checks)))

    def __len__(self) -> int:
        return len(self.t)

    def __getitem__(self, rows: Any) -> Checks:
        return Checks(*[column[rows] for column in vars(self).values()])

    def __add__(self, other: Checks) -> Checks:
        return Checks(*map(np.concatenate, zip(vars(self).values(), vars(other).values())))

    @property
    def axial(self) -> Array:
        return self.normal[:, AXIAL]

    @property
    def bending(self) -> Array:
        """The normal's part about local z."""
        return self.normal[:, MAJOR]

    @property
    def turns(self) -> Array:
        """The rotation, about any axis, in a unit of each check's flow."""
        return np.abs(self.normal[:, MAJOR:]).max(axis=1)

    @property
    def at_end(self) -> Array:
        return self.t % 1 == 0

    def at(self, t: Array) -> Checks:
        """The same checks, slid along their segments."""
        normal, shift = self.normal.copy(), t - self.t
        normal[:, AXIAL] += self.axial_slope * shift
        return replace(self, t=t, normal=normal, blend=self.blend + self.blend_slope * shift)

    def facing(self, sign: Array) -> Checks:
        """The same conditions, written so that where the sign is negative the lower limit is the upper one."""
        flip = sign < 0
        return replace(
            self,
            normal=np.where(flip[:, None], 0.0 - self.normal, self.normal),
            upper=np.where(flip, self.lower, self.upper),
            lower=np.where(flip, self.upper, self.lower),
            side=np.where(flip, opposite(self.side), self.side),
            axial_slope=np.where(flip, -self.axial_slope, self.axial_slope),
        )

    def limits(self, strengths: Array) -> Array:
        """The upper limits in one row and the lower in another, all positive; infinite where there is none."""
        limits = np.append(strengths, np.inf)[[self.upper, self.lower]]
        if (rows := np.flatnonzero(self.haunch != NONE)).size:
            span, blend = limits[:, rows], self.blend[rows]
            limits[:, rows] = span + blend * (strengths[self.haunch[rows]] - np.where(np.isinf(span), 0, span))
        return limits

    def on_strengths(self, count: int) -> sparse.csr_array:
        """The upper limits as a matrix; a row is empty where there is none."""
        columns = np.column_stack([self.upper, self.haunch])
        values = np.column_stack([1 - self.blend, self.blend]) * (columns != NONE) * (self.upper != NONE)[:, None]
        return _rows_of(np.maximum(columns, 0), values, count)

    def stress_entries(self, dofs: Dofs) -> tuple[Array, Array]:
        """The stresses that each check reads, and their coefficients."""
        return dofs.stresses_of(self.member), dofs.reading(self.normal, self.t)

    def on_stresses(self, dofs: Dofs) -> sparse.csr_array:
        return _rows_of(*self.stress_entries(dofs), dofs.stress_count)

    def on_loads(self, loading: Loading) -> sparse.csr_array:
        """What each load amplitude adds to each check through the free resultants."""
        if not len(loading.segments):
            return sparse.csr_array((len(self), len(loading.sources)))
        return self._on_free(loading, self.free_weights()) @ loading.free

    def free_weights(self) -> Array:
        """Each check's share of its segment's free coefficients, by resultant and power."""
        return self.normal[:, :, None] * powers(self.t)[:, None, :]

    def load_cubics(self, loading: Loading) -> list[sparse.csr_array]:
        """`on_loads` for every t at once: a matrix for each power of t."""
        origin, matrices = self.at(0 * self.t), []
        for power in range(TERMS):
            weights = np.zeros((*self.normal.shape, TERMS))
            weights[:, :, power] = origin.normal
            if power:  # the free axial force is quadratic at most, so the product is still a cubic
                weights[:, AXIAL, power - 1] = self.axial_slope
            matrices.append(self._on_free(loading, weights) @ loading.free)
        return matrices

    def _on_free(self, loading: Loading, weights: Array) -> sparse.csr_array:
        columns = loading.rows(np.maximum(self.segment, 0)[:, None], np.arange(self.normal.shape[1]))
        return _rows_of(columns, weights * (self.segment != NO_SEGMENT)[:, None, None], loading.free.shape[0])

    def values(self, dofs: Dofs, free: Array, stresses: Array | None = None) -> Array:
        """Under the free resultants of `Loading.cubics`, and under these stresses too if there are any."""
        values, loaded = np.zeros(len(self)), self.segment != NO_SEGMENT
        values[loaded] = (self.free_weights()[loaded] * free[self.segment[loaded]]).sum(axis=(1, 2))
        if stresses is not None:
            columns, entries = self.stress_entries(dofs)
            values += np.vecdot(entries, stresses[columns])
        return values


def _rows_of(columns: Array, values: Array, width: int) -> sparse.csr_array:
    """A sparse matrix from the same number of entries for every row."""
    keep = values != 0
    starts = np.append(0, np.cumsum(keep.sum(axis=tuple(range(1, keep.ndim)))))
    return sparse.csr_array((values[keep], columns[keep], starts), (len(values), width))
