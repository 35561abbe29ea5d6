"""The forces along every member of a stress field, and whether equilibrium and the hinges determine them."""

from typing import NamedTuple

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.assembly import cubics
from limitanalysis.assembly.dofs import END, START
from limitanalysis.assembly.loading import NO_SEGMENT
from reliability.arrays import Array

from .conditions.checks import Checks
from .lp.standard_form import StandardForm
from .statics import Statics

MAX_DENSE = 400  # stresses; up to here numpy's own solver will do, which spares a small frame a slow import


class Diagrams(NamedTuple):
    """One row for each stretch of a member: its range of t, and the cubic of each resultant there."""

    member: Array
    ranges: Array
    cubics: Array  # by stretch, resultant and power

    def slopes(self, resultant: int, lengths: Array) -> Array:
        """The rate of change along the member, as cubics: for a moment, the shear force."""
        derivative = self.cubics[:, resultant, 1:] * [1, 2, 3] / lengths[self.member, None]
        return np.column_stack([derivative, np.zeros(len(derivative))])

    def summary(self, cubic: Array) -> Array:
        """For each member: the value at its start, at its end, and the one of the greatest size anywhere."""
        first = np.flatnonzero(np.diff(self.member, prepend=-1))
        last = np.append(first[1:], len(self.member)) - 1
        highest, lowest = (np.maximum.reduceat(cubics.peaks(sign * cubic, self.ranges)[1], first) for sign in (1, -1))
        extreme = np.where(highest >= lowest * (1 - 1e-9), highest, -lowest)
        return np.column_stack([cubic[first, 0], cubic[last].sum(axis=1), extreme]) + 0.0


def diagrams(statics: Statics, stresses: Array, amplitudes: Array) -> Diagrams:
    dofs, loading = statics.dofs, statics.loading
    member, segment = np.array(
        [(k, s) for k in range(dofs.members) for s in loading.segments_of.get(k, [NO_SEGMENT])]
    ).T
    loaded, resultants = segment != NO_SEGMENT, np.arange(dofs.resultants)
    ranges, terms = np.tile([0.0, 1.0], (len(member), 1)), np.zeros((len(member), dofs.resultants, cubics.TERMS))
    ranges[loaded], terms[loaded] = loading.segments[segment[loaded]], loading.cubics(amplitudes)[segment[loaded]]
    at_start, at_end = (stresses[dofs.stress(member[:, None], resultants, end)] for end in (START, END))
    terms[:, :, 0] += at_start
    terms[:, :, 1] += at_end - at_start
    return Diagrams(member, ranges, terms)


def determined(statics: Statics, hinges: Checks) -> Array:
    """Which stresses no self-stress can change while these checks stay at yield.

    A random vector has a part along every such self-stress, so one projection shows them all.
    """
    form = StandardForm(statics)
    held = (
        sparse.diags_array(form.levers(hinges) / form.unit)
        @ hinges.on_stresses(statics.dofs)
        @ sparse.diags_array(form.stress_scale)
    )
    matrix, free = (
        sparse.vstack([form.A[: form.equations], held], format="csr"),
        np.random.default_rng(0).uniform(1, 2, form.stresses),
    )
    if form.stresses <= MAX_DENSE:
        free -= np.linalg.lstsq(matrix.toarray(), matrix @ free, rcond=1e-9)[0]
    else:
        # The equations depend on each other, as a mechanism's do; a small diagonal and a few rounds see to that.
        factor = scipy.sparse.linalg.splu((matrix @ matrix.T + 1e-11 * sparse.eye_array(matrix.shape[0])).tocsc())
        for _ in range(4):
            free -= matrix.T @ factor.solve(matrix @ free)
    return np.abs(free) < 1e-6
