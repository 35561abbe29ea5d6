"""The failures by member, section, variable, kind and class."""

from collections import defaultdict
from typing import Any

import numpy as np

from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.mechanisms.classification import CLASSES
from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.search.search import Search
from reliability.approximation.sensitivities import importance_factors
from reliability.arrays import Array
from reliability.variables.space import Space

Shares = list[tuple[LikelyMechanism, float]]


def breakdown(shares: dict[int, float], search: Search) -> dict[str, Any]:
    """Those fields of `SystemResult`, from the share of each mechanism by its number."""
    geometry = search.cases[0].statics.geometry
    mechanisms = [(search.store.every[number], share) for number, share in shares.items()]
    members = np.zeros(len(geometry.members))
    kinds: dict[str, float] = defaultdict(float)
    classes = dict.fromkeys(CLASSES.values(), 0.0)
    for mechanism, share in mechanisms:
        members[mechanism.sections.member] += share
        kinds[str(mechanism.kind)] += share
        classes[mechanism.kind.seismic_class] += share
    variables = dict(zip(search.names, _importance(mechanisms, search.space).tolist()))
    return {
        "members": _largest_first(dict(zip(geometry.members, members.tolist()))),
        "sections": _largest_first(_sections(mechanisms, geometry)),
        "variables": _largest_first(variables),
        "loads": _largest_first({name: variables[name] for name in search.loads}),
        "kinds": _largest_first(kinds),
        "classes": classes,
    }


def _sections(mechanisms: Shares, geometry: Geometry) -> dict[tuple[str, float], float]:
    """Hinges inside one span count as one, at their mean place."""
    totals: dict[tuple[int, float], Array] = defaultdict(lambda: np.zeros(2))
    for mechanism, share in mechanisms:
        hinges = zip(mechanism.sections.member.tolist(), mechanism.sections.t.tolist())
        for place, t in {(k, t if t in (0, 1) else 0.5): t for k, t in hinges}.items():
            totals[place] += share, share * t
    return {
        (geometry.members[k], float(moment / share * geometry.lengths[k])): float(share)
        for (k, _), (share, moment) in totals.items()
    }


def _importance(mechanisms: Shares, space: Space) -> Array:
    solved = [(m.u, m.row[1:], share) for m, share in mechanisms if len(m.points)]
    if not solved:
        return np.zeros(space.size)
    points, gradients, shares = map(np.array, zip(*solved))
    return shares @ importance_factors(space, points, gradients)


def _largest_first(table: dict[Any, float]) -> dict[Any, float]:
    return dict(sorted(table.items(), key=lambda item: -item[1]))
