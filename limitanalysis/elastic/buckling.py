"""The elastic critical load factor of a planar frame, by linear buckling analysis.

The unknowns are the frame's freedoms and, for each member, further Legendre terms of its curvature. Those leave
its ends as they are, so one element per member is enough, with an error below 0.1%.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.polynomial import legendre
from scipy import sparse

from frames.errors import listing
from limitanalysis.assembly.cubics import powers
from limitanalysis.assembly.diagrams import diagrams
from limitanalysis.assembly.dofs import AXIAL, END, MAJOR, START
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

TERMS = 7  # of each member's curvature; the first two follow from its end rotations
MAX_DENSE = 400  # unknowns; up to here numpy's own solvers will do, which spares a small frame a slow import
FIRST_ORDER_FROM = 10  # the critical over the plastic factor: below, second-order effects take over a tenth
SAME_FORCES = 1e-6  # of the largest: axial forces that differ by less buckle the frame alike
SLACK = 1e-6  # of its stiffness, for a one-way bar that is strained the other way


class Buckling(NamedTuple):
    """``critical_factor`` is on the scaled loads. ``ratio`` is the factor on all loads at collapse that buckles it,
    with the elastic axial forces or with those at collapse, whichever is less."""

    critical_factor: float
    ratio: float
    merchant_rankine: float
    members: tuple[str, ...]  # those that drive it


def has_stiffnesses(statics: Statics) -> bool:
    members = statics.frame.members.values()
    return statics.dofs.dimensions == 2 and all(m.ea is not None and (m.ei is not None or m.is_bar) for m in members)


def buckling(statics: Statics, load_factor: float, stresses: Array) -> Buckling:
    """``stresses`` are those at collapse. The frame must have its stiffnesses."""
    scaled, permanent = statics.split(statics.mean_loads)
    model = _Model(statics, permanent + load_factor * scaled)
    held = model.softening(permanent)
    rising = model.softening(scaled)
    ratio, mode = _first_mode(model.stiffness, model.matrix(held + load_factor * rising))
    critical = ratio * load_factor
    if permanent.any():
        stable = _first_mode(model.stiffness, model.matrix(held))[0] > 1
        critical = _first_mode(model.stiffness - model.matrix(held), model.matrix(rising))[0] if stable else 0.0

    # Yield moves force from one member to another, so the forces at collapse may buckle it sooner.
    softening = held + load_factor * rising
    at_collapse = model.softening_by(stresses, permanent + load_factor * scaled)
    if not np.allclose(at_collapse, softening, rtol=0, atol=SAME_FORCES * np.abs(softening).max()):
        plastic_ratio, plastic_mode = _first_mode(model.stiffness, model.matrix(at_collapse))
        if plastic_ratio < ratio:
            ratio = plastic_ratio
            mode = plastic_mode
            softening = at_collapse
    energy = np.bincount(model.member, softening * (model.slopes @ mode) ** 2)
    driving = np.argsort(-energy, kind="stable")[: (energy > 0.3 * energy.max()).sum() if ratio < np.inf else 0]
    estimate = min(load_factor / (1 + 1 / ratio), critical)
    return Buckling(critical, ratio, estimate, tuple(statics.geometry.members[k] for k in driving))


class _Model:
    """Sampled at Gauss points along every stretch of every member."""

    def __init__(self, statics: Statics, loads: Array) -> None:
        self.statics = statics
        geometry = statics.geometry
        dofs = statics.dofs
        members = statics.frame.members.values()
        lengths = geometry.lengths
        count = dofs.members
        self.ea = np.array([m.ea.mean for m in members])  # type: ignore[union-attr]
        bends = np.array([m.ei is not None for m in members])
        ei = np.array([m.ei.mean if m.ei else ea * length**2 for m, ea, length in zip(members, self.ea, lengths)])
        stretches = diagrams(statics, np.zeros(dofs.stress_count), loads)
        nodes, weights = legendre.leggauss(TERMS + 1)
        first = stretches.ranges[:, :1]
        width = np.diff(stretches.ranges, axis=1)
        self.t = first + width * (nodes + 1) / 2
        self.member = stretches.member.repeat(len(nodes))
        self.weights = (width * weights / 2).ravel() * lengths[self.member]
        x = 2 * self.t.ravel() - 1

        # The strains of each member: its extension, and its length times each term of its curvature.
        deformations = statics.H.T.tocsr()
        equations = statics.H.shape[0]
        start, end = (deformations[dofs.every(MAJOR, e)] for e in (START, END))
        own = sparse.eye_array((TERMS - 2) * count)
        self.strains = sparse.block_diag(
            [sparse.vstack([deformations[dofs.every(AXIAL)], start + end, 3 * (end - start)]), own], format="csr"
        )
        self.bending = np.concatenate([ei / lengths / (2 * k + 1) for k in range(TERMS)])
        self._shapes = legendre.legvander(x, TERMS - 1) * bends[self.member, None]
        turns = legendre.legval(x, legendre.legint(np.eye(TERMS), lbnd=-1, scl=0.5)).T + [
            -0.5,
            1 / 6,
            *[0] * (TERMS - 2),
        ]
        rows = np.arange(len(x)).repeat(TERMS)
        columns = (count * (1 + np.arange(TERMS)) + self.member[:, None]).ravel()
        curved = sparse.csr_array(
            ((turns * bends[self.member, None]).ravel(), (rows, columns)), (len(x), len(self.bending) + count)
        )
        chords = geometry.chord_matrix()
        chords.resize((count, equations + own.shape[0]))
        self.slopes = curved @ self.strains + chords[self.member]

        ties = np.array([m.np is not None and m.axial_limits()[1].mean == 0 for m in members])
        props = np.array([m.np is not None and m.axial_limits()[0].mean == 0 for m in members])
        self.axial = self.ea / lengths
        self.stiffness = self._stiffness()
        for _ in range(5 if ties.any() or props.any() else 0):
            extension = self._displacements(loads)[:count]
            slack = (ties & (extension < 0)) | (props & (extension > 0))
            self.axial = np.where(slack, SLACK, 1) * self.ea / lengths
            self.stiffness = self._stiffness()

    def _stiffness(self) -> Any:
        matrix = self.strains.T @ sparse.diags_array(np.append(self.axial, self.bending)) @ self.strains
        diagonal = matrix.diagonal()
        return (
            matrix + sparse.diags_array(1e-13 * np.where(diagonal > 0, diagonal, diagonal.max()))
        ).tocsc()  # holds free motions

    def _free(self, loads: Array) -> Array:
        cubics = diagrams(self.statics, np.zeros(self.statics.dofs.stress_count), loads).cubics
        return np.einsum("srp,sgp->rsg", cubics, powers(self.t)).reshape(2, -1)

    def _means(self, values: Array) -> Array:
        return np.bincount(self.member, values * self.weights) / self.statics.geometry.lengths

    def _displacements(self, loads: Array) -> Array:
        """As strains."""
        free = self._free(loads)
        forces = np.zeros(self.strains.shape[1])
        forces[: self.statics.P.shape[0]] = self.statics.P @ loads
        forces += (
            np.concatenate([self._means(free[AXIAL]), *(self._means(free[MAJOR] * shape) for shape in self._shapes.T)])
            @ self.strains
        )
        if len(forces) <= MAX_DENSE:
            return self.strains @ np.linalg.solve(self.stiffness.toarray(), forces)
        return self.strains @ scipy.sparse.linalg.spsolve(self.stiffness, forces)

    def softening(self, loads: Array) -> Array:
        """The compression at each Gauss point, times its weight."""
        free = self._free(loads)[AXIAL]
        mean = self.axial * self._displacements(loads)[: len(self.axial)]
        return -((mean - self._means(free))[self.member] + free) * self.weights

    def softening_by(self, stresses: Array, loads: Array) -> Array:
        """As `softening`, for these stresses in place of the elastic ones."""
        forces = stresses[self.statics.dofs.every(AXIAL)]
        return -(forces[self.member] + self._free(loads)[AXIAL]) * self.weights

    def matrix(self, softening: Array) -> Any:
        return self.slopes.T @ sparse.diags_array(softening) @ self.slopes


def _first_mode(stiffness: Any, softening: Any) -> tuple[float, Array]:
    """The least positive factor on the softening that leaves no stiffness, and its mode."""
    size = stiffness.shape[0]
    if not softening.count_nonzero():
        return np.inf, np.zeros(size)
    if size <= MAX_DENSE:
        inverse = np.linalg.inv(np.linalg.cholesky(stiffness.toarray()))
        values, vectors = np.linalg.eigh(inverse @ softening.toarray() @ inverse.T)
        value = values[-1]
        mode = inverse.T @ vectors[:, -1]
    else:
        start = np.random.default_rng(0).standard_normal(size)
        try:
            values, vectors = scipy.sparse.linalg.eigsh(
                softening, 1, stiffness.tocsc(), which="LA", v0=start, tol=1e-7, maxiter=300
            )
        except scipy.sparse.linalg.ArpackNoConvergence:  # no value stands out above zero, as in a frame in tension
            return np.inf, np.zeros(size)
        value = values[0]
        mode = vectors[:, 0]
    return (float(1 / value), mode) if value > 1e-9 else (np.inf, mode)


def buckling_warning(found: Buckling | None, load_factor: float, combination: str | None) -> list[str]:
    if found is None or found.ratio >= FIRST_ORDER_FROM:
        return []
    under = f" under {combination!r}" if combination else ""
    opening = (
        f"The frame buckles elastically{under} at a load factor of {found.critical_factor:.3g}, "
        f"before it reaches the plastic {load_factor:.3g}"
        if found.critical_factor < load_factor
        else f"First-order theory is out of its range{under}: "
        f"{found.ratio:.2g} times the loads at collapse buckle the frame, and it needs {FIRST_ORDER_FROM}"
    )
    return [
        f"{opening}. The Merchant-Rankine estimate is {found.merchant_rankine:.3g}. "
        f"Stiffen or brace {listing(found.members, 4)}, or run a pushover with P-delta."
    ]
