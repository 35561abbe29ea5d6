"""The failure probability of the real frame, by importance sampling that learns what the search missed."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array
from reliability.batches import Progress
from reliability.first_order import importance_factors
from reliability.importance import Batch, sample_around
from reliability.sampling import Estimate

from ..mechanics.classification import CLASSES
from .judge import Judge
from .pool import Candidate
from .search import Search

MAX_KNOWN = 4000
RELEARN = 0.03  # a pilot that finds this share of the probability unexplained is followed by another


@dataclass(frozen=True, eq=False)
class Sampled:
    estimate: Estimate
    missed_share: float
    shares: dict[Candidate, float]


class Sampler:
    """With ``resume``, the search goes on from each mechanism that sampling turns up."""

    def __init__(self, search: Search, judge: Judge, resume: bool) -> None:
        self.search, self.judge, self.resume = search, judge, resume
        self.lp_count = 0
        self._update()

    def _update(self) -> None:
        self._known = [c for c in self.search.pool.candidates if not c.is_twin][:MAX_KNOWN]
        self.judge.know([c.mechanism for c in self._known])

    def _centres(self) -> Array:
        found = self.search.pool.candidates
        points = [c.points * (c.beta > 0) for c in found if c.points is not None and c.converged]
        return np.vstack([np.empty((0, self.search.space.size)), *points])

    def run(self, cov: float, seed: int, max_samples: int, n_jobs: int | None, progress: Progress) -> Sampled:
        estimate, batches = sample_around(
            self.judge,
            self.search.space,
            self._centres(),
            cov=cov,
            seed=seed,
            max_samples=max_samples,
            learn=self._learn,
            n_jobs=n_jobs,
            progress=progress,
        )
        weights, owners, missed = self._absorb(batches)
        if not weights.sum():
            return Sampled(estimate, 1.0, {})
        weights = weights / weights.sum()
        shares: dict[Candidate, float] = defaultdict(float)
        for weight, owner in zip(weights.tolist(), owners):
            shares[owner] += weight
        # A one-sided 95% bound; the last term is the rule of three, for misses too rare to have been drawn.
        share = weights[missed].sum()
        bound = share + 1.645 * np.linalg.norm(weights * (missed - share)) + 3 * (weights @ weights)
        return Sampled(estimate, min(float(bound), 1.0), dict(shares))

    def _learn(self, pilot: list[Batch]) -> Array | None:
        # A known mechanism can explain a failure without governing it; the LP shows which one does.
        search = self.search
        for x in np.vstack([batch.note.examples for batch in pilot]):
            if search.program.solve(*search.randomness.at(x)) < np.inf:
                search.add(search.program.vertex(), "sampling")
        weights, _, missed = self._absorb(pilot)
        self._update()
        return self._centres() if weights[missed].sum() > RELEARN * weights.sum() else None

    def _absorb(self, batches: list[Batch]) -> tuple[Array, list[Candidate], Array]:
        """Add what the LP found. Returns each failure's weight, its mechanism, and whether that was unknown."""
        search, known = self.search, self._known
        owners: list[Candidate] = []
        for batch in batches:
            self.lp_count += batch.note.lp_count
            table = known + [
                search.pool.add(v, "sampling", None, search.program.solves) for v in batch.note.vertices(search.statics)
            ]
            owners += [table[k] for k in batch.note.governing]
        search.pool.evaluate()
        leaders = {c.leader for c in known}
        missed = np.array([c.leader not in leaders for c in owners], bool)
        if self.resume:
            search.resume()
        return np.concatenate([batch.weights for batch in batches]), owners, missed


def breakdown(shares: dict[Candidate, float], search: Search) -> dict[str, dict]:
    """The failures by member, section, variable, kind and class, the largest share first."""
    space, statics = search.space, search.statics
    members: dict[str, float] = dict.fromkeys(statics.geometry.members, 0.0)
    kinds: dict[str, float] = defaultdict(float)
    classes = dict.fromkeys(CLASSES.values(), 0.0)
    places: dict[tuple[str, str | None], Array] = defaultdict(lambda: np.zeros(2))
    importance = np.zeros(space.size)
    for candidate, share in shares.items():
        mechanism = candidate.mechanism
        for member in {hinge.member for hinge in mechanism.hinges}:
            members[member] += share
        for key, position in {(h.member, h.node): h.position for h in mechanism.hinges}.items():
            places[key] += (share, share * position)  # hinges inside one span count as one, at their mean place
        kinds[str(mechanism.kind)] += share
        classes[mechanism.kind.seismic_class] += share
        if candidate.points is not None:
            importance += share * importance_factors(space, candidate.points[0], candidate.row[1:])
    variables = dict(zip(space.names, importance.tolist()))
    acting = {space.names[k - 1] for k in search.randomness.loads.indices if k}
    tables: dict[str, dict] = {
        "members": members,
        "sections": {(member, float(moment / share)): float(share) for (member, _), (share, moment) in places.items()},
        "variables": variables,
        "loads": {name: value for name, value in variables.items() if name in acting},
        "kinds": kinds,
    }
    ranked = {key: dict(sorted(table.items(), key=lambda item: -item[1])) for key, table in tables.items()}
    return {**ranked, "classes": classes}
