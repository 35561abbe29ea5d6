"""Equivalent lateral forces of seismic codes, for steel moment frames."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frames.errors import ModelError, ModelWarning, keyword
from frames.model.frame import Frame
from frames.model.loads import Load, extent
from frames.sections.shapes import MILLIMETRES
from reliability.variables.distributions import LogNormal
from reliability.variables.variable import Variable

from .length_units import HOW_TO_STATE, IMPOSSIBLE_BUILDING, assumed_unit, metres_in, stated_unit
from .storeys import find_storeys, require_planar

PATTERNS = ("triangular", "ai", "ubc94", "ibc2006")


def fundamental_period(code: str, height: float, *, unit: str | None = None) -> float:
    """A code's estimate for a steel moment frame.

    Args:
        code: ``"ai"``, ``"ubc94"`` or ``"ibc2006"``.
        height: Of the roof above the base. The American formulas take feet, and the conversion is made here.
        unit: That of the height: mm, cm, m, in or ft. By default metres, and a height of 1,000 or more is refused.

    Returns:
        The period in seconds.
    """
    if not height > 0:
        raise ModelError(f"the height must be positive, not {height}")
    if unit is None and height >= IMPOSSIBLE_BUILDING:
        raise ModelError(f"a height of {height:g} cannot be in metres: {HOW_TO_STATE}")
    metres = height * metres_in(unit or "m")
    feet = metres / metres_in("ft")
    periods = {"ai": 0.03 * metres, "ubc94": 0.035 * feet**0.75, "ibc2006": 0.028 * feet**0.8}
    return periods[keyword(code, "code", periods)]


def lateral_forces(
    pattern: str,
    levels: Sequence[float],
    weights: Sequence[float] | None = None,
    *,
    base_shear: float = 1.0,
    period: float | None = None,
    unit: str | None = None,
) -> list[float]:
    """Share a base shear among the floors.

    Args:
        pattern: ``"triangular"``, Japan's ``"ai"``, ``"ubc94"``, or ``"ibc2006"`` (ASCE 7-05).
        levels: The floors' heights above the base.
        weights: Of the floors; by default equal.
        base_shear: The sum of the forces.
        period: In seconds; by default the code's estimate from the roof's level.
        unit: That of the levels, which the estimate needs: mm, cm, m, in or ft. By default it is metres, or the one
            unit that fits storeys too high for metres. Where that is a guess, there is a warning.

    Returns:
        The force on each floor, lowest first.

    Examples:
        >>> lateral_forces("triangular", [4, 8, 12], base_shear=60)
        [10.0, 20.0, 30.0]
    """
    pattern = keyword(pattern, "load pattern", PATTERNS)
    h = np.array(levels, float)
    w = np.ones(len(h)) if weights is None else np.array(weights, float)
    if not len(h) or not (np.diff(h, prepend=0) > 0).all():
        raise ModelError("the floor levels must be positive and rising")
    if w.shape != h.shape or not (w > 0).all():
        raise ModelError(f"expected {len(h)} positive floor weights")
    if pattern == "triangular":
        return (base_shear * w * h / (w @ h)).tolist()
    if unit is None and period is None:
        unit, warning = _unit_of(pattern, h.tolist(), w.tolist())
        if warning:
            warnings.warn(warning, ModelWarning, stacklevel=2)
    t = fundamental_period(pattern, h[-1], unit=unit) if period is None else period
    if not t > 0:
        raise ModelError(f"the period must be positive, not {t}")
    if pattern == "ai":
        carried = np.cumsum(w[::-1])[::-1] / w.sum()
        shears = carried * (1 + (carried**-0.5 - carried) * 2 * t / (1 + 3 * t))
        shares = -np.diff(shears, append=0)
    elif pattern == "ubc94":
        at_roof = min(0.07 * t, 0.25) if t > 0.7 else 0.0
        shares = (1 - at_roof) * w * h / (w @ h)
        shares[-1] += at_roof
    else:
        shares = w * h ** np.interp(t, [0.5, 2.5], [1, 2])
    return (base_shear * shares / shares.sum()).tolist()


def _unit_of(pattern: str, levels: list[float], weights: list[float] | None = None) -> tuple[str, str | None]:
    """The unit to take where none is stated, and a warning if it is a guess that changes the forces."""
    forces = [lateral_forces(pattern, levels, weights, unit=unit) for unit in MILLIMETRES]
    if np.allclose(forces, forces[0]):
        return "m", None
    return assumed_unit(levels[-1] / len(levels))


def ai_base_shear(
    weight: float, period: float, *, z: float = 1.0, c0: float = 0.2, corner_period: float = 0.6
) -> float:
    """The base shear Z Rt C0 W of Japan's Building Standard Law, in its 1981 form.

    Args:
        weight: The seismic weight W.
        period: In seconds.
        z: The zone factor.
        c0: The standard shear coefficient.
        corner_period: That of Rt: 0.4, 0.6 or 0.8 s for hard, medium or soft ground.

    Returns:
        The base shear, in the units of the weight.
    """
    ratio = period / corner_period
    rt = 1 - 0.2 * max(ratio - 1, 0) ** 2 if ratio < 2 else 1.6 / ratio
    return z * c0 * weight * rt


def ubc94_base_shear(weight: float, period: float, *, z: float, s: float, r: float, importance: float = 1.0) -> float:
    """The base shear Z I C W / R of UBC 1994, with C = 1.25 S / T^(2/3), at most 2.75 and at least 0.075 R.

    Args:
        weight: The seismic weight W.
        period: In seconds.
        z: The zone factor.
        s: The site coefficient.
        r: The system factor Rw.
        importance: The factor I.

    Returns:
        The base shear, in the units of the weight.
    """
    c = min(1.25 * s / period ** (2 / 3), 2.75)
    return z * importance * weight * max(c / r, 0.075)


def ibc2006_base_shear(
    weight: float,
    period: float,
    *,
    sds: float,
    sd1: float,
    r: float,
    importance: float = 1.0,
    long_period: float = 8.0,
    s1: float = 0.0,
    supplement_2: bool = False,
) -> float:
    """The base shear Cs W of ASCE 7-05, section 12.8.1.

    By default it follows the first printing, which IBC 2006 cites: Cs is at least 0.01.

    Args:
        weight: The seismic weight W.
        period: In seconds.
        sds: The design spectral acceleration at short periods, in g.
        sd1: The same at one second.
        r: The response modification coefficient.
        importance: The factor I.
        long_period: The transition period TL.
        s1: The mapped acceleration at one second. From 0.6 up, Cs is at least 0.5 S1 I / R.
        supplement_2: Cs is also at least 0.044 SDS I, as in Supplement 2 to ASCE 7-05, IBC 2009 and ASCE 7-10.

    Returns:
        The base shear, in the units of the weight.
    """
    least = max(0.01, 0.044 * sds * importance if supplement_2 else 0.0)
    spectrum = min(sds, sd1 / period * min(1.0, long_period / period))
    near_fault = 0.5 * s1 if s1 >= 0.6 else 0.0
    return weight * max(max(spectrum, near_fault) * importance / r, least)


def add_floor_loads(
    frame: Frame,
    forces: Sequence[float],
    *,
    cov: float = 0.8,
    correlation: float = 0.0,
    family: type[Variable] = LogNormal,
    leftward: bool = False,
) -> None:
    """Put a random lateral force on the leftmost node of each floor.

    Args:
        frame: It is changed in place.
        forces: Their means, lowest floor first.
        cov: Their coefficient of variation.
        correlation: Between every two floors; at 1 they move as one variable.
        family: Their distribution.
        leftward: Push the rightmost nodes to the left instead.
    """
    storeys = find_storeys(frame)
    if len(forces) != len(storeys):
        raise ModelError(f"there are {len(forces)} forces for {len(storeys)} floors")
    taken = frame.variables
    stem = "P"
    while any(name.rstrip("0123456789") == stem for name in taken):
        stem += "h"
    if correlation == 1:
        total = family(sum(forces), cov=cov, name=stem)
        loads = [total * (force / sum(forces)) for force in forces]
    else:
        variables = [family(force, cov=cov, name=f"{stem}{k}") for k, force in enumerate(forces, 1)]
        loads = list(variables)
        if correlation and len(variables) > 1:
            frame.correlate(variables, correlation)
    sense = -1 if leftward else 1
    for floor, load in enumerate(loads, 1):
        nodes = [frame.nodes[name] for name, k in storeys.floor_of.items() if k == floor]
        joints = [node for node in nodes if not node.support] or nodes
        if not joints:
            raise ModelError(f"floor {floor} has no node to load")
        windward = min(joints, key=lambda node: (sense * node.x, node.y))
        frame.add_load(windward.name, fx=-load if leftward else load, group="lateral")


def replace_lateral_loads(frame: Frame, pattern: str, correlation: float = 0.0, *, unit: str | None = None) -> None:
    """Swap the horizontal loads that are not permanent for a pattern on floors of equal weight.

    The pattern pushes the way that those loads did; if there were none, to the right.

    The frame's length unit is ``unit``, or that of its named profiles. Failing both it is told from the storeys'
    height. Where that is a guess, it joins the frame's warnings, which every result repeats.
    """
    require_planar(frame, "a seismic load pattern")
    storeys = find_storeys(frame)
    if not len(storeys):
        raise ModelError("the frame has no storeys: no beam rests on a column")
    levels = [level - storeys.base for level in storeys.levels]
    unit = stated_unit(frame, unit)
    if unit is None:
        unit, warning = _unit_of(pattern, levels)
        if warning:
            frame.warnings.append(warning)
    forces = lateral_forces(pattern, levels, unit=unit)
    kept = []
    push = 0.0
    for load in frame.loads:
        across = "y" if load.axes == "local" and load.member in storeys.columns else "x"
        rest = {key: value for key, value in load.components.items() if load.permanent or key[1] != across}
        push += sum(_sideways(frame, load, key) for key in load.components if key not in rest)
        if rest:
            kept.append(replace(load, components=rest))
    frame.loads = kept
    _drop_unused_variables(frame)
    add_floor_loads(frame, forces, correlation=correlation, leftward=push < 0)


def _drop_unused_variables(frame: Frame) -> None:
    correlations = frame.correlations
    frame.correlations = []
    frame.declared = []
    used = set(frame.variables.values())
    for group, rho in correlations:
        remaining = tuple(variable for variable in group if variable in used)
        if len(remaining) > 1:
            frame.correlations.append((remaining, rho))


def _sideways(frame: Frame, load: Load, key: str) -> float:
    """The mean force along x from one component of a load."""
    force = load.components[key].mean
    if load.member is None:
        return force
    length = frame.length(load.member)
    if key.startswith("q"):
        start, end = extent(load, length)
        force *= end - start
        if key.endswith("_end") or f"{key}_end" in load.components:
            force /= 2  # each end of a trapezoid gives half
    if load.axes == "local":
        run, rise = frame.chord(load.member)
        force *= (run if key[1] == "x" else -rise) / length
    return float(force)
