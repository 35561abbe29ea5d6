"""The failures by member, section, variable, kind and class."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from limitanalysis.plastic.mechanisms.classification import CLASSES
from reliability.approximation.first_order import importance_factors

from .search.search import Search


class Breakdown(NamedTuple):
    """The fields of that name in `SystemResult`."""

    members: dict[str, float]
    sections: dict[tuple[str, float], float]
    variables: dict[str, float]
    loads: dict[str, float]
    kinds: dict[str, float]
    classes: dict[str, float]


def breakdown(shares: dict[int, float], search: Search) -> Breakdown:
    geometry = search.cases[0].statics.geometry
    space = search.space
    mechanisms = [search.finds.every[number] for number in shares]
    members = np.zeros(len(geometry.members))
    kinds = defaultdict[str, float](float)
    classes = dict.fromkeys(CLASSES.values(), 0.0)
    # Hinges inside one span count as one, at their mean place.
    share_at = defaultdict[tuple[int, float], float](float)
    moment_at = defaultdict[tuple[int, float], float](float)
    for mechanism, share in zip(mechanisms, shares.values()):
        members[mechanism.sections.member] += share
        places = zip(mechanism.sections.member.tolist(), mechanism.sections.t.tolist())
        for place, t in {(k, t if t in (0, 1) else 0.5): t for k, t in places}.items():
            share_at[place] += share
            moment_at[place] += share * t
        kinds[str(mechanism.kind)] += share
        classes[mechanism.kind.seismic_class] += share
    sections = {
        (geometry.members[k], float(moment_at[k, where] / share * geometry.lengths[k])): share
        for (k, where), share in share_at.items()
    }
    importance = np.zeros(space.size)
    if solved := [m for m in mechanisms if len(m.points)]:
        factors = importance_factors(space, np.array([m.u for m in solved]), np.array([m.row[1:] for m in solved]))
        importance = np.array([shares[m.number] for m in solved]) @ factors
    variables = dict(zip(space.names, importance.tolist()))
    loads = {name: variables[name] for name in search.loads}
    tables = (dict(zip(geometry.members, members.tolist())), sections, variables, loads, kinds)
    return Breakdown(*map(_largest_first, tables), classes)  # type: ignore[call-arg,arg-type]


def _largest_first(table: dict[Any, float]) -> dict[Any, float]:
    return dict(sorted(table.items(), key=lambda item: -item[1]))
