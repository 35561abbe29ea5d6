"""The mechanisms met in all trial designs, as limit states that are linear in the groups' sizes."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.design_points import LikelyMechanism
from reliability.arrays import Array
from reliability.design_points.linear import linear_design_points
from reliability.variables.space import Space

from .groups import Sizing

MOST = 500


class Cuts:
    """A term is a group's size times one of [1, x]. ``internal`` is on the terms, and ``external`` on [1, x].

    The last group is that of the fixed members. ``chosen`` marks the mechanisms that a control is about.
    """

    def __init__(self, sizing: Sizing, space: Space, is_chosen: Callable[[Mechanism], bool] | None) -> None:
        self.sizing = sizing
        self.space = space
        self._is_chosen = is_chosen
        self.width = space.size + 1
        self.internal = sparse.csr_array((0, (len(sizing.groups) + 1) * self.width))
        self.external = np.empty((0, self.width))
        self.chosen = np.empty(0, bool)

    def add(self, mechanisms: Sequence[LikelyMechanism], sizes: Array) -> None:
        """Those of the frame at these sizes."""
        strengths = mechanisms[0].randomness.strengths.tocoo()
        group = self.sizing.group_of[[strength.member for strength in mechanisms[0].statics.strengths]][strengths.row]
        on_terms = sparse.csr_array(
            (strengths.data / np.append(sizes, 1)[group], (strengths.row, group * self.width + strengths.col)),
            (strengths.shape[0], self.internal.shape[1]),
        )
        # Each is scaled to a unit of mean internal work, which suits single precision.
        scale = np.array([[1 / (m.dissipation @ m.statics.mean_strengths)] for m in mechanisms])
        internal = sparse.csr_array(scale * [m.dissipation for m in mechanisms]) @ on_terms
        self.internal = sparse.vstack([self.internal, internal], format="csr")
        self.external = np.vstack([self.external, scale * [m.load_work @ m.randomness.loads for m in mechanisms]])
        self.chosen = np.append(self.chosen, [bool(self._is_chosen and self._is_chosen(m)) for m in mechanisms])

    def capacities(self, sizes: Array) -> Array:
        """Each one's internal work on [1, x]."""
        return (self.internal @ sparse.kron(np.append(sizes, 1)[:, None], sparse.eye_array(self.width))).toarray()

    def design_points(self, sizes: Array) -> tuple[Array, Array]:
        """Beta and u of each, by FORM."""
        rows = self.capacities(sizes) - self.external
        points = linear_design_points(self.space, rows[:, 0], rows[:, 1:])
        return np.nan_to_num(points.beta, nan=np.inf, posinf=np.inf, neginf=-np.inf), points.u

    def leading(self, sizes: Array, betas: Array) -> Array:
        """The numbers of up to `MOST` by rising beta. One that differs little from a likelier one comes last."""
        order = np.argsort(betas, kind="stable")[: 5 * MOST]
        means = np.append(1, self.space.means)
        parts = self.internal[order] @ sparse.kron(sparse.diags_array(np.append(sizes, 1)), means[:, None])
        parts = parts.toarray() / np.maximum(parts.sum(axis=1), 1e-300)[:, None]
        marks = np.column_stack([parts / 0.03, np.clip(betas[order], -50, 50) / 0.1, self.chosen[order]]).round()
        is_first = np.zeros(len(order), bool)
        is_first[np.unique(marks + 0.0, axis=0, return_index=True)[1]] = True
        return np.concatenate([order[is_first], order[~is_first]])[:MOST]
