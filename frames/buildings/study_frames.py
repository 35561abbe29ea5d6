"""The frames of the column overdesign studies."""

from collections.abc import Sequence
from itertools import accumulate

from frames.errors import ModelError
from frames.model.frame import Frame
from reliability.variables.distributions import LogNormal
from reliability.variables.expressions import Expression

from .load_patterns import add_floor_loads, lateral_forces
from .planar import regular_frame
from .storeys import find_storeys, require_planar


def cof_frame(
    storeys: int,
    bays: int,
    cof: float = 1.0,
    pattern: str = "triangular",
    *,
    height: float = 4.0,
    span: float = 8.0,
    first_storey: float = 1.0,
    mass_ratio: float = 1.0,
    heavy_floor: int | None = None,
    column_factors: Sequence[float] | None = None,
    roof_beam_mp: float = 104.15,
    strength_cov: float = 0.1,
    base_shear: float = 100.0,
    load_cov: float = 0.8,
    load_correlation: float = 0.0,
    unit: str | None = None,
) -> Frame:
    """The frame of Zhao, Pu and Ono (2007, Eq. 1), with the same COF at every joint; by default in kN and m.

    Floor beams are twice as strong as the roof's, and inner columns twice as strong as outer ones. Each member and each
    floor load is one lognormal variable.

    Args:
        storeys: The number of storeys.
        bays: The number of bays.
        cof: The column overdesign factor.
        pattern: That of `lateral_forces`.
        height: Of a storey.
        span: Of a bay.
        first_storey: A factor on that storey's height.
        mass_ratio: A factor on the weight of the heavy floor.
        heavy_floor: Its number; by default the middle one.
        column_factors: A factor on the columns of each storey.
        roof_beam_mp: The roof beams' mean plastic moment.
        strength_cov: The members' coefficient of variation.
        base_shear: The sum of the floor loads' means.
        load_cov: Their coefficient of variation.
        load_correlation: That between every two floors.
        unit: The length unit in which you give the sizes, for `lateral_forces`. It does not convert the defaults.

    Returns:
        The frame.
    """
    if storeys < 1 or bays < 1:
        raise ModelError("a frame needs at least one storey and one bay")
    factors = [1.0] * storeys if column_factors is None else list(column_factors)
    heavy = (storeys + 1) // 2 if heavy_floor is None else heavy_floor
    if len(factors) != storeys or not 1 <= heavy <= storeys:
        raise ModelError(f"expected {storeys} column factors, and a heavy floor from 1 to {storeys}")

    def column(k: int, j: int) -> LogNormal:
        mean = cof * factors[k - 1] * roof_beam_mp * (1 if j in (0, bays) else 2)
        return LogNormal(mean, cov=strength_cov, name=f"Mc{k}_{j}")

    def beam(k: int, j: int) -> LogNormal:
        return LogNormal(roof_beam_mp * (1 if k == storeys else 2), cov=strength_cov, name=f"Mb{k}_{j}")

    heights = [height * first_storey] + [height] * (storeys - 1)
    title = f"{storeys} storeys, {bays} bays"
    frame = regular_frame(heights, [span] * bays, column_mp=column, beam_mp=beam, title=title)
    weights = [mass_ratio if k == heavy else 1.0 for k in range(1, storeys + 1)]
    forces = lateral_forces(pattern, list(accumulate(heights)), weights, base_shear=base_shear, unit=unit)
    add_floor_loads(frame, forces, cov=load_cov, correlation=load_correlation)
    return frame


def fishbone(frame: Frame) -> Frame:
    """One column as strong as each storey's together, with a half beam on a roller to each side.

    It keeps the variables and the horizontal nodal loads, so on a frame with level, fixed bases the storey
    mechanisms keep their limit states. Other loads are left out.

    Args:
        frame: A planar building frame.

    Returns:
        The fishbone model.
    """
    require_planar(frame, "a fishbone")
    storeys = find_storeys(frame)
    plain = all(m.given.keys() <= {"mp", "ei", "ea"} for m in frame.members.values())
    counted = storeys.columns.keys() | storeys.beams.keys()
    joints = {node for name in storeys.columns for node in (frame.members[name].start, frame.members[name].end)}
    regular = all(low == high for low, high in storeys.columns.values()) and joints <= storeys.floor_of.keys()
    fixed = all(n.support is None or n.support.type == "fixed" for n in frame.nodes.values())
    if not (len(storeys) and plain and regular and fixed and counted == frame.members.keys()):
        raise ModelError("a fishbone needs fixed bases, and columns and beams with one mp each, floor to floor")
    model = Frame(f"Fishbone of {frame.title}")
    arm = storeys.levels[0] - storeys.base
    model.add_node("n0", 0, storeys.base, support="fixed")
    for k, level in enumerate(storeys.levels, 1):
        model.add_node(f"n{k}", 0, level)
        columns = [frame.members[name] for name, (lowest, _) in storeys.columns.items() if lowest == k]
        model.add_member(f"c{k}", f"n{k - 1}", f"n{k}", mp=sum((m.given["mp"] for m in columns), Expression()))
        beams = [frame.members[name] for name, floor in storeys.beams.items() if floor == k]
        ends = sum((m.given["mp"] * len({m.start, m.end} & joints) for m in beams), Expression())
        for side, x in (("left", -arm), ("right", arm)):
            model.add_node(f"{side}{k}", x, level, support="roller")
            model.add_member(f"b{k}_{side}", f"n{k}", f"{side}{k}", mp=ends / 2)
    for load in frame.loads:
        if "fx" in load.components and storeys.floor_of.get(load.node or ""):
            floor = storeys.floor_of[load.target]
            model.add_load(f"n{floor}", fx=load.components["fx"], permanent=load.permanent, group=load.group)
    model.correlations = list(frame.correlations)
    return model
