"""The forces along every member of a stress field."""

from typing import NamedTuple

import numpy as np

from reliability.arrays import Array

from . import cubics
from .assembly import Assembly
from .dofs import END, START
from .loading import NO_SEGMENT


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


def diagrams(assembly: Assembly, stresses: Array, amplitudes: Array) -> Diagrams:
    dofs = assembly.dofs
    loading = assembly.loading
    member, segment = np.array(
        [(k, s) for k in range(dofs.members) for s in loading.segments_of.get(k, [NO_SEGMENT])]
    ).T
    loaded = segment != NO_SEGMENT
    resultants = np.arange(dofs.resultants)
    ranges = np.tile([0.0, 1.0], (len(member), 1))
    terms = np.zeros((len(member), dofs.resultants, cubics.TERMS))
    ranges[loaded] = loading.segments[segment[loaded]]
    terms[loaded] = loading.cubics(amplitudes)[segment[loaded]]
    at_start, at_end = (stresses[dofs.stress(member[:, None], resultants, end)] for end in (START, END))
    terms[:, :, 0] += at_start
    terms[:, :, 1] += at_end - at_start
    return Diagrams(member, ranges, terms)
