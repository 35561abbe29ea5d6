"""The indices of many trial designs, from one set of samples and the known mechanisms."""

import numpy as np
import scipy

from reliability.arrays import Array, density
from reliability.sampling.mixture import Mixture

from .cuts import Cuts

SAMPLES = 6000
BLUR = 0.06  # in units of beta: a sample this near to failing counts in part, which makes the index smooth
TIE = 0.01  # of ln(overload): the same for a sample that two kinds of mechanism nearly share
DRAWN_IN = 0.3  # of its distance past the likeliest: a mechanism is sampled where it would be once it mattered
TINY = 1e-200


class Forecast:
    """Holds near ``sizes``. It knows no mechanism but the cuts, so each design that it suggests is analysed."""

    def __init__(self, cuts: Cuts, sizes: Array, rng: np.random.Generator) -> None:
        betas, points = cuts.design_points(sizes)
        kept = cuts.leading(sizes, betas)
        kept = kept[np.argsort(cuts.chosen[kept], kind="stable")]
        self._others = int((~cuts.chosen[kept]).sum())
        sorts = [own for own in np.split(kept, [self._others]) if own.size]
        mixtures = [Mixture.around(cuts.space, _drawn_in(betas[own], points[own])) for own in sorts]
        u = np.vstack([mixture.draw(rng, SAMPLES) for mixture in mixtures])
        self._weights = 1 / (SAMPLES * sum(1 / np.maximum(mixture.ratios(u), TINY) for mixture in mixtures))
        padded = np.column_stack([np.ones(len(u)), cuts.space.physical(u)]).astype(np.float32)
        used = np.unique(cuts.internal[kept].indices)
        self._group, variable = np.divmod(used, cuts.width)
        self._terms = padded[:, variable]
        self._internal = cuts.internal[kept][:, used].toarray().astype(np.float32)
        self._external = padded @ cuts.external[kept].T.astype(np.float32)
        self._last: tuple[bytes, tuple[Array, Array]] | None = None
        # How much the overload changes for a unit of beta.
        first = betas.argmin()
        rows = cuts.capacities(sizes)[first], cuts.external[first]
        at = np.nan_to_num(points[first])
        slopes = cuts.space.slopes(cuts.space.correlated(at))[1]
        spread = np.linalg.norm(cuts.space.pull_back((rows[0] - rows[1])[1:] * slopes))
        self._blur = BLUR * float(np.clip(spread / abs(rows[0] @ np.append(1, cuts.space.physical(at))), 1e-3, 1))

    def __call__(self, sizes: Array) -> tuple[Array, Array]:
        """ln(pf) of the system and of the chosen kinds, and their slopes over ln(sizes), in two rows."""
        if self._last is None or self._last[0] != sizes.tobytes():
            self._last = sizes.tobytes(), self._evaluate(sizes)
        return self._last[1]

    def _evaluate(self, sizes: Array) -> tuple[Array, Array]:
        internal = self._internal * np.append(sizes, 1)[self._group].astype(np.float32)
        ratios = self._terms @ internal.T
        np.divide(self._external, np.maximum(ratios, 1e-9, out=ratios), out=ratios)
        (other, other_slopes), (own, own_slopes) = (
            self._worst(ratios[:, part], internal[part], len(sizes))
            for part in (slice(self._others), slice(self._others, None))
        )
        z = np.maximum(own, other) / self._blur
        fails = self._weights * scipy.special.ndtr(z)
        rates = (self._weights * density(z) / self._blur)[:, None] * np.where(
            (own > other)[:, None], own_slopes, other_slopes
        )
        governs = scipy.special.expit((own - other) / TIE)
        pf = np.array([fails.sum(), fails @ governs]) + TINY
        shifts = (fails * governs * (1 - governs) / TIE) @ (own_slopes - other_slopes)
        return np.log(pf), np.array([rates.sum(axis=0), governs @ rates + shifts]) / pf[:, None]

    def _worst(self, ratios: Array, internal: Array, groups: int) -> tuple[Array, Array]:
        """Each sample's greatest ln(overload), and its slopes over ln(sizes): minus the groups' parts of the work."""
        if not ratios.shape[1]:
            return np.full(len(ratios), -50.0), np.zeros((len(ratios), groups))
        worst = ratios.argmax(axis=1)
        work = (self._terms * internal[worst]) @ np.eye(groups + 1, dtype=np.float32)[self._group]
        parts = np.clip(work[:, :-1] / np.maximum(work.sum(axis=1), 1e-9)[:, None], 0, 1)
        return np.log(np.maximum(ratios[np.arange(len(ratios)), worst], 1e-9), dtype=float), -parts


def _drawn_in(betas: Array, points: Array) -> Array:
    real = np.isfinite(betas)
    betas, least = np.maximum(betas[real], 1e-9), max(betas[real].min(initial=np.inf), 0)
    return points[real] * ((least + DRAWN_IN * (betas - least)) / betas)[:, None]
