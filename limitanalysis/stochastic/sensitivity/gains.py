"""What to strengthen: the gain in the system's index per added weight, by member, by group and by set of partners."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from frames.model.weights import member_weights
from limitanalysis.plastic.conditions.rigid import weightless_members
from limitanalysis.plastic.statics import Statics
from reliability.arrays import density, index

from .partners import partners
from .slopes import Slopes

NOTABLE_UNCHECKED = 0.05  # of the failures: fewer move a gain by less than its sampling error
Key = TypeVar("Key")


class Gain(NamedTuple):
    """``slope`` is d beta / d ln(strength) as these members grow, and no others; ``per_weight`` is that over their
    ``weight``."""

    slope: float
    weight: float
    per_weight: float


def gains_of(statics: Statics, pf: float, slopes: Slopes | None) -> dict[str, Any]:
    """Those fields of `Analysis`, each with the best first; none where no slope can be told."""
    if slopes is None:
        return {}
    frame = statics.frame
    beta_per_decay = pf / float(density(np.array(index(pf))))
    names = list(frame.members)
    rigid = weightless_members(frame, statics.geometry, statics.loading)
    weights = list((member_weights(frame) | dict.fromkeys(rigid, 0.0)).values())

    def ranked(sets: Mapping[Key, Iterable[int]]) -> dict[Key, Gain]:
        gains = {}
        for key, members in sets.items():
            slope = beta_per_decay * slopes.decay(frozenset(members))
            weight = sum(weights[member] for member in members)
            gains[key] = Gain(slope, weight, slope / weight if weight else 0.0)
        return dict(sorted(gains.items(), key=lambda item: -item[1].per_weight))

    groups = defaultdict[str, list[int]](list)
    for k, member in enumerate(frame.members.values()):
        if "group" in member.given:
            groups[member.given["group"]].append(k)
    alone = {name: [k] for k, name in enumerate(names)}
    joint = partners(slopes, statics.geometry.ends, np.array(weights))
    together = {tuple(names[k] for k in sorted(members)): members for members in joint}
    return {
        "member_gains": ranked(alone),
        "group_gains": ranked(groups),
        "joint_gains": ranked(together),
        "gains_unchecked": slopes.unchecked,
    }


def gains_warnings(slopes: Slopes | None) -> list[str]:
    if slopes is None or not slopes.ties or slopes.unchecked < NOTABLE_UNCHECKED:
        return []
    return [
        "Some mechanisms here are exactly as weak as others, and the budget for finding such ties ran out with "
        f'{slopes.unchecked:.0%} of the failures left. The gains in "What to strengthen" may be too high; '
        "the probability is not affected."
    ]
