"""The column overdesign factor (COF) at which other mechanisms become unlikely beside the beam-hinging one."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import scipy

from frames import Frame, ModelError
from frames.buildings.storeys import require_planar
from frames.diagnostics.model import model_warnings
from frames.errors import keyword
from limitanalysis.assembly.combinations import require_no_combinations
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.search.search import Search
from limitanalysis.stochastic.search.strategies.full import Full
from reliability import Moments
from reliability.approximation.moments import bivariate_moments
from reliability.arrays import Array, probability
from reliability.batches import single_threaded
from reliability.design_points.linear import linear_design_points
from reliability.sampling.importance import Draw, centres_of, sample_around

from .cof_results import CofCurve, CofPoint, TargetCof
from .cof_scaling import CofScaling, joint_cofs
from .storey_mechanisms import pattern_kind, solve_storey_mechanisms

CRITERIA = ("storey", "any", "system")
MEASURES = ("sampling", "moments")
GREATEST_COF = 40.0
SCANNED_COFS = 15  # from the least to the greatest, before the first crossing is narrowed down
COF_TOLERANCE = 1e-5  # far below the digits that are shown
SYSTEM_COF_TOLERANCE = 2e-3  # a system's probability is an estimate, which fixes the COF no closer
QUADRATURE_POINTS = 7  # for each variable, in the moments
SAMPLING_COV = 0.008
MAX_SAMPLES = 300_000
SEARCH_BUDGET = 20_000  # LPs at one COF
MAX_SEARCHES = 20  # for one target
KEPT = 30  # of the likeliest mechanisms of each search
LIKELIER = 1 + 1e-6  # times a probability: a smaller gain is FORM's rounding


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
        (self._case,) = PlasticCollapse.cases(frame, both_ends=True)
        statics = self._case.statics
        randomness = self._case.randomness
        self._space = randomness.space
        self.beam_hinging, *others = solve_storey_mechanisms(self._case.new_program())
        top = len(statics.storeys)
        # With every storey swaying, hinges under the roof make a nearly beam-hinging mechanism, which is allowed.
        self.storey_mechanisms = [m for m in others if top == 1 or (m.low, m.high) != (1, top)]
        cofs = joint_cofs(statics)
        if not cofs or not self.storey_mechanisms:
            raise ModelError("the frame has no rigid joint of a column and a beam, so it has no COF")
        self.own_cof = min(cofs)
        # Where no joint has a COF above one. It is rounded so that a frame of equal joints starts at exactly one.
        self.least_cof = float(f"{self.own_cof / max(cofs):.12g}")
        self._scaling = CofScaling(statics, randomness, self.own_cof, self.beam_hinging.mechanism, beta)
        self._searched: list[Mechanism] = []  # from the searches so far; a mechanism stays one at every COF

    def frame_at(self, cof: float) -> Frame:
        """Scale the frame's columns and its lateral loads.

        Args:
            cof: The column overdesign factor.

        Returns:
            The frame at that COF.
        """
        return self._scaling.frame_at(cof)

    def load_level(self, cof: float) -> float:
        """Scale the lateral loads so that the beam-hinging mechanism has the target index, by FORM.

        Args:
            cof: The column overdesign factor.

        Returns:
            The factor on them.
        """
        return self._scaling.load_level(cof)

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
        _, warnings = self._search(cof) if against == "any" else (False, ())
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

    def _evaluate(self, cof: float, against: str, measure: str | None = None) -> CofPoint:
        level = self.load_level(cof)
        names = [m.name for m in self.storey_mechanisms]
        others = [m.mechanism for m in self.storey_mechanisms] + (self._searched if against == "any" else [])
        rows = self._scaling.limit_states(others, cof, level)
        points = linear_design_points(self._space, rows[:, 0], rows[:, 1:])
        worst = int(np.nanargmin(points.beta))
        pfs = probability(points.beta).tolist()
        warnings = [] if points.converged.all() else ["FORM did not converge for every mechanism."]
        error = 0.0
        if against != "system":
            pf_beam_hinging = float(probability(self.beta))
            pf_other = pfs[worst]
        elif measure == "sampling":
            pf_beam_hinging, pf_other, error = self.sample(cof, others)
        else:
            of_beam_hinging = self._moments([self.beam_hinging.mechanism], cof)
            of_others = self._moments(others, cof)
            pf_beam_hinging = of_beam_hinging.pf
            pf_other = of_others.pf
            warnings += of_beam_hinging.warnings + of_others.warnings
        return CofPoint(
            cof=cof,
            load_level=level,
            pf_beam_hinging=pf_beam_hinging,
            pf_other=pf_other,
            gamma_error=error,
            governing=others[worst],
            governing_name=names[worst] if worst < len(names) else str(others[worst].kind),
            probabilities=dict(zip(names, pfs)),
            warnings=tuple(warnings),
        )

    def _moments(self, mechanisms: list[Mechanism], cof: float) -> Moments:
        """The moments of the least of the mechanisms' limit states."""
        # Each is divided by its mean resistance, or the smallest storey would set the least.
        resistance = self._scaling.limit_states(mechanisms, cof, 0.0) @ np.append(1.0, self._space.means)
        rows = self._scaling.limit_states(mechanisms, cof, self.load_level(cof)) / resistance[:, None]
        return bivariate_moments(lambda x: (rows[:, 0] + x @ rows[:, 1:].T).min(axis=1), self._space, QUADRATURE_POINTS)

    def sample(self, cof: float, mechanisms: Iterable[Mechanism]) -> tuple[float, float, float]:
        """Sample beam hinging and other mechanisms together, so that their ratio is much sharper than either.

        Args:
            cof: The column overdesign factor.
            mechanisms: The others.

        Returns:
            The probability of beam hinging, that of any of the others, and the standard error of gamma.
        """
        rows = self._scaling.limit_states([self.beam_hinging.mechanism, *mechanisms], cof, self.load_level(cof))

        def indicator(draw: Draw) -> tuple[Any, Array]:
            """Which samples fail; and for each of those, whether beam hinging forms and whether another does."""
            forms = rows[:, 0] + draw.x @ rows[:, 1:].T < 0
            events = np.column_stack([forms[:, 0], forms[:, 1:].any(axis=1)])
            fails = events.any(axis=1)
            return fails, events[fails]

        centres = centres_of(linear_design_points(self._space, rows[:, 0], rows[:, 1:]))
        estimate, batches = sample_around(
            indicator, self._space, centres, cov=SAMPLING_COV, seed=self.seed, max_samples=MAX_SAMPLES
        )
        hinging, other = np.concatenate([batch.weights[:, None] * batch.details for batch in batches]).T
        error = np.linalg.norm(other - hinging * other.sum() / hinging.sum()) / hinging.sum()
        return float(hinging.sum()) / estimate.samples, float(other.sum()) / estimate.samples, float(error)

    def _search(self, cof: float) -> tuple[bool, tuple[str, ...]]:
        """Search for other mechanisms at this COF. Returns whether one is likelier than all so far, and warnings."""
        beam_hinging = self.beam_hinging.mechanism
        scaled = self._scaling.randomness.scaled(*self._scaling.factors(cof, self.load_level(cof)))
        before = self._evaluate(cof, "any")
        search = Search(
            [replace(self._case, randomness=scaled)],
            top=1,
            budget=SEARCH_BUDGET,
            keep=lambda m: pattern_kind(m).name != "beam-hinging" and m.pattern != beam_hinging.pattern,
        )
        with single_threaded():
            search.start_from([beam_hinging, before.governing])
            search.run(Full())
        patterns = {m.pattern for m in self._searched}
        best = search.ranking()[0]
        is_likelier = bool(probability(best.beta) > before.pf_other * LIKELIER)
        self._searched += [m for m in search.ranking(KEPT) if m.pattern not in patterns or (m is best and is_likelier)]
        return is_likelier, ("The search ended by its budget.",) if search.ended_by_budget else ()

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
        for _ in range(MAX_SEARCHES):
            point, reached = self._first_below(gamma, against, measure)
            # The mechanisms so far give a COF that is too low at worst; a search there confirms or raises it.
            is_raised, warnings = self._search(point.cof) if against == "any" and reached else (False, ())
            if not is_raised:
                break
        else:
            warnings += ("The search kept finding likelier mechanisms, so the target may be higher.",)
        cof = point.cof
        if not reached:
            warnings += (
                f"No COF up to {GREATEST_COF:g} reaches gamma = {gamma:g}: the least is {point.gamma:.3g}, "
                f"at a COF of {cof:.3g}, governed by the {point.governing_name} mechanism.",
            )
        elif cof == self.least_cof:
            warnings += ("The target is met with no joint's COF above 1; weaker columns were not tried.",)
        if against == "system" and measure == "moments":
            # The least of several limit states has kinks, where quadrature can be far out.
            warnings += (f"Moments approximate: by sampling, gamma is {self.at(cof, against).gamma:.3f} at this COF.",)
        if self.beam_hinging.kind.name != "beam-hinging":
            warnings += (
                "The geometry allows no pure beam-hinging mechanism; the nearest, with column hinges, stands in.",
            )
        return TargetCof(
            target_cof=cof if reached else None,
            factor=cof / self.own_cof if reached else None,
            beta=self.beta,
            gamma=gamma,
            against=against,
            measure=measure if against == "system" else "FORM",
            point=point,
            frame=self.frame_at(cof),
            warnings=(*model_warnings(self._scaling.statics.frame), *point.warnings, *warnings),
        )

    def _first_below(self, gamma: float, against: str, measure: str) -> tuple[CofPoint, bool]:
        """The study at the least COF that reaches gamma, and True; or at the nearest miss, and False."""
        point = cache(lambda cof: self._evaluate(cof, against, measure))
        tolerance = SYSTEM_COF_TOLERANCE if against == "system" else COF_TOLERANCE
        cof, reached = _first_crossing(lambda cof: point(cof).gamma - gamma, self.least_cof, tolerance)
        return point(cof), reached

    def optimum(self) -> float | None:
        """The COF past which an upper storey mechanism governs, and more column strength gains little.

        Returns:
            None if the governing mechanism does not change so between the least and the greatest COF.
        """
        upper = [m.name for m in self.storey_mechanisms if not m.band]
        if not upper:
            return None

        def lead_of_bands(cof: float) -> float:
            pfs = self._evaluate(cof, "storey").probabilities
            return max(pf for name, pf in pfs.items() if name not in upper) - max(pfs[name] for name in upper)

        cof, reached = _first_crossing(lead_of_bands, self.least_cof, COF_TOLERANCE)
        return cof if reached and cof > self.least_cof else None


def _first_crossing(excess: Callable[[float], float], least: float, tolerance: float) -> tuple[float, bool]:
    """The first COF where ``excess`` falls to zero, and True; or the one tried where it was least, and False."""
    tried: dict[float, float] = {}
    for cof in np.geomspace(least, GREATEST_COF, SCANNED_COFS).tolist():
        value = excess(cof)
        if value <= 0:
            last = next(reversed(tried), None)
            if last is None or tried[last] == np.inf:
                return cof, True
            return scipy.optimize.brentq(excess, last, cof, xtol=tolerance), True
        tried[cof] = np.inf if np.isnan(value) else value
    return min(tried, key=lambda cof: tried[cof]), False
