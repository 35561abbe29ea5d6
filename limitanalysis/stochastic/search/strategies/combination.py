"""The combination of independent mechanisms, truncated by beta."""

from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.search.search import Search

PARTNERS = 20  # of the likeliest sums, which are added to others just as the independent mechanisms are


def combination(search: Search) -> None:
    """To each mechanism within the window add multiples of others, so that a shared hinge closes; and repeat."""
    independent = search.independent_mechanisms()
    done: set[int] = set()
    improving = list(search.found)  # a sum that beats its parent goes on too, as the way to the window may lie outside
    while waiting := [m for m in [*_window(search), *improving] if m.number not in done]:
        parent = waiting[0]
        sums = search.combine(parent, [*independent, *_window(search)[:PARTNERS]])
        improving += sorted((m for m in sums if m.beta < parent.beta), key=lambda m: m.beta)[:1]
        done.add(parent.number)


def _window(search: Search) -> list[LikelyMechanism]:
    """Within delta of the least beta; further, if more mechanisms than that are to be ranked."""
    found = [m for m in search.found if m.beta <= max(search.found[0].beta + search.delta, search.cutoff)]
    return [twin for m in found for twin in (m, *search.twins(m))]
