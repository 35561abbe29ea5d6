"""The column overdesign factor (COF) at which other mechanisms become unlikely beside the beam-hinging one."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import scipy

from frames import Frame, ModelError, node_cofs
from frames.buildings.storeys import require_planar
from frames.diagnostics.model import model_warnings
from frames.errors import keyword
from limitanalysis.assembly.combinations import require_no_combinations
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from limitanalysis.stochastic.search.search import Search
from limitanalysis.stochastic.search.strategies.full import Full
from reliability import Expression, Moments, inverse_form
from reliability.approximation.moments import bivariate_moments
from reliability.arrays import Array, probability
from reliability.batches import single_threaded
from reliability.design_points.linear import linear_design_points
from reliability.sampling.importance import Draw, centres_of, sample_around

from .cof_results import CofCurve, CofPoint, TargetCof
from .rigid_members import RigidMembers, rigid_error
from .storey_mechanisms import build, lateral_loads, lateral_push

CRITERIA = ("storey", "any", "system")
MEASURES = ("sampling", "moments")
GREATEST_COF = 40.0


class CofStudy:
    """Scales a frame's columns, and at each COF its lateral loads, so that beam hinging keeps the index ``beta``.

    The COF of a frame is that of its weakest joint. ``against`` chooses what to compare with:
    ``"storey"``, the likeliest storey mechanism; ``"any"``, the likeliest other mechanism that the search
    finds; or ``"system"``, the union of the storey mechanisms, by the ``measure`` "sampling" or "moments".

    Args:
        frame: A planar building frame with random lateral loads.
        beta: The index that the beam-hinging mechanism is given.
        seed: Of the samples.
    """

    def __init__(self, frame: Frame, beta: float, *, seed: int = 0) -> None:
        if not 0 < beta <= 10:
            raise ModelError(f"the target beta must lie above 0 and up to 10, not {beta}")
        self.beta = beta
        self.seed = seed
        require_planar(frame, "a seismic study")
        require_no_combinations(frame, "a seismic study")
        (self._case,) = PlasticCollapse.cases(frame, twins=True)
        self._randomness = self._case.randomness
        statics = self._statics = self._case.statics
        self.beam_hinging, *others = build(self._case.new_program())
        top = len(statics.storeys)
        # With every storey swaying, hinges under the roof make a nearly beam-hinging mechanism, which is allowed.
        self.storey_mechanisms = [m for m in others if top == 1 or (m.low, m.high) != (1, top)]
        cofs = _real_cofs(statics)
        if not cofs or not self.storey_mechanisms:
            raise ModelError("the frame has no rigid joint of a column and a beam, so it has no COF")
        self.own_cof = min(cofs.values())
        # Where no joint has a COF above one. It is rounded so that a frame of equal joints starts at exactly one.
        self.least_cof = float(f"{self.own_cof / max(cofs.values()):.12g}")
        self._lateral = lateral_loads(statics)
        self._in_column = np.array(
            [statics.geometry.members[s.member] in statics.storeys.columns for s in statics.strengths]
        )
        self._found: list[Mechanism] = []  # by the searches so far; a mechanism stays one at every COF
        self._levels: dict[float, float] = {}

    def frame_at(self, cof: float) -> Frame:
        """Scale the frame's columns and its lateral loads.

        Args:
            cof: The column overdesign factor.

        Returns:
            The frame at that COF.
        """
        frame = self._statics.frame.copy()
        level = self.load_level(cof)
        for name in self._statics.storeys.columns:
            frame.scale_strength(name, cof / self.own_cof)
        scales = iter(np.where(self._lateral, level, 1.0))
        frame.loads = [
            replace(w, components={k: e * next(scales) for k, e in w.components.items()}) for w in frame.loads
        ]
        return frame

    def _rows(self, mechanisms: Iterable[Mechanism], cof: float, level: float) -> Array:
        mechanisms = list(mechanisms)
        internal = np.array([m.dissipation for m in mechanisms]) * np.where(self._in_column, cof / self.own_cof, 1)
        external = np.array([m.load_work for m in mechanisms]) * np.where(self._lateral, level, 1)
        return internal @ self._randomness.strengths - external @ self._randomness.loads

    def load_level(self, cof: float) -> float:
        """Scale the lateral loads so that the beam-hinging mechanism has the target index, by FORM.

        Args:
            cof: The column overdesign factor.

        Returns:
            The factor on them.
        """
        if not cof > 0:
            raise ModelError(f"a COF must be positive, not {cof}")
        if cof not in self._levels:
            space = self._randomness.space
            unloaded, loaded = (self._rows([self.beam_hinging.mechanism], cof, level)[0] for level in (0, 1))
            guess = next(reversed(self._levels.values()), 1.0)

            def limit_state(scale: float) -> Expression:
                row = unloaded + guess * scale * (loaded - unloaded)
                return Expression(row[0], dict(zip(space.variables, row[1:].tolist())))

            try:
                self._levels[cof] = guess * inverse_form(limit_state, self.beta, correlations=space.correlations).scale
            except ValueError:
                raise ModelError(f"no lateral load gives the beam-hinging mechanism a beta of {self.beta:g}") from None
        return self._levels[cof]

    def at(self, cof: float, against: str = "storey", measure: str = "sampling") -> CofPoint:
        """The study at one COF.

        Args:
            cof: The column overdesign factor.
            against: ``"storey"``, ``"any"`` or ``"system"``: see the class.
            measure: For ``"system"``: ``"sampling"`` or ``"moments"``.

        Returns:
            The two probabilities, their ratio gamma, and the mechanism that governs.
        """
        against = keyword(against, "criterion", CRITERIA)
        measure = keyword(measure, "measure", MEASURES)
        warnings = self._search(cof)[1] if against == "any" else ()
        point = self._evaluate(cof, against, measure)
        return replace(point, warnings=point.warnings + warnings)

    def curve(self, cofs: Iterable[float], against: str = "storey", measure: str = "sampling") -> CofCurve:
        """The Pf-COF and gamma-COF curves.

        Args:
            cofs: The column overdesign factors to take.
            against: ``"storey"``, ``"any"`` or ``"system"``: see the class.
            measure: For ``"system"``: ``"sampling"`` or ``"moments"``.

        Returns:
            The study at each.
        """
        return CofCurve(tuple(self.at(float(cof), against, measure) for cof in cofs), self.beta, against)

    def _evaluate(self, cof: float, against: str, measure: str) -> CofPoint:
        level = self.load_level(cof)
        space = self._randomness.space
        names = [m.name for m in self.storey_mechanisms]
        others = [m.mechanism for m in self.storey_mechanisms] + (self._found if against == "any" else [])
        rows = self._rows(others, cof, level)
        points = linear_design_points(space, rows[:, 0], rows[:, 1:])
        worst = int(np.nanargmin(points.beta))
        each = probability(points.beta).tolist()
        warnings = () if points.converged.all() else ("FORM did not converge for every mechanism.",)
        preferred = float(probability(self.beta))
        other = each[worst]
        error = 0.0
        if against == "system" and measure == "sampling":
            preferred, other, error = self.sample(cof, others)
        elif against == "system":
            moments = [self._moments(group, cof) for group in ([self.beam_hinging.mechanism], others)]
            preferred = moments[0].pf
            other = moments[1].pf
            warnings += moments[0].warnings + moments[1].warnings  # type: ignore[assignment]
        name = names[worst] if worst < len(names) else str(others[worst].kind)
        return CofPoint(cof, level, preferred, other, error, others[worst], name, dict(zip(names, each)), warnings)

    def _moments(self, mechanisms: list[Mechanism], cof: float) -> Moments:
        """Of the least limit state. Each is divided by its mean resistance, or the smallest storey would set it."""
        space = self._randomness.space
        resistance = self._rows(mechanisms, cof, 0.0) @ np.append(1.0, space.means)
        rows = self._rows(mechanisms, cof, self.load_level(cof)) / resistance[:, None]
        return bivariate_moments(lambda x: (rows[:, 0] + x @ rows[:, 1:].T).min(axis=1), space, 7)

    def sample(self, cof: float, mechanisms: Iterable[Mechanism]) -> tuple[float, float, float]:
        """Sample beam hinging and other mechanisms together, so that their ratio is much sharper than either.

        Args:
            cof: The column overdesign factor.
            mechanisms: The others.

        Returns:
            The probability of beam hinging, that of any of the others, and the standard error of gamma.
        """
        rows = self._rows([self.beam_hinging.mechanism, *mechanisms], cof, self.load_level(cof))
        space = self._randomness.space

        def judge(draw: Draw) -> tuple[Any, Array]:
            forms = rows[:, 0] + draw.x @ rows[:, 1:].T < 0
            events = np.column_stack([forms[:, 0], forms[:, 1:].any(axis=1)])
            return events.any(axis=1), events[events.any(axis=1)]

        centres = centres_of(linear_design_points(space, rows[:, 0], rows[:, 1:]))
        estimate, batches = sample_around(judge, space, centres, cov=0.008, seed=self.seed, max_samples=300_000)
        first, second = np.concatenate([b.weights[:, None] * b.note for b in batches]).T
        error = np.linalg.norm(second - first * second.sum() / first.sum()) / first.sum()
        return float(first.sum()) / estimate.samples, float(second.sum()) / estimate.samples, float(error)

    def _search(self, cof: float) -> tuple[bool, tuple[str, ...]]:
        """Look for the likeliest other mechanism at this COF; True if it beats all that were known."""
        level = self.load_level(cof)
        preferred = self.beam_hinging.mechanism
        scaled = self._randomness.scaled(
            np.where(self._in_column, cof / self.own_cof, 1), np.where(self._lateral, level, 1)
        )
        before = self._evaluate(cof, "any", "")
        search = Search(
            [replace(self._case, randomness=scaled)],
            top=1,
            budget=20_000,
            keep=lambda m: m.kind.name != "beam-hinging" and m.pattern != preferred.pattern,
        )
        with single_threaded():
            search.start_from([preferred, before.governing])
            search.run(Full())
        known = {m.pattern for m in self._found}
        best = search.ranking()[0]
        better = bool(probability(best.beta) > before.pf_other * (1 + 1e-6))
        self._found += [m for m in search.ranking(30) if m.pattern not in known or (m is best and better)]
        return better, ("The search ended by its budget.",) if search.ended_by_budget else ()

    def target(self, gamma: float = 1.0, against: str = "storey", measure: str = "sampling") -> TargetCof:
        """The least COF at which other mechanisms are unlikely enough.

        Args:
            gamma: The greatest ratio of their probability to beam hinging's.
            against: ``"storey"``, ``"any"`` or ``"system"``: see the class.
            measure: For ``"system"``: ``"sampling"`` or ``"moments"``.

        Returns:
            The ``target_cof``, which is None if none reaches it, and the frame that has it.
        """
        against = keyword(against, "criterion", CRITERIA)
        measure = keyword(measure, "measure", MEASURES)
        if not 0 < gamma < np.inf:
            raise ModelError(f"gamma must be positive, not {gamma}")
        notes: tuple[str, ...] = ()
        for _ in range(20):
            point = cache(lambda cof: self._evaluate(cof, against, measure))
            tolerance = 2e-3 if against == "system" else 1e-5
            cof, reached = _first_crossing(lambda c, point=point: point(c).gamma - gamma, self.least_cof, tolerance)  # type: ignore[misc]
            # The known mechanisms give a COF that is too low at worst; the search there confirms or raises it.
            better, notes = self._search(cof) if against == "any" and reached else (False, ())
            if not better:
                break
        else:
            notes += ("The search kept finding likelier mechanisms, so the target may be higher.",)
        if not reached:
            notes += (
                f"No COF up to {GREATEST_COF:g} reaches gamma = {gamma:g}: the least is {point(cof).gamma:.3g}, "
                f"at a COF of {cof:.3g}, governed by the {point(cof).governing_name} mechanism.",
            )
        elif cof == self.least_cof:
            notes += ("The target is met with no joint's COF above 1; weaker columns were not tried.",)
        if against == "system" and measure == "moments":
            # The least of several limit states has kinks, which quadrature can misjudge badly.
            notes += (f"Moments approximate: by sampling, gamma is {self.at(cof, against).gamma:.3f} at this COF.",)
        if self.beam_hinging.mechanism.kind.name != "beam-hinging":
            notes += (
                "The geometry allows no pure beam-hinging mechanism; the nearest, with column hinges, stands in.",
            )
        found: Any = (cof, cof / self.own_cof) if reached else (None, None)
        label = measure if against == "system" else "FORM"
        return TargetCof(
            found[0],
            found[1],
            self.beta,
            gamma,
            against,
            label,
            point(cof),
            self.frame_at(cof),
            (*model_warnings(self._statics.frame), *point(cof).warnings, *notes),
        )

    def optimum(self) -> float | None:
        """The COF past which an upper storey mechanism governs, and more column strength gains little.

        Returns:
            None if the governing mechanism does not change so between the least and the greatest COF.
        """
        upper = [m.name for m in self.storey_mechanisms if not m.band]

        def lead(cof: float) -> float:
            each = self._evaluate(cof, "storey", "").probabilities
            return max(p for name, p in each.items() if name not in upper) - max(each[name] for name in upper)

        cof, reached = _first_crossing(lead, self.least_cof, 1e-5) if upper else (0.0, False)
        return cof if reached and cof > self.least_cof else None


def _real_cofs(statics: Statics) -> dict[str, float]:
    """Of the joints without a rigid column, which would have no say. A rigid beam would leave no COF at all."""
    cofs = node_cofs(statics.frame)
    rigid = RigidMembers(statics, lateral_push(statics))
    ends = [(member, node) for member, node in rigid.at_ends() if node in cofs]
    members = list(dict.fromkeys(member for member, _ in ends))
    if beams := [member for member in members if member not in statics.storeys.columns]:
        raise rigid_error("no column can be stronger than a rigid beam", beams)
    joints = {node for _, node in ends}
    if joints and joints == cofs.keys():
        raise rigid_error("no joint has a finite COF", members)
    return {node: cof for node, cof in cofs.items() if node not in joints}


def _first_crossing(excess: Callable[[float], float], least: float, tolerance: float) -> tuple[float, bool]:
    """The first COF where ``excess`` falls to zero; failing that, the one tried where it was least."""
    tried: dict[float, float] = {}
    for cof in np.geomspace(least, GREATEST_COF, 15).tolist():
        if (value := excess(cof)) <= 0:
            last = next(reversed(tried), None)
            if last is None or tried[last] == np.inf:
                return cof, True
            return scipy.optimize.brentq(excess, last, cof, xtol=tolerance), True
        tried[cof] = np.inf if np.isnan(value) else value
    return min(tried, key=tried.__getitem__), False
