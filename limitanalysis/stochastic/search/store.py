"""The store of what a search has found: each mechanism once, with its reliability."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.lp.program import Vertex
from limitanalysis.plastic.mechanisms.mechanism import Pattern
from limitanalysis.stochastic.design_points import candidates
from limitanalysis.stochastic.likely import LikelyMechanism
from reliability.arrays import Array
from reliability.variables.space import Space

MAX_TWINS = 2  # other hinges with the same limit state lead to other neighbours, so a few are kept
SLID = "hinge moved"
SAME_BETA = 1e-9
PLACED_BETA, PLACED_ROW = 1e-6, 1e-4  # how closely two limit states can agree, when hinges were slid to give them


@dataclass(frozen=True)
class Step:
    """How a mechanism was found: by which ``source``, from which ``parent``, and after how many LPs."""

    number: int
    source: str
    parent: int | None
    lp_count: int
    beta: float


class Origin(NamedTuple):
    source: str
    parent: int | None
    lp_count: int


class MechanismStore:
    """``every`` holds all that were met, by number. Some only repeat another: one with the same limit state, or
    with the same hinges in likelier positions or on likelier sides of a yield polygon. `leader` leads to it."""

    def __init__(self, space: Space) -> None:
        self.every: list[LikelyMechanism] = []
        self.steps: list[Step] = []
        self.bases: dict[int, Array | None] = {}
        self.twins: dict[int, list[LikelyMechanism]] = defaultdict(list)
        self.slid: set[int] = set()  # those whose hinges need not be slid again
        self._by_places: dict[tuple[str | None, bytes], LikelyMechanism] = {}
        self._by_pattern: dict[tuple[str | None, Pattern], LikelyMechanism] = {}
        self._repeats: dict[int, LikelyMechanism] = {}
        self._same_state: set[int] = set()  # those that repeat a limit state, not a set of hinges
        self._limit_states = LimitStateIndex(space)
        self._placed: dict[int, LikelyMechanism] = {}
        self._distinct: tuple[LikelyMechanism, ...] | None = None

    @property
    def distinct(self) -> tuple[LikelyMechanism, ...]:
        """By rising beta."""
        if self._distinct is None:
            own = (m for m in self.every if m.number not in self._repeats)
            self._distinct = tuple(sorted(own, key=lambda m: (round(m.beta, 9), m.number)))
        return self._distinct

    def leader(self, mechanism: LikelyMechanism) -> LikelyMechanism:
        while mechanism.number in self._repeats:
            mechanism = self._repeats[mechanism.number]
        return mechanism

    def namesake(self, mechanism: LikelyMechanism) -> LikelyMechanism:
        """Mechanisms with one limit state are one failure, and go by the first one's motion."""
        own = mechanism
        while own.number in self._repeats and (
            own.number in self._same_state or self._repeats[own.number].pattern == own.pattern
        ):
            if own.number in self._same_state:
                return self.namesake(self._repeats[own.number])
            own = self._repeats[own.number]
        return mechanism

    def knows(self, combination: str | None, sides: Array, checks: Checks) -> bool:
        return (combination, _places(sides, checks)) in self._by_places

    def add(self, vertices: Sequence[Vertex], randomness: Randomness, origin: Origin) -> list[LikelyMechanism]:
        """The record of each of these vertices of one load combination: a new one, or the one that was there."""
        keys = [(v.mechanism.combination, _places(v.mechanism.sides, v.mechanism.yields)) for v in vertices]
        new = {key: vertex for key, vertex in zip(keys, vertices) if key not in self._by_places}
        if new:
            mechanisms = [vertex.mechanism for vertex in new.values()]
            work = np.array([m.dissipation for m in mechanisms]), np.array([m.load_work for m in mechanisms])
            slid_from = self.every[origin.parent].points if origin.source == SLID and origin.parent is not None else ()
            near = next(iter(slid_from), None)
            solved = candidates(mechanisms, np.ascontiguousarray(randomness.limit_states(*work)), randomness, near)
            for (key, vertex), candidate in zip(new.items(), solved):
                found = LikelyMechanism.from_candidate(candidate._replace(number=len(self.every)), randomness)
                self._by_places[key] = self._record(found, vertex.basis, origin)
        records = [self._by_places[key] for key in keys]
        for record, vertex in zip(records, vertices):
            if self.bases[record.number] is None and record.pattern == vertex.mechanism.pattern:
                self.bases[record.number] = vertex.basis
        return records

    def _record(self, found: LikelyMechanism, basis: Array | None, origin: Origin) -> LikelyMechanism:
        twin = None if found.conditions.size else self._limit_states.match(found)
        if twin is not None:
            if len(self.twins[twin.number]) >= MAX_TWINS or twin.number in self._repeats:
                return twin
            self.twins[twin.number].append(found)
            self.replace(found, twin)
            self._same_state.add(found.number)
        elif (rival := self._by_pattern.setdefault((found.combination, found.pattern), found)) is not found:
            if found.beta < rival.beta - SAME_BETA:
                self._by_pattern[found.combination, found.pattern] = found
                self._repeats[rival.number] = found
            else:
                self.replace(found, rival)
        self.every.append(found)
        self.steps.append(Step(found.number, *origin, found.beta))
        self.bases[found.number] = basis
        self._distinct = None
        return found

    def replace(self, repeat: LikelyMechanism, original: LikelyMechanism) -> None:
        if repeat.number not in self._repeats and self.leader(original) is not repeat:
            self._repeats[repeat.number] = original
            self._distinct = None

    def is_placed(self, mechanism: LikelyMechanism) -> bool:
        return mechanism.number in self.slid or not mechanism.is_movable

    def mark_placed(self, mechanism: LikelyMechanism) -> None:
        """Hinges that slid can make two limit states one."""
        for other in self._placed.values():
            if (
                mechanism.beta < np.inf
                and abs(other.beta - mechanism.beta) < PLACED_BETA
                and other.number not in self._repeats
                and other is not mechanism
            ):
                a, b = (self._limit_states.direction(m) for m in (mechanism, other))
                if np.abs(a - b).max() < PLACED_ROW:
                    self.replace(mechanism, other)
                    self._same_state.add(mechanism.number)
        self._placed[mechanism.number] = mechanism
        self.slid.add(mechanism.number)


class LimitStateIndex:
    """Finds a mechanism whose limit state is a multiple of another's, by a few random projections of it."""

    BUCKETS = 1e6
    TOLERANCE = 1e-8

    def __init__(self, space: Space) -> None:
        self._stds = space.stds
        self._fixed = np.where(space.scattered, 0.0, space.means)  # these belong to the constant
        self._probes = np.random.default_rng(0).standard_normal((3, space.size + 1))
        self._buckets: dict[int, list[tuple[Array, LikelyMechanism]]] = defaultdict(list)

    def direction(self, mechanism: LikelyMechanism) -> Array:
        coefficients = mechanism.row[1:]
        scaled = np.append(mechanism.row[0] + coefficients @ self._fixed, coefficients * self._stds)
        return scaled / (np.linalg.norm(scaled) or 1.0)

    def match(self, mechanism: LikelyMechanism) -> LikelyMechanism | None:
        """If there is none, this one is entered."""
        marks = self._probes @ self.direction(mechanism)
        bucket = round(marks[0] * self.BUCKETS)
        for near in (bucket, bucket - 1, bucket + 1):
            for others, other in self._buckets.get(near, ()):
                if np.abs(others - marks).max() < self.TOLERANCE:
                    return other
        self._buckets[bucket].append((marks, mechanism))
        return None


def _places(sides: Array, checks: Checks) -> bytes:
    """A short digest of the sides of these checks that flow, and of their positions."""
    places = 2 * sides + checks.beyond + checks.t.round(7) / 2
    return hashlib.blake2b(np.sort(places).tobytes(), digest_size=12).digest()
