"""Minimum-weight plastic design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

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

# A strength must be positive, so a group that needs none keeps the greater of these two traces.
TRACE_OF_GREATEST = 1e-6  # of the strongest group's strength
TRACE_OF_LOADS = 1e-12  # of a strength of the size of the loads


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
    statics = Statics(frame, stations, both_ends=True)
    geometry = statics.geometry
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
    for name in chain.from_iterable(cases or ()):
        find(name, "load group", {load.group: load for load, _ in statics.loading.sources if load.group})
    cases = cases or list(frame.combinations.values())
    loads = [statics.mean_loads * factors_of(statics, case) for case in cases] or [statics.mean_loads]

    model = Matrices(statics, statics.bulging(*loads))
    leading = np.array([main_strength(member) for member in frame.members.values()])
    owner = np.array([strength.member for strength in statics.strengths])
    is_designed = np.isin(owner, list(group_of))
    designed = np.flatnonzero(is_designed)
    ratio = statics.mean_strengths[designed] / leading[owner[designed]] * model.form.unit
    group = [group_of[k] for k in owner[designed]]
    shares = sparse.csr_array((ratio, (designed, group)), (len(owner), len(groups)))  # each strength, on its group's
    given = np.where(is_designed, 0.0, statics.mean_strengths)
    lengths = np.bincount(list(group_of.values()), geometry.lengths[list(group_of)])
    price = lengths * [(costs or {}).get(name, 1.0) for name in groups]

    strength = cp.Variable(len(groups), nonneg=True)
    capacity = model.C @ given + (model.C @ shares) @ strength
    constraints = []
    for case_loads in loads:
        m = cp.Variable(model.H.shape[1])  # each case has its own stress field
        rows = model.counting(statics.bulging(case_loads))
        constraints += [*model.equilibrium(m, case_loads), model.demand(m, case_loads)[rows] <= capacity[rows]]
    impossible = ModelError("no strengths of these groups carry the loads: the frame is unstable or fails elsewhere")
    solved(cp.Problem(cp.Minimize(price / price.max() @ strength), constraints), impossible, impossible)

    values = np.maximum(strength.value, 0) * model.form.unit
    result = frame.copy()
    for k, number in group_of.items():
        needed = max(values[number], TRACE_OF_GREATEST * values.max(), TRACE_OF_LOADS * leading[k])
        result.scale_strength(geometry.members[k], needed / leading[k])
    return Design(dict(zip(groups, values.tolist())), float(price @ values), result, tuple(model_warnings(frame)))


def _sized_to_the_loads(frame: Frame, groups: Mapping[str, Sequence[str]]) -> Frame:
    """The strengths given to the members of a group are mere placeholders, however huge or tiny."""
    statics = Statics(frame, stations=1)
    sized = frame.copy()
    moment = load_moment(statics.loading)
    for name, members in groups.items():
        if not members or isinstance(members, str):
            raise ModelError(f"group {name!r} needs a list of members")
        for member_name in members:
            member = find(member_name, "member", frame.members)
            wanted = moment / statics.geometry.size if member.is_bar else moment
            sized.scale_strength(member.name, wanted / main_strength(sized.members[member.name]))
    return sized
