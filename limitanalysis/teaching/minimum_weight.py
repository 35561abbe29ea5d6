"""Minimum-weight plastic design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.diagnostics.model import model_warnings
from frames.errors import find
from frames.model.weights import main_strength
from limitanalysis.assembly.combinations import factors_of
from limitanalysis.plastic.conditions.rigid import load_moment
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from reliability.arrays import whole_number

from .textbook import STATIONS, Matrices, solved


@dataclass(frozen=True, eq=False)
class Design(Presentable):
    """Each group's strength: its ``mp``, or ``np`` for bars. ``weight`` sums cost, length and strength."""

    strengths: dict[str, float]
    weight: float
    frame: Frame
    warnings: tuple[str, ...] = ()


def minimum_weight(
    frame: Frame,
    groups: Mapping[str, Sequence[str]],
    cases: Sequence[Mapping[str, float]] | None = None,
    *,
    costs: Mapping[str, float] | None = None,
    stations: int = STATIONS,
) -> Design:
    """The lightest strengths for groups of members that carry every load case, at the means.

    Args:
        frame: Members in no group stay as they are.
        groups: The members of each group. A member's other strengths keep their ratio to its ``mp``, or a bar's ``np``.
        cases: Factors on load groups, as ``{"dead": 1.35, "wind": 1.5}``. Groups left out do not act, and loads without
            a group always act in full. By default the frame's combinations, or else all its loads together.
        costs: By group; by default 1. Weight per length is the cost times the strength.
        stations: The number of places at which each stretch of spread load is checked.

    Returns:
        Each group's strength, the weight, and the designed frame.
    """
    import cvxpy as cp

    stations = whole_number(stations, "stations")
    frame = _sized_to_the_loads(frame, groups)
    statics = Statics(frame, stations, twins=True)
    geometry = statics.geometry
    labels = [load.group for load, _ in statics.loading.sources]
    group_of: dict[int, int] = {}
    for number, members in enumerate(groups.values()):
        for member in members:
            if group_of.setdefault(find(member, "member", geometry.member_index), number) != number:
                raise ModelError(f"member {member!r} is in two groups")
    if not groups:
        raise ModelError("there is no group of members to design")
    for name, cost in (costs or {}).items():
        find(name, "group", groups)
        if not cost > 0:
            raise ModelError(f"the cost of group {name!r} must be positive")
    for name in {name for case in cases or () for name in case}:
        find(name, "load group", {g: g for g in labels if g})
    cases = cases or list(frame.combinations.values())
    loads = [statics.mean_loads * factors_of(statics, case) for case in cases] or [statics.mean_loads]

    model = Matrices(statics, statics.bulging(*loads))
    leading = np.array([main_strength(member) for member in frame.members.values()])
    owner = np.array([s.member for s in statics.strengths])
    designed = np.flatnonzero([k in group_of for k in owner])
    ratio = statics.mean_strengths[designed] / leading[owner[designed]] * model.form.unit
    shares = sparse.csr_array((ratio, (designed, [group_of[k] for k in owner[designed]])), (len(owner), len(groups)))
    given = np.where([k in group_of for k in owner], 0.0, statics.mean_strengths)
    lengths = np.bincount(list(group_of.values()), geometry.lengths[list(group_of)])
    price = lengths * [(costs or {}).get(name, 1.0) for name in groups]

    strength = cp.Variable(len(groups), nonneg=True)
    capacity = model.C @ given + (model.C @ shares) @ strength
    constraints = []
    for a in loads:
        m = cp.Variable(model.H.shape[1])  # each case has its own stress field
        constraints += [model.H @ m == model.P @ a] if model.H.shape[0] else []
        rows = model.counting(statics.bulging(a))
        constraints += [(model.N @ m + model.F @ a + model.between_stations(a))[rows] <= capacity[rows]]
    impossible = ModelError("no strengths of these groups carry the loads: the frame is unstable or fails elsewhere")
    solved(cp.Problem(cp.Minimize(price / price.max() @ strength), constraints), impossible, impossible)

    values = np.maximum(strength.value, 0) * model.form.unit
    result = frame.copy()
    for k, number in group_of.items():
        # A strength must be positive, so a group that needs none keeps a trace.
        result.scale_strength(
            geometry.members[k], max(values[number], 1e-6 * values.max(), 1e-12 * leading[k]) / leading[k]
        )
    return Design(dict(zip(groups, values.tolist())), float(price @ values), result, tuple(model_warnings(frame)))


def _sized_to_the_loads(frame: Frame, groups: Mapping[str, Sequence[str]]) -> Frame:
    """The strengths given to the members of a group are mere placeholders, however huge or tiny."""
    statics = Statics(frame, stations=1)
    sized = frame.copy()
    moment = load_moment(statics.loading)
    for name, members in groups.items():
        if not members or isinstance(members, str):
            raise ModelError(f"group {name!r} needs a list of members")
        for member in (find(own, "member", frame.members) for own in members):
            wanted = moment / statics.geometry.size if member.is_bar else moment
            sized.scale_strength(member.name, wanted / main_strength(sized.members[member.name]))
    return sized
