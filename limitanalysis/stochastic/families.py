"""Families: the mechanisms that an engineer would call one failure."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE
from limitanalysis.plastic.naming.describe import describe
from limitanalysis.plastic.naming.words import Description
from limitanalysis.presentation import Presentable
from reliability.arrays import Array

from .design_points import LikelyMechanism
from .sampling.importance import Sampled
from .search.search import Search

LEADING = 10  # families that are shown, and whose likeliest mechanism has its span hinges placed exactly


@dataclass(frozen=True, eq=False, repr=False)
class Family(Presentable):
    """The mechanisms whose motion has one description, under one load combination.

    ``share`` is its part of the system's probability: each failure counts once, for its weakest mechanism.
    ``pf`` is the sampled probability that one of its mechanisms forms, whether or not another forms too.
    ``members`` are those that yield in it, the most often first; ``mechanism`` is its likeliest.
    """

    name: str
    share: float
    pf: float
    count: int
    members: tuple[str, ...]
    mechanism: LikelyMechanism

    @property
    def beta(self) -> float:
        """The least FORM index of its mechanisms."""
        return self.mechanism.beta

    @property
    def combination(self) -> str | None:
        return self.mechanism.combination

    def __repr__(self) -> str:
        under = f", combination={self.combination!r}" if self.combination else ""
        return f"Family({self.name!r}{under}, share={self.share:.3f}, beta={self.beta:.3f}, count={self.count})"


class Label(NamedTuple):
    description: Description
    combination: str | None


def families_of(search: Search, sampled: Sampled, ranked: list[LikelyMechanism]) -> tuple[Family, ...]:
    """By falling share: those that govern a sampled failure, and those of the ranked mechanisms."""
    labels: dict[int, Label] = {}

    def label(mechanism: LikelyMechanism) -> Label:
        if mechanism.number not in labels:
            own = search.store.namesake(mechanism)
            labels[mechanism.number] = Label(describe(own), own.combination)
        return labels[mechanism.number]

    def grouped() -> dict[Label, list[LikelyMechanism]]:
        groups = defaultdict(list)
        for mechanism in sorted(search.store.every, key=lambda m: (round(m.beta, 9), search.leader(m) is not m)):
            if mechanism.number in by_number or mechanism.beta <= furthest < np.inf:
                groups[label(mechanism)].append(mechanism)
        return groups

    every = search.store.every
    by_number = sampled.shares
    furthest = max(
        (m.beta for m in [*ranked, *(every[number] for number in by_number)] if m.beta < np.inf), default=-np.inf
    )
    shares = defaultdict[Label, float](float, {label(m): 0.0 for m in ranked if m.beta < np.inf})
    for number, share in by_number.items():
        shares[label(every[number])] += share
    order = sorted(shares, key=lambda key: -shares[key])
    groups = grouped()
    leaders = [groups[key][0] for key in order[:LEADING] if groups[key]]
    search.place_all(lambda: leaders)
    groups = grouped()

    order = [key for key in order if groups[key]]
    names = _names(order)
    families = []
    also = _also_forming(search, sampled, [groups[key] for key in order])
    for key, extra in zip(order, also):
        own = groups[key]
        pf = sampled.estimate.pf * min(float(shares[key] + extra), 1.0)
        count = len({search.leader(m).number for m in own})
        first = next((m for m in own if search.store.namesake(m) is m), own[0])
        likeliest = replace(first, share=by_number.get(first.number, 0.0))
        families.append(Family(names[key], float(shares[key]), pf, count, _members(own, by_number), likeliest))
    return tuple(families)


def _also_forming(search: Search, sampled: Sampled, groups: list[list[LikelyMechanism]]) -> Array:
    """For each group, the part of the failures in which one of its mechanisms forms, but another group's governs."""
    parts = np.zeros(len(groups))
    mechanisms = [m for group in groups for m in group]
    if not sampled.kept.size:
        return parts
    group_of = {m.number: k for k, group in enumerate(groups) for m in group}
    owner = np.array([group_of[m.number] for m in sampled.governing])
    firsts = np.cumsum([0, *map(len, groups)])[:-1]
    for rows, overloads in sampled.overloads(search, mechanisms):
        forms = np.logical_or.reduceat(overloads > 1, firsts, axis=1)
        parts += sampled.weights[rows] @ (forms & (owner[rows, None] != np.arange(len(groups))))
    return parts / sampled.weights[sampled.kept].sum()


def _names(labels: list[Label]) -> dict[Label, str]:
    users = Counter(description.brief for description in {label.description for label in labels})
    return {
        label: brief if (brief := label.description.brief) and users[brief] == 1 else label.description.name
        for label in labels
    }


def _members(mechanisms: list[LikelyMechanism], shares: dict[int, float]) -> tuple[str, ...]:
    """Those that do a real part of the internal work, in the mechanisms that govern failures and in the likeliest."""
    often = Counter[int]()
    names = mechanisms[0].statics.geometry.members
    for mechanism in (m for m in mechanisms if m.number in shares or m is mechanisms[0]):
        movement = mechanism.movement
        work = mechanism.hinge_work
        yielding = (movement.turning(NEGLIGIBLE) | (work > NEGLIGIBLE * work.max())) & (work > 0)
        often.update(dict.fromkeys(mechanism.sections.member[yielding].tolist(), shares.get(mechanism.number, 0.0)))
    return tuple(names[k] for k in sorted(often, key=lambda k: (-round(often[k], 9), k)))
