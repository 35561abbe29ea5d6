"""The strength combinations of EN 1990 and ASCE 7."""

from collections.abc import Iterable, Iterator
from itertools import combinations, product

from frames.errors import ModelError, find, keyword
from frames.model.frame import Frame
from frames.model.loads import MAX_COMBINATIONS

Groups = str | Iterable[str]
Factors = dict[str, float]  # by action: live, snow or wind
Rule = tuple[float, Factors, Factors]  # the factors on the dead load, the leading load and its companions

DECIMALS = 10  # of a factor, so that 1.5 times 0.7 is 1.05

# EN 1990, Eq. 6.10, with the values that its Tables A1.1 and A1.2(B) recommend: offices, and snow below 1000 m.
UNFAVOURABLE = 1.35
FAVOURABLE = 1.0
VARIABLE = 1.5
PSI_0 = {"live": 0.7, "snow": 0.5, "wind": 0.6}
# ASCE 7-16, section 2.3.1, without roof live load, rain or earthquake: dead, the leading load, its companions.
ASCE_7_16: list[Rule] = [
    (1.4, {}, {}),
    (1.2, {"live": 1.6}, {"snow": 0.5}),
    (1.2, {"snow": 1.6}, {"live": 1.0}),
    (1.2, {"snow": 1.6}, {"wind": 0.5}),
    (1.2, {"wind": 1.0}, {"live": 1.0, "snow": 0.5}),
    (0.9, {"wind": 1.0}, {}),
]


def strength_combinations(
    frame: Frame,
    code: str,
    *,
    dead: Groups = (),
    live: Groups = (),
    snow: Groups = (),
    wind: Groups = (),
    patterned: Groups | bool = (),
) -> dict[str, dict[str, float]]:
    """Add a code's load combinations. Each companion load is taken both with and without, since it may help.

    Args:
        frame: It is changed in place.
        code: ``"en1990"``, or ``"asce7"`` for the 2016 edition.
        dead: Load groups that act together.
        live: Load groups that act together.
        snow: Load groups of which one acts at a time.
        wind: Load groups of which one acts at a time.
        patterned: Live load groups that may each be there or not, such as one for each span; True for all of ``live``.
            They need not be named in ``live`` too. All live groups are one action, so they lead together. Each
            patterned group doubles the number of combinations, and more than 5,000 are refused.

    Returns:
        The factors of each combination, by its name.
    """
    code = keyword(code.replace(" ", "").removesuffix("-16"), "code", ("en1990", "asce7"))
    marked = {"dead": dead, "live": live, "snow": snow, "wind": wind}
    actions = {action: _load_groups(frame, groups) for action, groups in marked.items()}
    optional = _patterned(frame, patterned, actions["live"])
    for action, group in product(("dead", "snow", "wind"), optional):
        if group in actions[action]:
            raise ModelError(f"the load group {group!r} is marked as {action}, but only live groups can be patterned")
    actions["live"] += [group for group in optional if group not in actions["live"]]
    _check_marks(frame, actions)
    _check_count(2 ** len(optional), optional)  # before the patterns are listed, which could take for ever
    arrangements = {
        "live": _patterns(actions["live"], optional),
        "snow": [[group] for group in actions["snow"]],
        "wind": [[group] for group in actions["wind"]],
    }

    written = {}
    rules = _en1990() if code == "en1990" else ASCE_7_16
    for rule in rules:
        for factors in _combinations(rule, actions["dead"], arrangements):
            written[_name(factors)] = factors
            _check_count(len(written), optional)
    for name, factors in written.items():
        frame.combinations.pop(name, None)
        frame.add_combination(name, factors)
    return written


def _load_groups(frame: Frame, groups: Groups) -> list[str]:
    existing = {group: group for group in frame.load_groups}
    names = [groups] if isinstance(groups, str | int) else groups
    return [find(name, "load group", existing) for name in names]


def _patterned(frame: Frame, patterned: Groups | bool, live: list[str]) -> list[str]:
    if not isinstance(patterned, bool):
        return list(dict.fromkeys(_load_groups(frame, patterned)))
    if patterned and not live:
        raise ModelError("patterned=True stands for all live groups, but live names none")
    return list(live) if patterned else []


def _check_marks(frame: Frame, actions: dict[str, list[str]]) -> None:
    for group in frame.load_groups:
        count = sum(groups.count(group) for groups in actions.values())
        if count != 1:
            problem = "is marked more than once" if count else "is not marked as dead, live, snow or wind"
            raise ModelError(f"the load group {group!r} {problem}")
    if ungrouped := [load.target for load in frame.all_loads() if load.group is None]:
        raise ModelError(f"the load on {ungrouped[0]!r} has no group, so no partial factor would reach it")


def _check_count(count: int, optional: list[str]) -> None:
    if optional and count > MAX_COMBINATIONS:
        raise ModelError(
            f"{len(optional)} patterned groups make more combinations than the limit of {MAX_COMBINATIONS:,}: "
            "put loads that may come and go together, such as those on alternate spans, into one group"
        )


def _patterns(live: list[str], optional: list[str]) -> list[list[str]]:
    """Every way in which the live load can be there, from the full load down."""
    patterns = []
    for count in range(len(optional) + 1):
        for absent in combinations(optional, count):
            present = [group for group in live if group not in absent]
            if present:
                patterns.append(present)
    return patterns


def _combinations(rule: Rule, dead: list[str], arrangements: dict[str, list[list[str]]]) -> Iterator[dict[str, float]]:
    """The factors by load group, for each arrangement of the rule's leading load and of its companions."""
    on_dead, leading, companions = rule
    choices = [arrangements[action] for action in leading]
    choices += [[*arrangements[action], []] for action in companions]
    for chosen in product(*choices):
        factors = dict.fromkeys(dead, on_dead)
        for groups, factor in zip(chosen, (leading | companions).values()):
            factors |= dict.fromkeys(groups, round(factor, DECIMALS))
        if factors:
            yield factors


def _name(factors: dict[str, float]) -> str:
    """The name of a combination, as in ``G + 1.5 Q``."""
    terms = [f"{factor:g} {group}".removeprefix("1 ") for group, factor in factors.items()]
    return " + ".join(terms)


def _en1990() -> Iterator[Rule]:
    yield UNFAVOURABLE, {}, {}
    for on_dead, leading in product((UNFAVOURABLE, FAVOURABLE), PSI_0):
        companions = {action: VARIABLE * psi for action, psi in PSI_0.items() if action != leading}
        yield on_dead, {leading: VARIABLE}, companions
