"""Families: the mechanisms that an engineer would call one failure."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache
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
from .search.store import BETA_DIGITS

LEADING = 10  # families that are shown, and whose likeliest mechanism has its span hinges placed exactly
SHARE_DIGITS = 9  # shares that agree to so many decimals differ by rounding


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
    store = search.store
    governed = sampled.shares  # by each mechanism's number
    ranked = [m for m in ranked if m.beta < np.inf]
    betas = [m.beta for m in ranked] + [store.every[number].beta for number in governed]
    furthest = max((beta for beta in betas if beta < np.inf), default=-np.inf)

    @cache
    def label(number: int) -> Label:
        namesake = store.namesake(store.every[number])
        return Label(describe(namesake), namesake.combination)

    def grouped() -> dict[Label, list[LikelyMechanism]]:
        groups = defaultdict(list)
        for mechanism in sorted(store.every, key=lambda m: (round(m.beta, BETA_DIGITS), store.leader(m) is not m)):
            if mechanism.number in governed or mechanism.beta <= furthest:
                groups[label(mechanism.number)].append(mechanism)
        return groups

    shares = defaultdict[Label, float](float, {label(m.number): 0.0 for m in ranked})
    for number, share in governed.items():
        shares[label(number)] += share
    order = sorted(shares, key=lambda key: -shares[key])

    # Placing the leading families' hinges gives new mechanisms, so they are grouped again after it.
    groups = grouped()
    leaders = [groups[key][0] for key in order[:LEADING] if groups[key]]
    search.place_all(lambda: leaders)
    groups = grouped()
    order = [key for key in order if groups[key]]

    families = []
    also_forming = _also_forming(search, sampled, [groups[key] for key in order])
    for key, name, also in zip(order, _names(order), also_forming):
        group = groups[key]
        likeliest = next((m for m in group if store.namesake(m) is m), group[0])
        family = Family(
            name=name,
            share=float(shares[key]),
            pf=sampled.estimate.pf * min(float(shares[key] + also), 1.0),
            count=len({store.leader(m).number for m in group}),
            members=_members(group, governed),
            mechanism=replace(likeliest, share=governed.get(likeliest.number, 0.0)),
        )
        families.append(family)
    return tuple(families)


def _also_forming(search: Search, sampled: Sampled, groups: list[list[LikelyMechanism]]) -> Array:
    """For each group, the part of the failures in which one of its mechanisms forms, but another group's governs."""
    parts = np.zeros(len(groups))
    if not sampled.kept.size:
        return parts
    mechanisms = [m for group in groups for m in group]
    group_of = {m.number: k for k, group in enumerate(groups) for m in group}
    owner = np.array([group_of[m.number] for m in sampled.governing])
    firsts = np.cumsum([0, *map(len, groups)])[:-1]
    for rows, overloads in sampled.overloads(search, mechanisms):
        forms = np.logical_or.reduceat(overloads > 1, firsts, axis=1)
        parts += sampled.weights[rows] @ (forms & (owner[rows, None] != np.arange(len(groups))))
    return parts / sampled.weights[sampled.kept].sum()


def _names(labels: list[Label]) -> list[str]:
    """The brief form of each description, unless another has the same."""
    descriptions = [label.description for label in labels]
    users = Counter(description.brief for description in set(descriptions))
    return [d.brief if d.brief and users[d.brief] == 1 else d.name for d in descriptions]


def _members(mechanisms: list[LikelyMechanism], shares: dict[int, float]) -> tuple[str, ...]:
    """Those that do a real part of the internal work, in the mechanisms that govern failures and in the likeliest."""
    often = Counter[int]()
    names = mechanisms[0].statics.geometry.members
    for mechanism in (m for m in mechanisms if m.number in shares or m is mechanisms[0]):
        work = mechanism.hinge_work
        yielding = (mechanism.movement.turning(NEGLIGIBLE) | (work > NEGLIGIBLE * work.max())) & (work > 0)
        often.update(dict.fromkeys(mechanism.sections.member[yielding].tolist(), shares.get(mechanism.number, 0.0)))
    return tuple(names[k] for k in sorted(often, key=lambda k: (-round(often[k], SHARE_DIGITS), k)))
