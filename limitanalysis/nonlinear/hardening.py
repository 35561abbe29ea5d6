"""Kinematic hardening: how plastic flow at one place of a member shifts the yield limits along it.

Each hinge is a spring. Were every check a spring of its own, two checks close together would yield in series and
halve the hardening, and a trifling load, which adds checks, would change the result. So a hinge's shift fades
smoothly along its member, and the checks near it share its spring.
"""

import numpy as np

from limitanalysis.plastic.conditions.checks import Checks
from reliability.arrays import Array

from .responses import Elastic

# Of the member's length: flow the other way within this distance is the same hinge turning back. Further off it is
# another hinge, as a beam's sagging hinge is beside its hogging ones.
REVERSAL_REACH = 0.05


def senses(checks: Checks, sign: Array) -> Array:
    """1 for a face that yields in sagging or in tension, and -1 for one that yields in hogging or in compression."""
    return sign * np.sign(np.where(checks.bending == 0, checks.axial, checks.bending))


class Hardening:
    """The springs of some faces: ``checks``, each with the ``sign`` of its side."""

    def __init__(self, elastic: Elastic, ratio: float, checks: Checks, sign: Array) -> None:
        self._t = checks.t
        self._member = checks.member
        self._axial = checks.bending == 0
        self._sense = senses(checks, sign)
        # A member bent in double curvature, or a bar, then keeps the hardening ratio of its stiffness.
        ea, ei = elastic.flexibility.stiffness[checks.member].T
        rigidity = np.where(self._axial, ea, 6 * ei)
        stiffness = rigidity / elastic.statics.geometry.lengths[checks.member]
        self._spring = ratio / (1 - ratio) * stiffness
        self._reached: dict[int, tuple[Array, Array]] = {}

    def springs(self, faces: Array, flowing: Array) -> Array:
        """How far the limit of each of the ``faces`` rises, per unit of flow in each of the ``flowing`` ones."""
        rows = faces[:, None]
        together = (self._member[rows] == self._member[flowing]) & (self._axial[rows] == self._axial[flowing])
        distance = np.abs(self._t[rows] - self._t[flowing])
        distance[self._axial[faces]] = 0  # a member stretches as a whole
        # The cosine is flat at the hinge, which can thus travel with its hardening, and is zero at a full length, so
        # the two ends harden apart. It is concave, so a straight moment diagram still yields at its ends first.
        onward = np.cos(np.pi / 2 * distance)
        back = np.maximum(1 - distance / REVERSAL_REACH, 0)
        share = np.where(self._sense[rows] == self._sense[flowing], onward, -back)
        return together * share * self._spring[rows]

    def shifts(self, flow: Array) -> Array:
        """How far these flows raise the limit of every face."""
        shifts = np.zeros(len(flow))
        for face in np.flatnonzero(flow).tolist():
            faces, springs = self._reach_of(face)
            shifts[faces] += springs * flow[face]
        return shifts

    def _reach_of(self, face: int) -> tuple[Array, Array]:
        """The faces of this one's member, and their springs on it."""
        if face not in self._reached:
            faces = np.flatnonzero(self._member == self._member[face])
            springs = self.springs(faces, np.array([face]))
            self._reached[face] = faces, springs[:, 0]
        return self._reached[face]

    def greatest_falls(self, spans: Checks, flow: Array) -> Array:
        """The most by which these flows can lower the limit of each span, anywhere along it."""
        flowing = np.flatnonzero(flow)
        together = spans.member[:, None] == self._member[flowing]
        together &= (spans.bending == 0)[:, None] == self._axial[flowing]
        opposed = senses(spans, np.ones(len(spans)))[:, None] != self._sense[flowing]
        return (together & opposed) @ (self._spring * flow)[flowing]
