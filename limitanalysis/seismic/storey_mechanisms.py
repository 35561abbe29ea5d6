"""The beam-hinging mechanism and the storey mechanisms of any building frame."""

from dataclasses import dataclass

import numpy as np

from frames import Frame, ModelError
from frames.buildings.storeys import require_planar
from limitanalysis.assembly.combinations import require_no_combinations
from limitanalysis.errors import PermanentCollapseError
from limitanalysis.plastic.lp.program import Aim, Program
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.classification import Kind, kind_of_sway
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.sway import Sway
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

from .rigid_members import RigidMembers, rigid_error

RELUCTANCE = 1e3  # on the strength of hinges that a pattern does not call for, but uneven geometry may need
TIE_BREAK = 1e-5  # of a strength: far above the LP's tolerance, and far below any difference that matters


@dataclass(frozen=True, eq=False)
class StoreyMechanism:
    """Storeys ``low`` to ``high`` sway. A shear ``band`` ends in hinges at the column tops; otherwise the
    beams hinge all the way to the roof."""

    low: int
    high: int
    band: bool
    mechanism: Mechanism

    @property
    def is_global(self) -> bool:
        return self.low == 1 and not self.band

    @property
    def kind(self) -> Kind:
        return pattern_kind(self.mechanism)

    @property
    def name(self) -> str:
        storeys = f"storey {self.low}" if self.low == self.high else f"storeys {self.low}-{self.high}"
        if self.band and self.high == len(self.mechanism.statics.storeys) > 1:
            return f"shear band in {storeys}"
        kind = self.kind
        return "beam-hinging" if self.is_global and kind.name != "brace yielding" else str(kind)


def pattern_kind(mechanism: Mechanism) -> Kind:
    """By its hinges and the storeys that sway, even where a pitched roof spreads as well."""
    movement = mechanism.movement
    return kind_of_sway(movement, mechanism.yielding, Sway(movement, movement.blur))


def lateral_loads(statics: Statics) -> Array:
    """Which amplitudes are the seismic ones: horizontal, and not permanent."""
    require_planar(statics.frame, "a seismic study")
    if statics.combination is None:
        require_no_combinations(statics.frame, "a seismic study")
    nodal = statics.loading.nodal
    nodes = np.arange(statics.dofs.nodes)
    horizontal, vertical = (np.abs(nodal[statics.dofs.displacement(nodes, axis)].sum(axis=0)) for axis in (0, 1))
    forces = np.array([key != "mz" for _, key in statics.loading.sources])
    lateral = (horizontal > vertical) & forces & ~statics.loading.permanent
    if not lateral.any():
        raise ModelError("the frame has no lateral load that is not permanent; add one, or name a load pattern")
    return lateral


def lateral_push(statics: Statics) -> Array:
    """The seismic amplitudes at their means; one with a mean of zero, at its standard deviation."""
    spread = [sum(factor * variable.std for variable, factor in load.terms.items()) for load in statics.amplitudes]
    push = np.where(statics.mean_loads != 0, statics.mean_loads, spread) * lateral_loads(statics)
    if not push.any():
        raise ModelError("the lateral loads have a mean of zero, so they push the frame neither way")
    return push


def storey_mechanisms(frame: Frame) -> list[StoreyMechanism]:
    """Build the mechanisms in which storeys sway.

    Each is the LP's answer when only its own hinges may form, under the mean gravity loads. So setbacks, braces and
    hinges inside loaded beams need no special case.

    Args:
        frame: A planar building frame with lateral loads.

    Returns:
        The beam-hinging mechanism first, then every upper mechanism and shear band that the frame has.
    """
    return solve_storey_mechanisms(Program(StandardForm(Statics(frame, both_ends=True))))


def solve_storey_mechanisms(program: Program) -> list[StoreyMechanism]:
    """What `storey_mechanisms` returns, for a frame whose LP is set up already."""
    statics = program.statics
    checks = statics.checks
    top = len(statics.storeys)
    lateral = lateral_loads(statics)
    if not top:
        raise ModelError("the frame has no storeys: no beam rests on a column")
    if not statics.framing.is_building:
        raise ModelError("the frame is no building: it has no floor on columns that stand on the ground")
    push = lateral_push(statics)
    gravity = statics.mean_loads * ~lateral
    if (carried := program.solve(statics.mean_strengths, gravity, aim=Aim.EXACT)) < 1:
        raise PermanentCollapseError(carried)
    strengths = _untied_strengths(statics, push)
    rigid = RigidMembers(statics, push)
    rigid_sides = rigid.sides()
    places = _Places(statics)

    def can_move(may_yield: Array, boost: Array | None = None) -> bool:
        locked = statics.sites.locks_all_but(checks.side[may_yield])
        locked[rigid_sides] = True
        return program.solve(strengths, push, gravity, locked=locked, boost=boost, aim=Aim.EXACT) != np.inf

    upper = [(low, top, False) for low in range(1, top + 1)]
    bands = [(low, high, True) for low in range(1, top + 1) for high in range(low, top + 1)]
    mechanisms = []
    for low, high, band in upper + bands:
        pattern = places.pattern(low, high, band)
        if not can_move(pattern):
            if low == 1 and not band and rigid.names:
                raise rigid_error("the frame has no beam-hinging mechanism", rigid.names)
            if not can_move(pattern | places.column_ends, boost=np.where(pattern, 1, RELUCTANCE)):
                continue
        found = StoreyMechanism(low, high, band, program.vertex().mechanism)
        kind = found.kind
        if kind.name != "other" and (kind.storeys or (1, top)) == (low, high):
            mechanisms.append(found)
    if not mechanisms or not mechanisms[0].is_global:
        raise ModelError("the frame has no mechanism in which all storeys sway with hinges in the beams")
    return mechanisms


class _Places:
    """Where each check lies in the building. Each array has an entry for each check; a floor of -1 is none."""

    def __init__(self, statics: Statics) -> None:
        storeys = statics.storeys
        checks = statics.checks
        geometry = statics.geometry
        names = [geometry.members[k] for k in checks.member]
        node = geometry.ends[checks.member, checks.t.astype(int)]
        far_node = geometry.ends[checks.member, 1 - checks.t.astype(int)]
        self.bending = checks.bending != 0
        self.in_brace = (statics.framing.is_bar | statics.framing.is_brace)[checks.member]
        self.in_column = statics.framing.is_column[checks.member]
        self.column_ends = self.in_column & self.bending & checks.at_end
        self.column_storey = np.array([storeys.columns.get(name, (0, 0))[0] for name in names])
        self.beam_floor = np.array([storeys.beams.get(name, -1) for name in names])
        self.node_floor = np.where(checks.at_end, statics.framing.floor[node], -1)
        self.at_foot = geometry.points[node, 1] < geometry.points[far_node, 1]

    def pattern(self, low: int, high: int, band: bool) -> Array:
        """The checks that may yield in a `StoreyMechanism`."""
        # A column that starts on the ground within the range hinges at its foot too.
        sways = (low <= self.column_storey) & (self.column_storey <= high)
        feet = sways & self.at_foot & ((self.node_floor == low - 1) | (self.node_floor == 0))
        heads = self.in_column & ~self.at_foot & (self.node_floor == high) & band
        beams = (low <= self.beam_floor) & (self.beam_floor <= (high - 1 if band else high))
        ground_beams = (self.beam_floor == 0) & (low == 1)
        return ((feet | heads | beams | ground_beams) & self.bending) | self.in_brace


def _untied_strengths(statics: Statics, push: Array) -> Array:
    """The mean strengths, raised by a trifle that grows upwards and against the push.

    Where two members of one strength meet, the LP could put the hinge in either, and would choose by their order in
    the model. This puts it in the leeward or the lower one, however the frame is numbered or mirrored.
    """
    geometry = statics.geometry
    sideways = statics.dofs.by_node(statics.loading.nodal @ push)[:, 0].sum()
    x, y = geometry.points[geometry.ends].mean(axis=1).T / geometry.size
    windward = -np.copysign(1, sideways) * x
    # Squared and of unequal weights, so that no two sets of hinges on a regular grid gain the same.
    rank = (windward - windward.min() + np.sqrt(2) * (y - y.min())) ** 2
    owners = [strength.member for strength in statics.strengths]
    return statics.mean_strengths * (1 + TIE_BREAK * rank[owners])
