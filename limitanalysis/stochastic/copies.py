"""Copies of a mechanism: other hinges with the very same limit state, as in equal spans that share their variables.

They fail together, so they are one family, and its name must list every place. A search has no reason to look for them
all, since they add nothing to the probability.
"""

import numpy as np

from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import SUBSTANTIAL
from limitanalysis.plastic.naming.description import MOST_PLACES
from reliability.arrays import Array

from .design_points import LikelyMechanism
from .search.search import Search


def find_copies(search: Search, mechanism: LikelyMechanism) -> None:
    """Lock the chief hinge of each copy that is known and solve at their design point, until something else fails.

    It stops too when there are more places than a name lists.
    """
    store = search.store
    case = store.cases[mechanism.combination]
    copies = store.copies(mechanism)
    while len(mechanism.points) and len(elsewhere(mechanism, copies)) < MOST_PLACES:
        known = [mechanism, *copies]
        if not _is_repeated(mechanism, known):
            return
        locked = [copy.hinges[int(copy.hinge_work.argmax())] for copy in known]
        failure = case.weakest_without(search.space.physical(mechanism.u), locked)
        store.add_one(failure.vertex, "copy", mechanism)
        copies = store.copies(mechanism)
        if len(copies) < len(known):
            return


def elsewhere(mechanism: LikelyMechanism, copies: list[LikelyMechanism]) -> list[LikelyMechanism]:
    """One copy for each other place. Copies that have half of their yielding members in common are in one place."""
    places = [set(_chief_members(mechanism))]
    others = []
    for copy in copies:
        members = set(_chief_members(copy))
        if all(len(members & place) < SUBSTANTIAL * min(len(members), len(place)) for place in places):
            places.append(members)
            others.append(copy)
    return others


def _is_repeated(mechanism: LikelyMechanism, known: list[LikelyMechanism]) -> bool:
    """Whether each variable in the strength of its hinges is also in that of a member where no known copy yields."""
    strengths = mechanism.randomness.strengths[:, 1:]
    owners = np.array([strength.member for strength in mechanism.statics.strengths])
    is_other = ~np.isin(owners, np.concatenate([_chief_members(copy) for copy in known]))
    needed = abs(strengths).T @ mechanism.dissipation > 0
    return bool(is_other.any() and (abs(strengths).T @ is_other)[needed].all())


def _chief_members(mechanism: Mechanism) -> Array:
    """Those that move as they yield. A hinge at the edge of the motion may be in a member of the next copy."""
    members = mechanism.yielding.members
    return members[mechanism.movement.displaced[members]]
