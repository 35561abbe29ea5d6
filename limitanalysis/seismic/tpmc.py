"""The theory of plastic mechanism control (TPMC) and its probabilistic form, after Piluso et al."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import scipy

from frames import Frame, ModelError, lateral_forces, regular_frame
from frames.diagnostics.model import model_warnings
from frames.model.members import STRENGTHS
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from reliability import Estimate, Expression, Normal, monte_carlo, series_system
from reliability.arrays import Array
from reliability.wording import warnings_suffix

from .equilibrium_curves import EquilibriumCurve, equilibrium_curve
from .rigid_members import RigidMembers, rigid_error
from .storey_mechanisms import StoreyMechanism, lateral_loads, lateral_push, storey_mechanisms

Z_NOMINAL = 1.6448536269514722  # standard deviations below the mean: the nominal strength is the 5% fractile
MAX_OVERSTRENGTH = 5.0
OVERSTRENGTH_TOLERANCE = 1e-6  # far below the digits that are shown
SETTLED = 1e-10  # of a storey's column strength: the design ends once a round changes none by more
MAX_ROUNDS = 500


@dataclass(frozen=True, eq=False, repr=False)
class MechanismControl(Presentable):
    """The probability that a mechanism other than the global one governs at the ultimate sway.

    ``frame`` and ``curves`` (the global mechanism's first) have the nominal strengths. ``column_moments``
    is the sum over each storey's columns. ``overstrength`` is None where the columns were not designed.
    """

    overstrength: float | None
    ditlevsen: tuple[float, float]
    sampled: Estimate | None
    column_moments: tuple[float, ...]
    betas: dict[str, float]
    curves: tuple[EquilibriumCurve, ...]
    ultimate_sway: float
    frame: Frame
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        low, high = self.ditlevsen
        facts = f"overstrength={self.overstrength}, ditlevsen=({low:.4g}, {high:.4g})"
        return f"MechanismControl({facts}{warnings_suffix(self.warnings)})"


def tpmc_frame(
    storeys: int, bays: int, *, span: float = 6.0, height: float = 3.5, beam_mp: float = 221.2, gravity: float = 16.8
) -> Frame:
    """A regular frame under triangular forces; by default that of Piluso et al., in kN and m.

    Its columns are placeholders until `tpmc` designs them.

    Args:
        storeys: The number of storeys.
        bays: The number of bays.
        span: Of a bay.
        height: Of a storey.
        beam_mp: The beams' plastic moment.
        gravity: The load per length of beam.

    Returns:
        The frame.
    """
    if storeys < 1 or bays < 1 or not gravity >= 0:
        raise ModelError("a frame needs at least one storey and one bay, and a gravity load that is not negative")
    forces = lateral_forces("triangular", [height * k for k in range(1, storeys + 1)], base_shear=beam_mp / height)
    return regular_frame(
        [height] * storeys,
        [span] * bays,
        column_mp=4 * beam_mp,
        beam_mp=beam_mp,
        lateral=forces,
        gravity=gravity or None,
        title=f"{storeys} storeys, {bays} bays",
    )


def tpmc(
    frame: Frame,
    *,
    cov: float = 0.1,
    overstrength: float | None = None,
    target_pf: float | None = None,
    first_order_margins: bool = False,
    rotation: float = 0.04,
    samples: int = 100_000,
    seed: int = 0,
) -> MechanismControl:
    """Design the columns by plastic mechanism control, and find how often the design fails.

    With neither ``overstrength`` nor ``target_pf``, the frame is assessed as it is.

    Args:
        frame: A planar building frame. Its strengths are the 5% fractiles of independent normal variables.
        cov: Their coefficient of variation.
        overstrength: Design for beams this many times as strong.
        target_pf: Or find the overstrength at which Ditlevsen's upper bound is this.
        first_order_margins: Leave the second-order term out of the margins, as the paper's figures do.
        rotation: The ultimate sway over the height.
        samples: For the Monte Carlo check; 0 skips it.
        seed: Of that check.

    Returns:
        The designed frame, and the probability that a mechanism other than the global one governs.
    """
    if overstrength is not None and target_pf is not None:
        raise ModelError("give either the overstrength or the target probability")
    if not 0 < cov < 0.3 or not 0 <= rotation < 1:
        raise ModelError(
            f"the COV must lie between 0 and 0.3, and the rotation between 0 and 1, not {cov} and {rotation}"
        )
    if not (overstrength is None or 0 < overstrength < np.inf) or not (target_pf is None or 0 < target_pf < 1):
        raise ModelError("the overstrength must be positive, and the target probability between 0 and 1")
    warnings = []
    strengths = [member.given[key] for member in frame.members.values() for key in STRENGTHS if key in member.given]
    resisting = {variable for strength in strengths for variable in strength.terms}
    if resisting:
        warnings.append(f"The model's random strengths were replaced by their 5% fractiles, with a COV of {cov:g}.")
    nominal = frame.at({name: v.ppf(0.05) for name, v in frame.variables.items() if v in resisting})
    if overstrength is not None or target_pf is not None:
        _shrink_placeholders(nominal)
    control = _Control(nominal, rotation)
    if target_pf is not None:

        def excess(factor: float) -> float:
            margins = control.margins(control.design(factor), cov, first_order_margins)
            _, upper_bound = series_system(margins).ditlevsen
            return upper_bound - target_pf

        if excess(1.0) <= 0:
            overstrength = 1.0
            warnings.append("An overstrength of 1 is already enough; lower ones were not tried.")
        elif (least := excess(MAX_OVERSTRENGTH)) > 0:
            raise ModelError(
                f"no overstrength up to {MAX_OVERSTRENGTH:g} reaches the probability {target_pf:g}; "
                f"the least is {least + target_pf:.3g}"
            )
        else:
            overstrength = scipy.optimize.brentq(excess, 1.0, MAX_OVERSTRENGTH, xtol=OVERSTRENGTH_TOLERANCE)
    scales = np.ones(len(control.members)) if overstrength is None else control.design(overstrength)
    margins = control.margins(scales, cov, first_order_margins)
    series = series_system(margins)
    designed = control.statics.frame.copy()
    for name, scale in zip(control.members, scales):
        designed.scale_strength(name, scale)
    multipliers = control.shares @ scales - control.gravity
    if multipliers[0] <= control.loss[0]:
        warnings.append("The global mechanism has no lateral strength left at the ultimate sway.")
    if control.mechanisms[0].kind.name != "beam-hinging":
        warnings.append("The geometry allows no pure global mechanism; the nearest, with column hinges, stands in.")
    names = [m.name for m in control.mechanisms]
    return MechanismControl(
        overstrength=overstrength,
        ditlevsen=series.ditlevsen,
        sampled=monte_carlo(margins, samples=samples, seed=seed) if samples else None,
        column_moments=tuple(((scales * control.moments) @ control.in_storey).tolist()),
        betas=dict(zip(names[1:], series.betas.tolist())),
        curves=tuple(map(EquilibriumCurve, names, multipliers.tolist(), control.slopes)),
        ultimate_sway=control.sway,
        frame=designed,
        warnings=(*model_warnings(frame), *warnings),
    )


def _shrink_placeholders(frame: Frame) -> None:
    """A design keeps only the proportions of a storey's columns. So where all are huge, they get an ordinary size."""
    statics = Statics(frame, stations=1)
    least_rigid = RigidMembers(statics, lateral_push(statics)).least
    strengths = {name: member.mp.mean for name, member in frame.members.items() if member.mp is not None}
    ordinary = [strength for strength in strengths.values() if strength < least_rigid]
    by_storey = defaultdict(list)
    for name, (storey, _) in statics.storeys.columns.items():
        by_storey[storey].append(name)
    for names in by_storey.values():
        weakest = min(strengths.get(name, 0.0) for name in names)
        if ordinary and weakest >= least_rigid:
            for name in names:
                frame.scale_strength(name, max(ordinary) / weakest)


def _column_moments(statics: Statics) -> Array:
    """Each member's part in the sum over its storey's columns.

    A column counts once, by its lowest piece. As in a COF, it counts with the greater of its two senses, since which
    of them is sagging depends only on the way it was drawn.
    """
    members = list(statics.frame.members.values())
    moments = np.zeros(len(members))
    for column in statics.framing.columns.runs:
        lowest = column.members[0]
        if not members[lowest].is_bar:
            moments[lowest] = max(limit.mean for limit in members[lowest].moment_limits())
    return moments


def _storey_sized_by(mechanism: StoreyMechanism) -> int:
    """The storey whose columns are designed against a mechanism, or zero if there is none.

    Type 1 is a band from the ground, type 2 an upper mechanism, and type 3 a soft storey.
    """
    if not mechanism.band:
        return 0 if mechanism.is_global else mechanism.low
    return mechanism.high if mechanism.low in (1, mechanism.high) else 0


class _Control:
    """Each mechanism's multiplier at the ultimate sway is ``shares @ scales - gravity - loss``.

    The ``scales`` are on the members' nominal strengths. The global mechanism comes first.
    """

    def __init__(self, frame: Frame, rotation: float) -> None:
        self.mechanisms = storey_mechanisms(frame)
        statics = self.statics = self.mechanisms[0].mechanism.statics
        storeys = statics.storeys
        if len(self.mechanisms) < 2:
            raise ModelError("the frame has no storey mechanism to control")
        self.members = statics.geometry.members
        self.storey = np.array([storeys.columns.get(name, (0, 0))[0] for name in self.members])
        self.in_storey = self.storey[:, None] == np.arange(1, len(storeys) + 1)
        self.moments = _column_moments(statics)
        rigid = RigidMembers(statics, lateral_push(statics))
        self.rigid_columns = [name for name in rigid.names if name in storeys.columns]
        self.sway = rotation * (storeys.levels[-1] - storeys.base)
        mechanisms = [m.mechanism for m in self.mechanisms]
        self.slopes = [equilibrium_curve(m).slope for m in mechanisms]
        self.loss = np.array(self.slopes) * self.sway
        owner = [s.member for s in statics.strengths]
        work = np.array([m.load_work for m in mechanisms])
        lateral = lateral_loads(statics)
        driving = work @ (statics.mean_loads * lateral)
        internal = [np.bincount(owner, m.dissipation * statics.mean_strengths, len(self.members)) for m in mechanisms]
        self.shares = np.array(internal) / driving[:, None]
        self.gravity = work @ (statics.mean_loads * ~lateral) / driving

    def design(self, overstrength: float) -> Array:
        """A scale for each member, such that no mechanism of type 1, 2 or 3 comes before the global one."""
        if self.rigid_columns:
            raise rigid_error("the columns cannot be designed in their proportions", self.rigid_columns)
        # A mechanism's multiplier less the global one's is ``per_strength @ sums + rest``, and must not be negative.
        strength = self.moments @ self.in_storey
        excess = self.shares - self.shares[0]
        per_strength = excess @ self.in_storey / strength
        from_beams = overstrength * excess[:, self.storey == 0].sum(axis=1)
        rest = from_beams - self.gravity - self.loss + self.gravity[0] + self.loss[0]
        sized = np.array([_storey_sized_by(m) for m in self.mechanisms])
        sums = np.zeros(len(strength))  # of each storey's column strengths
        for _ in range(MAX_ROUNDS):
            before = sums.copy()
            for k in range(len(sums)):
                rows = np.flatnonzero((sized == k + 1) & (per_strength[:, k] > 0))
                lacking = -(rest[rows] + per_strength[rows] @ sums) / per_strength[rows, k]
                sums[k] += max([0.0, *lacking])
            sums = np.maximum.accumulate(sums[::-1])[::-1]  # none is weaker than the one above
            if np.allclose(sums, before, rtol=SETTLED, atol=0):
                break
        else:
            raise ModelError(
                "the column design does not settle: stronger base columns keep asking for stronger ones above"
            )
        if not (sums > 0).all():
            raise ModelError("the mechanisms ask for no strength in the top columns, so TPMC gives no design")
        return np.where(self.storey == 0, 1.0, self.in_storey @ (sums / strength))

    def margins(self, scales: Array, cov: float, first_order: bool) -> list[Expression]:
        """Eq. 2: each undesired mechanism's multiplier minus the global one's."""
        ratios = [Normal(1 / (1 - Z_NOMINAL * cov), cov=cov) for _ in self.members]
        constants = self.gravity + (0 if first_order else self.loss)
        rows = (self.shares[1:] - self.shares[0]) * scales
        return [Expression(constants[0] - c, dict(zip(ratios, row))) for c, row in zip(constants[1:], rows.tolist())]
