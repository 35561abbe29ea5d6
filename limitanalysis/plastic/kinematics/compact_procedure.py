"""The compact procedure that Ono, Zhao and Ito use: the simplex method, from a frame without stress.

With the load factor out of the basis, every row of the final tableau is the virtual-work equation of a mechanism:

    stress of the row's own check + coefficients @ stresses of the checks outside the basis = load factor * work

HiGHS starts elsewhere and cannot show these rows, so a small dense tableau does.
"""

from typing import NamedTuple

import numpy as np
import scipy

from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .enumeration import motions
from .faces import YieldFaces
from .tableau import ROUNDING, Tableau

HEAD_START = 1.001  # of the first column over the last: of equal ones the first is the pivot, whatever the rounding


class Reading(NamedTuple):
    """The mechanisms of one run of the procedure."""

    path: list[Mechanism]  # those that stopped the load factor in turn; the last is the collapse mechanism
    rows: list[Mechanism]  # of every row of the final tableau


class CompactProcedure:
    """The procedure for one frame. A motion is held as ``weights`` on the frame's independent motions."""

    def __init__(self, form: StandardForm) -> None:
        self.form = form
        self._motions, self._flows = motions(form)
        self._faces = YieldFaces(form.statics)
        self._by_hinges: dict[bytes, Mechanism | None] = {}
        untied = self._flows * np.linspace(HEAD_START, 1, len(form.column))
        _, order = scipy.linalg.qr(untied, mode="r", pivoting=True)
        self._first_basis = order[: len(self._flows)]
        self._first_weights = self._weights(self._first_basis)
        self._first_flows = self._first_weights @ self._flows

    def read(self, strengths: Array, loads: Array) -> Reading:
        """Run the procedure at these strengths and load amplitudes."""
        form = self.form
        limits = form.statics.limits(strengths, form.statics.bulging(loads)) * form.check_scale
        load = form.B @ loads
        work = self._motions @ (load / (np.abs(load).max() or 1.0))
        tableau = Tableau(self._first_flows, self._first_weights @ work, self._first_basis, limits)
        # A motion is known by its flows in the checks of any basis.
        path = tableau.raise_load()[:, self._first_basis] @ self._first_weights

        # The rows are worked out afresh, without the rounding that the exchanges have piled up.
        weights = self._weights(tableau.final_basis())
        row_work = weights @ work
        # Each row moves with its load. One on which the loads do no work here may yet move either way elsewhere.
        rows = np.vstack([weights[row_work > -ROUNDING], -weights[row_work < ROUNDING]])
        return Reading(self._admissible(path, limits), self._admissible(rows, limits))

    def _weights(self, basis: Array) -> Array:
        """Gauss-Jordan: the sums of the independent motions in which one check of the basis flows, and no other."""
        return np.linalg.inv(self._flows[:, basis])

    def _admissible(self, sums: Array, limits: Array) -> list[Mechanism]:
        """Of these sums of the independent motions, those that obey the flow rule."""
        upper, lower = limits
        mechanisms = []
        for weights, flow in zip(sums, sums @ self._flows):
            flow = np.where(np.abs(flow) > ROUNDING * np.abs(flow).max(), flow, 0.0)
            has_no_limit = np.isinf(np.where(flow > 0, upper, lower))  # so the check cannot yield that way
            if (np.abs(flow[has_no_limit]) > ROUNDING).any():
                continue
            # With one degree of freedom, the hinges and their senses fix the motion; most were met before.
            hinges = np.flatnonzero(np.append(flow > 0, flow < 0)).tobytes()
            if hinges not in self._by_hinges:
                possible = self._faces.can_yield_together(flow)
                self._by_hinges[hinges] = self.form.mechanism(weights @ self._motions) if possible else None
            if (mechanism := self._by_hinges[hinges]) is not None:
                mechanisms.append(mechanism)
        return mechanisms
