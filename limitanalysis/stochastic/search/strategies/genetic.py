"""A genetic search for failing points on a growing sphere in standard normal space."""

import numpy as np

from limitanalysis.stochastic.search.search import Search
from reliability.arrays import Array

POPULATION = 40
PARENTS = 12  # at least: where fewer points fail, those nearest to failing breed too
FIRST_RADIUS = 1.0
GROWTH = 0.5
LAST_RADIUS = 12.0
MUTATED = 2  # coordinates of a child, on average
PATIENCE = 2  # generations without a new mechanism, before the sphere grows


def genetic(search: Search) -> None:
    """Ends once the sphere has passed both the window above the least beta and the last mechanism ranked."""
    rng = np.random.default_rng(0)
    directions = _unit(rng.standard_normal((POPULATION, search.size)))
    for radius in np.arange(FIRST_RADIUS, LAST_RADIUS, GROWTH):
        idle = 0
        while idle < PATIENCE:
            before = {m.number for m in search.found if m.beta <= radius}
            directions = _breed(_parents(search, radius * directions), rng)
            new = any(m.beta <= radius and m.number not in before for m in search.found)
            idle = 0 if new else idle + 1
        if search.found and radius >= max(search.found[0].beta + search.delta, search.cutoff):
            return


def _parents(search: Search, points: Array) -> Array:
    """The best point of each mechanism comes before the second best of any, so that none takes over."""
    found = [search.mechanism_at(u, source="genetic") for u in points]
    factors = np.array([np.inf if m is None else m.load_factor_at(u) for m, u in zip(found, points)])
    order = np.argsort(factors, kind="stable")
    rivals_ahead = [[found[j] for j in order[:place]].count(found[k]) for place, k in enumerate(order)]
    fittest = order[np.lexsort(np.array([rivals_ahead, factors[order] >= 1]))]
    return _unit(points[fittest[: max((factors < 1).sum(), PARENTS)]])


def _breed(parents: Array, rng: np.random.Generator) -> Array:
    """The fittest live on. A child takes each coordinate from either parent, and a few of them change."""
    elite = parents[: PARENTS // 2]
    shape = (POPULATION - len(elite), parents.shape[1])
    mothers, fathers = parents[rng.integers(len(parents), size=(2, shape[0]))]
    children = np.where(rng.random(shape) < 0.5, mothers, fathers)
    children += (rng.random(shape) < MUTATED / shape[1]) * rng.normal(0, 0.5, shape)
    return np.vstack([elite, _unit(children)])


def _unit(rows: Array) -> Array:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
