"""The loads, load cases and combinations of a Pynite model."""

from typing import Any

from frames.errors import ModelError, clean_name, listing
from frames.model.frame import Frame

OUT_OF_PLANE = ("FZ", "MX", "MY")
Groups = dict[Any, str]  # the name of each load case, which Pynite allows to be a number


def _loads_in(model: Any) -> list[tuple[str, Any]]:
    """The direction and the case of each load that is not zero."""
    loads = []
    for node in model.nodes.values():
        loads += [(direction, case) for direction, size, case in node.NodeLoads if size]
    for member in model.members.values():
        loads += [(direction, case) for direction, size, _, case, *_ in member.PtLoads if size]
        loads += [(direction, case) for direction, first, last, _, _, case, *_ in member.DistLoads if first or last]
    return loads


def is_loaded_in_plane(model: Any) -> bool:
    return not any(direction.upper() in OUT_OF_PLANE for direction, _ in _loads_in(model))


def add_loads(frame: Frame, model: Any) -> None:
    groups = _groups(model)
    for node in model.nodes.values():
        for direction, size, case in node.NodeLoads:
            if size:
                frame.add_load(node.name, group=groups[case], **{direction.lower(): size})
    for member in model.members.values():
        _add_member_loads(frame, member, groups)
    _add_combinations(frame, model, groups)


def _group_name(case: Any) -> str:
    return clean_name(str(case), "load case")


def _groups(model: Any) -> Groups:
    cases: dict[str, Any] = {}
    for case in dict.fromkeys(case for _, case in _loads_in(model)):
        name = _group_name(case)
        if name in cases:
            raise ModelError(f"the load cases {cases[name]!r} and {case!r} would have one name; rename one")
        cases[name] = case
    return {case: name for name, case in cases.items()}


def _add_member_loads(frame: Frame, member: Any, groups: Groups) -> None:
    # A planar frame's local z is always global z. Pynite's is the reverse on a member that runs to the left.
    is_flipped = frame.dimensions == 2 and member.T()[2, 2] < 0

    def axes_and_sign(direction: str) -> tuple[str, int]:
        if direction[1].isupper():
            return "global", 1
        return "local", -1 if is_flipped and direction[1] != "x" else 1

    for direction, size, at, case, *_ in member.PtLoads:
        if size:
            axes, sign = axes_and_sign(direction)
            frame.add_member_load(member.name, at=at, group=groups[case], axes=axes, **{direction.lower(): sign * size})
    for direction, first, last, start, end, case, *_ in member.DistLoads:
        if first or last:
            axes, sign = axes_and_sign(direction)
            key = "q" + direction[1].lower()
            sizes = {key: sign * first}
            if last != first:
                sizes[f"{key}_end"] = sign * last
            frame.add_member_load(member.name, start=start, end=end, group=groups[case], axes=axes, **sizes)


def _add_combinations(frame: Frame, model: Any, groups: Groups) -> None:
    unloaded = []
    empty = []
    for name, combination in model.load_combos.items():
        if "modal" in (combination.combo_tags or ()):  # Pynite keeps a mode shape as a combination without loads
            continue
        factors = {}
        for case, factor in combination.factors.items():
            if case in groups:
                factors[groups[case]] = factor
            elif _group_name(case) in groups.values():
                raise ModelError(
                    f"the combination {name!r} names the load case {case!r}, which its loads write in another way, "
                    "so Pynite leaves it out; use the same number or the same text in both"
                )
            else:
                unloaded.append(str(case))
        if factors:
            frame.add_combination(name, factors)
        else:
            empty.append(str(name))
    if unloaded:
        names = listing(dict.fromkeys(unloaded))
        frame.warnings.append(f"The combinations name {names}, but no load is in such a case. Check the names.")
    if empty:
        frame.warnings.append(f"The combinations {listing(empty)} hold no load, and were left out.")
    if not frame.combinations and (len(groups) > 1 or empty):
        frame.warnings.append(
            f"The Pynite model has no load combination, so its cases {listing(groups.values())} all act together."
        )
