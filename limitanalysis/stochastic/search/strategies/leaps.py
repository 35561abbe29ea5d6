"""Starts for a search beyond the leaps of the variables, where no neighbour's promise and no single tail leads."""

import numpy as np

from limitanalysis.stochastic.search.search import Search
from reliability.variables.landings import rare_landings

MOST_SETS = 200  # of leaps
BEYOND = 1.0  # in beta, past the ranking: a likelier mechanism can hide behind one that is found there
FURTHEST = 12.0  # in beta, where the ranking has no end
DEEPER = 1.0  # standard deviations past a landing: far enough to reach most of the rare values


def scan_leaps(search: Search) -> None:
    """Solve the LP beyond each set of rare leaps, and again at the design point of each mechanism that this gives."""
    radius = min(search.cutoff + BEYOND, FURTHEST)
    for landing in rare_landings(search.space, radius, MOST_SETS)[0]:
        distance = float(np.linalg.norm(landing))
        if distance > search.cutoff + BEYOND:
            continue
        for point in (landing, landing * (1 + DEEPER / distance)):
            found = search.mechanism_at(point, source="rare values")
            if found is not None and found.beta < search.cutoff + BEYOND:
                search.mechanism_at(found.u, source="design point", parent=found)
