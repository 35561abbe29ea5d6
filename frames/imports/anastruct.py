"""A frame from an anaStruct ``SystemElements``."""

import math
from collections import defaultdict
from typing import Any

from frames.errors import ModelError, announce, listing
from frames.model.frame import Frame
from frames.model.nodes import Support

from .anastruct_loads import add_combinations, add_loads
from .anastruct_sums import add_summed_loads, is_summed
from .strengths import PerMember, checked, spring_error, strengths_of


def from_anastruct(
    system: Any, mp: PerMember = None, *, np: PerMember = None, title: str = "", combinations: Any = None
) -> Frame:
    """Convert an anaStruct model. Nodes and members are named by their ids.

    Args:
        system: Its ``SystemElements``, or one of those that ``LoadCombination.solve`` returns. An element's own ``mp``
            becomes its end's strength.
        mp: One value, a dictionary by element id, or a function of the id. Without it, an element with plastic moments
            at its ends has the larger of them all along.
        np: The axial limit, given likewise. Truss elements need one.
        title: The frame's title.
        combinations: A ``LoadCombination``, or a list of them. Their load cases become load groups.

    Returns:
        The frame. Its ``warnings`` say what was assumed or left out.
    """
    if springs := [*system.supports_spring_x, *system.supports_spring_y, *system.supports_spring_z]:
        node, _ = springs[0]
        raise spring_error(f"the support at node {node.id}")
    given = checked({"mp": mp, "np": np}, "element", system.element_map)
    frame = Frame(title)
    supports = _supports(system)
    for node in system.node_map.values():
        # The coordinates are in single precision: 0.1 is the 0.1 that was typed.
        x, y = (float(f"{c:.7g}") for c in (node.vertex.x, node.vertex.y))
        frame.add_node(node.id, x, y, supports.get(node.id))
    hinged = {node.id for node in system.internal_hinges}
    for element in system.element_map.values():
        end_moments = system.non_linear_elements.get(element.id, {})
        keys = _keys(element, strengths_of(given, element.id), end_moments, hinged)
        frame.add_member(element.id, element.node_id1, element.node_id2, ea=element.EA, **keys)

    if is_summed(system):
        add_summed_loads(frame, system)
    else:
        add_loads(frame, system)
    if combinations is not None:
        add_combinations(frame, system, [combinations] if hasattr(combinations, "spec") else combinations)
    loaded = dict.fromkeys(load.member for load in frame.loads if load.member)
    if bars := [name for name in loaded if frame.members[name].is_bar]:
        frame.warnings.append(f"The truss elements {listing(bars)} carry loads, but their bending is not checked.")
    announce(frame.warnings, depth=1)
    return frame


def _supports(system: Any) -> dict[int, Support]:
    held: dict[int, set[str]] = defaultdict(set)
    for nodes, directions in (
        (system.supports_fixed, ("x", "y", "rz")),
        (system.supports_hinged, ("x", "y")),
        (system.supports_rotational, ("rz",)),
    ):
        for node in nodes:
            held[node.id].update(directions)
    rollers = zip(system.supports_roll, system.supports_roll_direction, system.supports_roll_rotate)
    for node, direction, turns in rollers:
        held[node.id].add("x" if direction == 1 else "y")
        if not turns:
            held[node.id].add("rz")
    return {
        node: Support(directions, -math.degrees(system.inclined_roll.get(node, 0)) + 0.0)
        for node, directions in held.items()
    }


def _keys(element: Any, strengths: dict[str, Any], end_moments: dict[int, float], hinged: set[int]) -> dict[str, Any]:
    if element.type == "truss":
        if "np" not in strengths:
            raise ModelError(f"the truss element {element.id} needs np")
        return {"np": strengths["np"]}
    springs = element.springs or {}
    ends = {1: "start", 2: "end"}
    if any(springs.values()):
        raise spring_error(f"the element {element.id}")
    if "mp" not in strengths and not end_moments:
        raise ModelError(f"the element {element.id} needs a strength: pass mp")
    keys = {"mp": max(end_moments.values(), default=0), "ei": element.EI} | strengths
    released = [end for k, end in ends.items() if k in springs or getattr(element, f"node_id{k}") in hinged]
    for k, moment in end_moments.items():
        if moment != keys["mp"] and ends[k] not in released:
            keys[f"mp_{ends[k]}"] = moment
    return keys | {"releases": released or None}
