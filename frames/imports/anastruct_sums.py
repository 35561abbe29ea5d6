"""The loads of the system that anaStruct's ``LoadCombination.solve`` returns as "combination".

That system has the factored sum of its cases' forces, but not of their loads: its point loads are gone, and its spread
loads have lost their directions. The forces are in balance with the true loads, so these are read back from them.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from frames.errors import ModelError
from frames.model.frame import Frame
from frames.model.nodes import DIRECTIONS
from reliability.arrays import Array

from .anastruct_loads import add_spread_load

NOISE = 1e-6  # of the greatest force: anaStruct keeps its geometry in single precision
IN_BALANCE = 1e-4  # of the greatest force: first-order results balance better than this, and second-order ones worse
MOMENT_DEGREE = 3  # under a load that varies linearly
ADVICE = "pass the system as it was before solving, with combinations=your_load_combination"


def is_summed(system: Any) -> bool:
    """Adding up results replaces each element by a copy, which the nodes do not know of."""
    return any(element not in system.node_element_map[element.node_id1] for element in system.element_map.values())


def add_summed_loads(frame: Frame, system: Any) -> None:
    elements = list(system.element_map.values())
    has_forces = all(np.size(element.bending_moment) > MOMENT_DEGREE for element in elements)
    if system.inclined_roll or not has_forces:  # anaStruct reports the forces at an inclined roller in other axes
        raise ModelError(f"the loads of this combination cannot be read back from its forces; {ADVICE}")
    greatest = max(map(_greatest_force, elements))
    on_nodes: dict[int, Array] = defaultdict(lambda: np.zeros(3))
    for element in elements:
        places = np.linspace(0, element.l, len(element.bending_moment))
        shear = Polynomial.fit(places, element.bending_moment, MOMENT_DEGREE).deriv()
        axial = Polynomial.fit(places, element.axial_force, MOMENT_DEGREE - 1)
        if _imbalance(element, shear) > IN_BALANCE * greatest:
            raise ModelError(f"the forces in the element {element.id} do not balance at first order; {ADVICE}")
        ends = places[[0, -1]]
        along = -axial.deriv()(ends)
        across = -shear.deriv()(ends)
        add_spread_load(frame, element.id, along, across, NOISE * greatest / element.l)
        for end in (element.node_1, element.node_2):
            on_nodes[end.id] += (end.Fx, -end.Fy, end.Tz)

    longest = max(element.l for element in elements)
    noise = NOISE * greatest * np.array([1, 1, longest])
    for node, load in on_nodes.items():
        _add_node_load(frame, node, np.where(np.abs(load) > noise, load, 0.0))
    frame.warnings.append(
        "The loads were read back from the forces of anaStruct's combination. So a load on a support is left out, "
        f"and one on the system itself, such as its own weight, counts once for each case. To avoid that, {ADVICE}."
    )


def _greatest_force(element: Any) -> float:
    forces = [math.hypot(end.Fx, end.Fy) for end in (element.node_1, element.node_2)]
    return max(*forces, np.abs(element.bending_moment).max() / element.l)


def _imbalance(element: Any, shear: Polynomial) -> float:
    """The difference between the slope of its moments and the force across its start."""
    start = element.node_1
    across = start.Fx * math.sin(element.angle) + start.Fy * math.cos(element.angle)
    return abs(float(shear(0.0)) - across)


def _add_node_load(frame: Frame, node: int, load: Array) -> None:
    """In a direction that is held, the force is mostly the reaction."""
    support = frame.nodes[str(node)].support
    held = support.restrained if support else ()
    sizes: dict[str, Any] = {
        key: float(size)
        for key, direction, size in zip(("fx", "fy", "mz"), DIRECTIONS, load)
        if size and direction not in held
    }
    if sizes:
        frame.add_load(node, **sizes)
