"""The stochastic limit analysis of Ono, Zhao and Ito (2000), after Ohi."""

from limitanalysis.stochastic.search.search import Search


def ohi(search: Search) -> None:
    """The compact procedure at the means, then at the design point of each mechanism within the window.

    The tableau holds a span's hinge only at fixed stations. HiGHS slides those that are ranked into place afterwards.
    """
    search.compact_procedure(None)
    visited: set[int] = set()
    while found := search.found:
        window = (m for m in found if m.beta <= found[0].beta + search.delta)
        mechanism = next((m for m in window if m.number not in visited), None)
        if mechanism is None:
            return
        search.compact_procedure(mechanism.u, parent=mechanism)
        visited.add(mechanism.number)
