"""The strength combinations of EN 1990 and ASCE 7."""

from collections.abc import Iterable, Iterator
from itertools import product

from .errors import ModelError, find, keyword
from .frame import Frame

Groups = str | Iterable[str]
Factors = dict[str, float]  # by sort of load

# EN 1990, Eq. 6.10, with the values that its Tables A1.1 and A1.2(B) recommend: offices, and snow below 1000 m.
UNFAVOURABLE, FAVOURABLE, VARIABLE = 1.35, 1.0, 1.5
PSI_0 = {"live": 0.7, "snow": 0.5, "wind": 0.6}
# ASCE 7-16, section 2.3.1, without roof live load, rain or earthquake: dead, the leading load, its companions.
ASCE_7_16: list[tuple[float, Factors, Factors]] = [
    (1.4, {}, {}),
    (1.2, {"live": 1.6}, {"snow": 0.5}),
    (1.2, {"snow": 1.6}, {"live": 1.0}),
    (1.2, {"snow": 1.6}, {"wind": 0.5}),
    (1.2, {"wind": 1.0}, {"live": 1.0, "snow": 0.5}),
    (0.9, {"wind": 1.0}, {}),
]


def strength_combinations(
    frame: Frame, code: str, *, dead: Groups = (), live: Groups = (), snow: Groups = (), wind: Groups = ()
) -> dict[str, dict[str, float]]:
    """Add a code's load combinations. Each companion load is taken both with and without, since it may help.

    Args:
        frame: It is changed in place.
        code: ``"en1990"``, or ``"asce7"`` for the 2016 edition.
        dead: Load groups that act together.
        live: Load groups that act together.
        snow: Load groups of which one acts at a time.
        wind: Load groups of which one acts at a time.

    Returns:
        The factors of each combination, by its name.
    """
    code = keyword(code.replace(" ", "").removesuffix("-16"), "code", ("en1990", "asce7"))
    known = {group: group for group in frame.load_groups}
    marked = {"dead": dead, "live": live, "snow": snow, "wind": wind}
    sorts = {
        sort: [find(g, "load group", known) for g in ([gs] if isinstance(gs, str) else gs)]
        for sort, gs in marked.items()
    }
    for group in known:
        if (count := sum(groups.count(group) for groups in sorts.values())) != 1:
            problem = "is marked more than once" if count else "is not marked as dead, live, snow or wind"
            raise ModelError(f"the load group {group!r} {problem}")
    if ungrouped := [load.target for load in frame.all_loads() if load.group is None]:
        raise ModelError(f"the load on {ungrouped[0]!r} has no group, so no partial factor would reach it")
    options = {sort: [[g] for g in groups] if sort in ("snow", "wind") else [groups] for sort, groups in sorts.items()}

    written = {}
    for on_dead, leading, companions in _en1990() if code == "en1990" else ASCE_7_16:
        present = [[*options[sort], []] if sort in companions else options[sort] for sort in (*leading, *companions)]
        for chosen in product(*present) if all(sorts[sort] for sort in leading) else ():
            factors = dict.fromkeys(sorts["dead"], on_dead)
            for groups, factor in zip(chosen, (leading | companions).values()):
                factors |= dict.fromkeys(groups, round(factor, 10))
            if factors:
                written[" + ".join(f"{factor:g} {group}".removeprefix("1 ") for group, factor in factors.items())] = (
                    factors
                )
    for name, factors in written.items():
        frame.combinations.pop(name, None)
        frame.add_combination(name, factors)
    return written


def _en1990() -> Iterator[tuple[float, Factors, Factors]]:
    yield UNFAVOURABLE, {}, {}
    for on_dead, leading in product((UNFAVOURABLE, FAVOURABLE), PSI_0):
        yield on_dead, {leading: VARIABLE}, {sort: VARIABLE * psi for sort, psi in PSI_0.items() if sort != leading}
