"""The loads, load cases and combinations of an anaStruct model."""

import copy
from collections.abc import Iterable
from typing import Any

from frames.errors import ModelError, clean_name
from frames.model.frame import Frame

ROUNDING = 1e-12  # of an element's greatest load: what its sines and cosines leave of a component that is zero


def add_loads(frame: Frame, system: Any, group: str | None = None) -> None:
    """anaStruct keeps a load across an element, and a node's load in y, with the sign opposite to ours."""
    for element in system.element_map.values():
        along = element.all_qn_load
        across = [-q for q in element.all_qp_load]
        noise = ROUNDING * max(map(abs, [*along, *across]))
        add_spread_load(frame, element.id, along, across, noise, group)
    for node, (fx, fy) in system.loads_point.items():
        frame.add_load(node, fx=fx, fy=-fy, group=group)
    for node, moment in system.loads_moment.items():
        frame.add_load(node, mz=moment, group=group)


def add_spread_load(
    frame: Frame, member: int, along: Iterable[float], across: Iterable[float], noise: float, group: str | None = None
) -> None:
    """Add a load from its values at the two ends, in local axes. What is within the ``noise`` counts as nothing."""
    sizes: dict[str, Any] = {}
    for key, ends in (("qx", along), ("qy", across)):
        first, last = (float(q) if abs(q) > noise else 0.0 for q in ends)
        if first or last:
            sizes[key] = first
        if abs(last - first) > noise:
            sizes[f"{key}_end"] = last
    if sizes:
        frame.add_member_load(member, axes="local", group=group, **sizes)


def add_combinations(frame: Frame, system: Any, combinations: Iterable[Any]) -> None:
    if frame.loads:
        frame.warnings.append(
            "The loads on the system itself, such as its own weight, act once in each combination and with no factor. "
            "anaStruct would count them once for each load case."
        )
    cases: dict[str, Any] = {}
    for combination in combinations:
        if not hasattr(combination, "add_load_case"):
            raise ModelError(f"combinations takes anaStruct's LoadCombination, not {type(combination).__name__}")
        factors = {}
        for case, factor in combination.spec.values():
            group = clean_name(case.name, "load case")
            if group not in cases:
                cases[group] = case
                add_loads(frame, _under(system, case), group)
            elif case.spec != cases[group].spec:
                raise ModelError(f"two different load cases are both named {group!r}")
            if group not in frame.load_groups:
                raise ModelError(f"the load case {group!r} holds no load")
            factors[group] = factor
        frame.add_combination(combination.name, factors)


def _under(system: Any, case: Any) -> Any:
    """A copy of the system with this case's loads alone, unfactored."""
    loaded = copy.deepcopy(system)
    loaded.remove_loads(dead_load=True)
    for element in loaded.element_map.values():
        element.q_perp_load = (0.0, 0.0)  # remove_loads leaves this one
    loaded.load_factor = 1.0
    for call, arguments in copy.deepcopy(case.spec).items():
        method = call.split("-")[0]  # a case numbers its calls, as in "point_load-2"
        if not hasattr(loaded, method):
            raise ModelError(f"the load case {case.name!r} has a {method}, which anaStruct itself cannot apply")
        getattr(loaded, method)(**arguments)
    return loaded
