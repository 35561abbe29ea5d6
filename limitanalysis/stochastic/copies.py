"""Copies of a mechanism: other hinges with the very same limit state, as in equal spans that share their variables.

They fail together, so they are one family, and its name must list every place. A search has no reason to look for them
all, since they add nothing to the probability.
"""

import numpy as np

from limitanalysis.plastic.mechanisms.mechanism import Mechanism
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
    known = [mechanism, *store.copies(mechanism)]
    while len(mechanism.points) and _count_places(known) <= MOST_PLACES and _is_repeated(mechanism, known):
        locked = [copy.hinges[int(copy.hinge_work.argmax())] for copy in known]
        failure = case.weakest_without(search.space.physical(mechanism.u), locked)
        store.add_one(failure.vertex, "copy", mechanism)
        copies = store.copies(mechanism)
        if len(copies) < len(known):
            return
        known = [mechanism, *copies]


def _count_places(copies: list[LikelyMechanism]) -> int:
    """Those in which the same members move are in one place."""
    return len({copy.movement.displaced.tobytes() for copy in copies})


def _is_repeated(mechanism: LikelyMechanism, known: list[LikelyMechanism]) -> bool:
    """Whether each variable in the strength of its hinges is also in that of a member where no known copy yields."""
    strengths = mechanism.randomness.strengths[:, 1:]
    owners = np.array([strength.member for strength in mechanism.statics.strengths])
    elsewhere = ~np.isin(owners, np.concatenate([_chief_members(copy) for copy in known]))
    needed = abs(strengths).T @ mechanism.dissipation > 0
    return bool(elsewhere.any() and (abs(strengths).T @ elsewhere)[needed].all())


def _chief_members(mechanism: Mechanism) -> Array:
    """Those that move as they yield. A hinge at the edge of the motion may be in a member of the next copy."""
    members = mechanism.yielding.members
    return members[mechanism.movement.displaced[members]]
