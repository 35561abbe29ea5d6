"""The failure probabilities of many trial designs, from one set of samples and the cuts.

A sample's overload is the greatest ratio of external to internal work among the cuts, and it fails where that exceeds
one. That step is smoothed, so that the probabilities have slopes over the sizes for an optimiser to follow.
"""

import numpy as np
import scipy

from reliability.arrays import Array, density
from reliability.sampling.mixture import Mixture

from .cuts import Cuts, with_fixed

SAMPLES = 6000  # around the mechanisms to avoid, and as many around the others
BLUR = 0.06  # in units of beta: a sample this near to failing counts in part
TIE = 0.01  # in ln(overload): a sample that a mechanism to avoid governs by so little counts in part as well
DRAWN_IN = 0.3  # of its distance past the likeliest: a mechanism is sampled where it would be once it mattered
LEAST_SPREAD = 1e-3  # of the overload for a unit of beta, so that a frame with next to no scatter is still smoothed
TINY = 1e-9  # stands for zero in a division or a logarithm, where a work, an overload or a beta is of order one
TINY_PROBABILITY = 1e-200  # the same for a probability, or a ratio of densities
NO_OVERLOAD = -50.0  # ln(overload) where there is no mechanism, far below that of any


class Forecast:
    """It holds near ``sizes``. It knows no mechanism but the cuts, so each design that it suggests is analysed."""

    def __init__(self, cuts: Cuts, sizes: Array, rng: np.random.Generator) -> None:
        betas, points = cuts.design_points(sizes)
        leading = cuts.leading(sizes, betas)
        allowed = leading[~cuts.avoided[leading]]
        avoided = leading[cuts.avoided[leading]]
        self._allowed = slice(len(allowed))
        self._avoided = slice(len(allowed), None)

        centres = [_drawn_in(betas[part], points[part]) for part in (allowed, avoided) if part.size]
        mixtures = [Mixture.around(cuts.space, centre) for centre in centres]
        u = np.vstack([mixture.draw(rng, SAMPLES) for mixture in mixtures])
        drawn_density = sum(1 / np.maximum(mixture.ratios(u), TINY_PROBABILITY) for mixture in mixtures)
        self._weights = 1 / (SAMPLES * drawn_density)

        kept = np.concatenate([allowed, avoided])
        samples = np.column_stack([np.ones(len(u)), cuts.space.physical(u)]).astype(np.float32)  # of [1, x]
        terms = np.unique(cuts.internal[kept].indices)  # those that any of these cuts has
        self._group, variable = np.divmod(terms, cuts.width)
        self._terms = samples[:, variable]
        self._internal = cuts.internal[kept][:, terms].toarray().astype(np.float32)
        self._external = samples @ cuts.external[kept].T.astype(np.float32)
        likeliest = betas.argmin()
        self._blur = BLUR * _spread(cuts, sizes, likeliest, np.nan_to_num(points[likeliest]))
        self._last: tuple[bytes, tuple[Array, Array]] | None = None

    def __call__(self, sizes: Array) -> tuple[Array, Array]:
        """ln(pf) of the system and of the mechanisms to avoid, and the slopes of the two over ln(sizes)."""
        if self._last is None or self._last[0] != sizes.tobytes():  # an optimiser asks for values, then for slopes
            self._last = sizes.tobytes(), self._evaluate(sizes)
        return self._last[1]

    def _evaluate(self, sizes: Array) -> tuple[Array, Array]:
        internal = self._internal * with_fixed(sizes)[self._group].astype(np.float32)
        work = self._terms @ internal.T  # by sample and cut; it is large, so it is overwritten
        overloads = np.divide(self._external, np.maximum(work, TINY, out=work), out=work)
        allowed, allowed_slopes = self._worst(overloads[:, self._allowed], internal[self._allowed], len(sizes))
        avoided, avoided_slopes = self._worst(overloads[:, self._avoided], internal[self._avoided], len(sizes))

        z = np.maximum(avoided, allowed) / self._blur
        worst_slopes = np.where((avoided > allowed)[:, None], avoided_slopes, allowed_slopes)
        fails = self._weights * scipy.special.ndtr(z)  # each sample's part of pf
        fails_slopes = (self._weights * density(z) / self._blur)[:, None] * worst_slopes

        governs = scipy.special.expit((avoided - allowed) / TIE)  # how far a mechanism to avoid governs each sample
        handover = (fails * governs * (1 - governs) / TIE) @ (avoided_slopes - allowed_slopes)
        pf = np.array([fails.sum(), fails @ governs]) + TINY_PROBABILITY
        slopes = np.array([fails_slopes.sum(axis=0), governs @ fails_slopes + handover])
        return np.log(pf), slopes / pf[:, None]

    def _worst(self, overloads: Array, internal: Array, groups: int) -> tuple[Array, Array]:
        """Each sample's greatest ln(overload), and its slopes over ln(sizes): minus the groups' parts of the work."""
        samples, cuts = overloads.shape
        if not cuts:
            return np.full(samples, NO_OVERLOAD), np.zeros((samples, groups))
        worst = overloads.argmax(axis=1)
        in_group = np.eye(groups + 1, dtype=np.float32)[self._group]
        work = (self._terms * internal[worst]) @ in_group
        parts = np.clip(work[:, :-1] / np.maximum(work.sum(axis=1), TINY)[:, None], 0, 1)
        return np.log(np.maximum(overloads[np.arange(samples), worst], TINY), dtype=float), -parts


def _drawn_in(betas: Array, points: Array) -> Array:
    """The design points, moved towards the origin so that the remote ones are sampled too."""
    finite = np.isfinite(betas)
    least = max(betas[finite].min(initial=np.inf), 0)
    distances = np.maximum(betas[finite], TINY)
    return points[finite] * ((least + DRAWN_IN * (distances - least)) / distances)[:, None]


def _spread(cuts: Cuts, sizes: Array, cut: np.intp, u: Array) -> float:
    """How much a cut's overload changes for a unit of beta, at its design point u."""
    space = cuts.space
    capacity = cuts.capacities(sizes)[cut]
    _, slopes, _ = space.slopes(space.correlated(u))
    gradient = space.pull_back((capacity - cuts.external[cut])[1:] * slopes)
    internal_work = capacity @ np.append(1, space.physical(u))
    return float(np.clip(np.linalg.norm(gradient) / abs(internal_work), LEAST_SPREAD, 1))
