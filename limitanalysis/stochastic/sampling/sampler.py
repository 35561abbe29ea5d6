"""The failure probability of the real frame, by importance sampling that learns what the search missed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from limitanalysis.stochastic.likely import LikelyMechanism
from limitanalysis.stochastic.search.search import Search
from reliability.arrays import Array
from reliability.batches import Progress
from reliability.sampling.importance import Batch, sample_around
from reliability.sampling.mixture import Mixture
from reliability.sampling.monte_carlo import Estimate

MAX_KNOWN = 4000
RELEARN = 0.05  # a pilot that finds this share of the probability unexplained is followed by another
TRIALS = 400  # samples that the stress fields are fitted to
EXAMPLES = 16  # failing samples of a pilot that get an LP, each of another mechanism
AT_ONCE = 2000
ONE_SIDED_95 = 1.645


@dataclass(frozen=True, eq=False)
class Sampled:
    """``weights`` and ``governing`` have an entry for each failing sample; the weights add up to one."""

    estimate: Estimate
    missed_share: float
    weights: Array = field(default_factory=lambda: np.empty(0))
    governing: list[LikelyMechanism] = field(default_factory=list)
    kept: Array = field(default_factory=lambda: np.empty(0, int))  # the failures whose x is kept: all, or a fair sample
    x: Array = field(default_factory=lambda: np.empty((0, 0)))

    def overloads(self, search: Search, mechanisms: Sequence[LikelyMechanism]) -> Iterator[tuple[Array, Array]]:
        """The kept failures, a part at a time, with each mechanism's external over internal work there."""
        search.judge.know(mechanisms)
        for start in range(0, len(self.kept), AT_ONCE):
            yield self.kept[start : start + AT_ONCE], search.judge.overloads(self.x[start : start + AT_ONCE])

    @property
    def shares(self) -> dict[int, float]:
        """By the number of the mechanism."""
        totals = np.bincount([m.number for m in self.governing], self.weights) if self.governing else np.empty(0)
        return {int(number): float(totals[number]) for number in np.flatnonzero(totals)}


class Sampler:
    """``resume`` lets the search go on from each mechanism that sampling turns up."""

    def __init__(self, search: Search, resume: Callable[[], None]) -> None:
        self.search = search
        self.resume = resume
        self.lp_count = 0

    def run(self, cov: float, seed: int, max_samples: int, n_jobs: int | None, progress: Progress) -> Sampled:
        search = self.search
        self._update()
        trials = Mixture.around(search.space, self._centres()).draw(np.random.default_rng(0), TRIALS)
        search.judge.fit(search.space.physical(trials))
        options = {"cov": cov, "seed": seed, "max_samples": max_samples, "n_jobs": n_jobs, "progress": progress}
        estimate, batches = sample_around(search.judge, search.space, self._centres(), learn=self._learn, **options)  # type: ignore[arg-type]
        weights, governing, missed = self._absorb(batches)
        if not (total := weights.sum()):
            return Sampled(estimate, 1.0)
        weights = weights / total
        # The last term is the rule of three, for misses too rare to have been drawn.
        share = weights[missed].sum()
        unseen = max(weights @ weights, np.mean([b.floor for b in batches]) / total)
        bound = share + ONE_SIDED_95 * np.linalg.norm(weights * (missed - share)) + 3 * unseen
        firsts = np.cumsum([0, *(len(batch.weights) for batch in batches)])
        kept = np.concatenate([first + np.arange(len(batch.note.kept)) for first, batch in zip(firsts, batches)])
        sampled = Sampled(
            estimate, min(float(bound), 1.0), weights, governing, kept, np.vstack([b.note.kept for b in batches])
        )

        # A mechanism that was found late also governs failures that another explained first.
        self.resume()
        self._update()
        for rows, overloads in sampled.overloads(search, self._known):
            for row, weakest in zip(
                rows[overloads.max(axis=1) > 1], overloads.argmax(axis=1)[overloads.max(axis=1) > 1]
            ):
                governing[row] = self._known[weakest]
        return sampled

    def _update(self) -> None:
        """Variants of one mechanism count too, as each explains failures that the others just miss."""
        finds = self.search.finds
        twins = {twin.number for own in finds.twins.values() for twin in own}
        self._known = sorted((m for m in finds.every if m.number not in twins), key=lambda m: m.beta)[:MAX_KNOWN]
        self.search.judge.know(self._known)
        # The judge's LPs start from where the search's last ended, which is near a failure.
        self.search.judge.cases = [
            replace(e.case, start=e.program.solver.remember()) for e in self.search.explorers.values()
        ]

    def _centres(self) -> Array:
        points = [m.points * (m.beta > 0) for m in self.search.found if m.converged]
        return np.vstack([np.empty((0, self.search.size)), *points])

    def _learn(self, pilot: list[Batch]) -> Array | None:
        weights, _, missed = self._absorb(pilot)
        # A known mechanism can explain a failure without governing it; the LP shows which one does.
        by_mechanism = {
            k: x for batch in pilot for k, x in zip(batch.note.governing, batch.note.kept) if k < len(self._known)
        }
        examples = [x.astype(float) for x in list(by_mechanism.values())[:EXAMPLES]]
        for explorer in self.search.explorers.values():
            vertices = [explorer.weakest(*explorer.randomness.at(x)) for x in examples]
            explorer.record([vertex for factor, own in vertices if factor < 1 for vertex in own], "sampling")
        self.resume()
        self._update()
        return self._centres() if weights[missed].sum() > RELEARN * weights.sum() or not weights.size else None

    def _absorb(self, batches: list[Batch]) -> tuple[Array, list[LikelyMechanism], Array]:
        """Record what the LP found. Returns each failure's weight, its mechanism, and whether that was unknown."""
        search = self.search
        discoveries = [found for batch in batches for found in batch.note.found]
        recorded: dict[int, LikelyMechanism] = {}
        for case, explorer in enumerate(search.explorers.values()):
            own = [found for found in discoveries if found.case == case]
            records = explorer.record([found.vertex(search.cases) for found in own], "sampling")
            recorded |= dict(zip(map(id, own), records, strict=True))
        governing: list[LikelyMechanism] = []
        for batch in batches:
            self.lp_count += batch.note.lp_count
            table = self._known + [recorded[id(found)] for found in batch.note.found]
            governing += [table[k] for k in batch.note.governing]
        leaders = {search.leader(m).number for m in self._known}
        missed = np.array([search.leader(m).number not in leaders for m in governing], bool)
        return np.concatenate([batch.weights for batch in batches]), governing, missed
