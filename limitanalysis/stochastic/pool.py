"""The mechanisms found so far, each once, with their reliability."""

import hashlib
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array
from reliability.linear_form import linear_design_points

from ..mechanics.mechanism import Mechanism
from ..mechanics.program import Vertex
from ..mechanics.statics import Randomness

MAX_TWINS = 2


@dataclass(frozen=True)
class Step:
    """How a mechanism was found: by which ``source``, from which ``parent``, and after how many LPs."""

    number: int
    source: str
    parent: int | None
    lp_count: int
    beta: float


@dataclass(eq=False)
class Candidate:
    number: int
    mechanism: Mechanism
    basis: Array | None
    row: Array  # the limit state: its constant, then its coefficients
    beta: float = np.inf
    converged: bool = True
    points: Array | None = None  # its design points in standard normal space, the nearest first
    expanded: bool = False
    placed: bool = False
    twins: int = 0
    is_twin: bool = False
    original: "Candidate | None" = None  # the one that it repeats, in its limit state or but for a hinge's place

    @property
    def leader(self) -> "Candidate":
        """The candidate that stands for this one in a ranking."""
        return self.original.leader if self.original else self


class Pool:
    def __init__(self, randomness: Randomness) -> None:
        self.randomness, self.space = randomness, randomness.space
        self.candidates: list[Candidate] = []
        self.seen: dict[bytes, Candidate] = {}
        self._best: dict[frozenset[int], Candidate] = {}  # of those that differ only in their hinges' positions
        self.origins: list[tuple[str, int | None, int]] = []
        self.betas: list[float] = []
        self._fresh: list[Candidate] = []
        self._buckets: dict[int, list[tuple[Array, Candidate]]] = {}
        self._scale = np.append(1.0, self.space.stds)
        self._probes = np.random.default_rng(0).standard_normal((3, self.space.size + 1))
        self._strengths, self._loads = randomness.strengths.T.tocsr(), randomness.loads.T.tocsr()

    def rows(self, dissipation: Array, load_work: Array) -> Array:
        """Limit states from their work terms, one mechanism per row."""
        return (self._strengths @ dissipation.T - self._loads @ load_work.T).T

    def add(self, vertex: Vertex, source: str, parent: Candidate | None, lp_count: int) -> Candidate:
        """The candidate for this mechanism: a new one, or the one that it repeats."""
        mechanism = vertex.mechanism
        key = place_key(mechanism.sides, mechanism.yields.t)
        if key in self.seen:
            return self.seen[key]
        candidate = Candidate(
            len(self.origins), mechanism, vertex.basis, self.rows(mechanism.dissipation, mechanism.load_work)
        )
        if twin := self.same_limit_state(candidate):
            # Other hinges with the same limit state lead to other neighbours, so a few are kept to expand.
            if twin.twins >= MAX_TWINS or twin.original:
                return self.seen.setdefault(key, twin)
            twin.twins, candidate.original, candidate.is_twin = twin.twins + 1, twin, True
        self.seen[key] = candidate
        self.origins.append((source, parent.number if parent else None, lp_count))
        self.betas.append(np.inf)
        self._fresh.append(candidate)
        return candidate

    def same_limit_state(self, candidate: Candidate) -> Candidate | None:
        """Another candidate with a multiple of this limit state; if there is none, this one is registered."""
        scaled = candidate.row * self._scale
        marks = self._probes @ scaled / (np.linalg.norm(scaled) or 1.0)
        bucket = round(marks[0] * 1e6)
        for near in (bucket, bucket - 1, bucket + 1):
            for others, other in self._buckets.get(near, ()):
                if other is not candidate and np.abs(others - marks).max() < 1e-8:
                    return other
        self._buckets.setdefault(bucket, []).append((marks, candidate))
        return None

    def parallel(self, first: Candidate, second: Candidate) -> bool:
        """Whether two limit states agree as closely as hinges can be placed."""
        a, b = (c.row * self._scale for c in (first, second))
        return bool(np.abs(a / np.abs(a).max() - b / np.abs(b).max()).max() < 1e-4)

    def evaluate(self) -> None:
        """FORM on all that is new, at once; then sort by beta."""
        if not self._fresh:
            return
        self.solve(self._fresh)
        for candidate in self._fresh:
            if (
                not candidate.original
                and (best := self._best.setdefault(candidate.mechanism.pattern, candidate)) is not candidate
            ):
                if candidate.beta < best.beta - 1e-9:
                    best.original = self._best[candidate.mechanism.pattern] = candidate
                else:
                    candidate.original = best
        self.candidates += self._fresh
        self._fresh = []
        self.sort()

    def sort(self) -> None:
        self.candidates.sort(key=lambda c: (round(c.beta, 9), c.number))

    def solve(self, candidates: list[Candidate]) -> None:
        size = max(1, 200_000 // self.space.size)
        for start in range(0, len(candidates), size):
            batch = candidates[start : start + size]
            rows = np.array([c.row for c in batch])
            points = linear_design_points(self.space, rows[:, 0], rows[:, 1:])
            for k, candidate in enumerate(batch):
                candidate.beta = np.inf if np.isnan(points.beta[k]) else float(points.beta[k])
                candidate.converged = bool(points.converged[k])
                found = np.vstack([points.u[k], *points.further.get(k, ())])
                candidate.points = found if np.isfinite(found).all() else None
                self.betas[candidate.number] = candidate.beta

    def trace(self) -> tuple[Step, ...]:
        return tuple(Step(k, *origin, beta) for k, (origin, beta) in enumerate(zip(self.origins, self.betas)))


def place_key(sides: Array, t: Array) -> bytes:
    """Identifies a mechanism by its hinges and their positions."""
    return hashlib.blake2b(np.sort(sides + t.round(7) / 2).tobytes(), digest_size=12).digest()
