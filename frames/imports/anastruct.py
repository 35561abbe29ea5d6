"""A frame from an anaStruct ``SystemElements``."""

import math
from typing import Any

from ..errors import ModelError
from ..frame import Frame
from ..nodes import Support
from .strengths import PerMember, spring_error, strengths_of


def from_anastruct(system: Any, mp: PerMember = None, *, np: PerMember = None, title: str = "") -> Frame:
    """Convert an anaStruct model. Nodes and members are named by their ids.

    Args:
        system: Its ``SystemElements``. An element's own ``mp`` becomes its end's strength.
        mp: One value, a dictionary by element id, or a function of the id. Without it, an element with plastic moments
            at its ends has the larger of them all along.
        np: The axial limit, given likewise. Truss elements need one.
        title: The frame's title.

    Returns:
        The frame.
    """
    for node, _ in [*system.supports_spring_x, *system.supports_spring_y, *system.supports_spring_z]:
        raise spring_error(f"the support at node {node.id}")
    frame, supports = Frame(title), _supports(system)
    for node in system.node_map.values():
        # The coordinates are in single precision: 0.1 is the 0.1 that was typed.
        x, y = (float(f"{c:.7g}") for c in (node.vertex.x, node.vertex.y))
        frame.add_node(node.id, x, y, supports.get(node.id))
    hinged = {node.id for node in system.internal_hinges}
    for element in system.element_map.values():
        keys = _keys(
            element,
            strengths_of({"mp": mp, "np": np}, element.id),
            system.non_linear_elements.get(element.id, {}),
            hinged,
        )
        frame.add_member(element.id, element.node_id1, element.node_id2, ea=element.EA, **keys)
        # Its own loads are positive against the local axes, and so are the nodes' in y and in rotation.
        along, across = (
            [0.0 if abs(q) < 1e-12 * max(map(abs, [*element.all_qn_load, *element.all_qp_load])) else q for q in qs]
            for qs in (element.all_qn_load, element.all_qp_load)
        )
        sizes = {"qx": along[0], "qx_end": along[1]} if any(along) else {}
        sizes |= {"qy": -across[0], "qy_end": -across[1]} if any(across) else {}
        if sizes:
            given: dict[str, Any] = {k: q for k, q in sizes.items() if k == k[:2] or q != sizes[k[:2]]}
            frame.add_member_load(element.id, axes="local", **given)
    for node, (fx, fy) in system.loads_point.items():
        frame.add_load(node, fx=fx, fy=-fy)
    for node, moment in system.loads_moment.items():
        frame.add_load(node, mz=moment)
    return frame


def _supports(system: Any) -> dict[int, Support]:
    held: dict[int, set[str]] = {}
    for nodes, directions in (
        (system.supports_fixed, ("x", "y", "rz")),
        (system.supports_hinged, ("x", "y")),
        (system.supports_rotational, ("rz",)),
    ):
        for node in nodes:
            held.setdefault(node.id, set()).update(directions)
    for node, direction, turns in zip(
        system.supports_roll, system.supports_roll_direction, system.supports_roll_rotate
    ):
        held.setdefault(node.id, set()).update(["x" if direction == 1 else "y"] + ["rz"] * (not turns))
    return {
        node: Support(directions, -math.degrees(system.inclined_roll.get(node, 0)) + 0.0)
        for node, directions in held.items()
    }


def _keys(element: Any, strengths: dict[str, Any], own: dict[int, float], hinged: set[int]) -> dict[str, Any]:
    if element.type == "truss":
        if "np" not in strengths:
            raise ModelError(f"the truss element {element.id} needs np")
        return {"np": strengths["np"]}
    springs, ends = element.springs or {}, {1: "start", 2: "end"}
    if any(springs.values()):
        raise spring_error(f"the element {element.id}")
    if "mp" not in strengths and not own:
        raise ModelError(f"the element {element.id} needs a strength: pass mp")
    keys = {"mp": max(own.values(), default=0), "ei": element.EI} | strengths
    released = [end for k, end in ends.items() if k in springs or getattr(element, f"node_id{k}") in hinged]
    return (
        keys
        | {"releases": released or None}
        | {f"mp_{ends[k]}": m for k, m in own.items() if m != keys["mp"] and ends[k] not in released}
    )
