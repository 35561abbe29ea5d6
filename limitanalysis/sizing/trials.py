"""The search for the lightest design: analyse, forecast, step, and confirm on fresh samples."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frames import Frame, ModelError
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.stochastic.analysis import concluded, new_search
from limitanalysis.stochastic.results import Analysis
from limitanalysis.stochastic.sampling.importance import SamplingOptions
from limitanalysis.stochastic.search.strategies.full import Full
from limitanalysis.stochastic.sensitivity.slopes import Slopes
from reliability.arrays import Array

from .cuts import Cuts
from .demands import Demands
from .forecast import Forecast
from .groups import Sizing
from .steps import Excess, best_profiles, lightest_near, scaled_to

ROUGH = 0.06  # the coefficient of variation while the design still moves
FIRST_RADIUS, LARGEST_RADIUS = 0.25, 0.6  # in ln(size)
SETTLED = 0.002  # of the weight
SMALL_MOVE = 0.08  # in ln(size): a group that moves further may meet a mechanism that is not yet known
NEAR = 0.25  # in ln(pf): a trial this close to its demands bears the forecast out
FAR = 0.7  # in beta: from there all sizes are first scaled together
MARGIN = 2  # standard errors that the design aims past its demands, so that fresh samples confirm it
CONFIRMATIONS = 6
NEW_CUTS = 150  # of a trial's likeliest mechanisms, besides those that govern its failures


class OutOfReach(ModelError):
    """No design within the bounds meets the demands. ``best`` analyses the one that came nearest."""

    def __init__(self, message: str, best: Analysis | None = None) -> None:
        super().__init__(message)
        self.best = best


@dataclass(frozen=True, eq=False)
class Trial:
    """``logs`` holds ln(pf) of the system and of the chosen mechanisms; ``errors`` their standard errors."""

    sizes: Array
    frame: Frame
    analysis: Analysis
    logs: Array
    errors: Array
    slopes: Slopes | None


class Trials:
    def __init__(
        self, sizing: Sizing, demands: Demands, combination: str | None, seed: int, say: Callable[[str], None]
    ) -> None:
        self.sizing = sizing
        self.demands = demands
        self.combination = combination
        self.say = say
        self.cuts = Cuts(sizing, PlasticCollapse.cases(sizing.frame, combination)[0].randomness.space, demands.chosen)
        self.done: list[Trial] = []
        self._rng = np.random.default_rng(seed)

    def analyse(self, sizes: Array, cov: float) -> Trial:
        """With a new search, and samples that no earlier trial has seen."""
        frame = self.sizing.frame_at(sizes)
        full = Full()
        chosen = self.demands.chosen
        top = 3 if cov >= ROUGH else None
        search = new_search(PlasticCollapse.cases(frame, self.combination, twins=True), "full", top, 1.0, None, None)
        search.run(full)
        seed = int(self._rng.integers(2**31))
        analysis, sampled, slopes = concluded(search, "full", full, self.combination, SamplingOptions(cov, seed))
        shares = sampled.shares
        numbers = [m.number for m in search.found[:NEW_CUTS]] + sorted(shares, key=lambda n: -shares[n])[:NEW_CUTS]
        numbers += [twin.number for m in search.found[:NEW_CUTS] for twin in search.twins(m)]
        self.cuts.add([search.store.every[number] for number in dict.fromkeys(numbers)], sizes)

        is_own = {number: bool(chosen and chosen(search.store.every[number])) for number in shares}
        own = sampled.weights[np.array([is_own[m.number] for m in sampled.governing], bool)]
        error = np.linalg.norm(own) / own.sum() if own.sum() else np.inf
        logs = np.log(np.maximum(analysis.system.pf * np.array([1, own.sum()]), 1e-200))
        self.done.append(Trial(sizes, frame, analysis, logs, np.array([analysis.system.cov, error]), slopes))
        self.say(f"Designing: trial {len(self.done)} has beta {analysis.system.beta:.2f}")
        return self.done[-1]

    def lack(self, trial: Trial) -> float:
        return float(self.demands.excess(trial.logs).max())

    def _excess(self, sizes: Array, known: Trial | None, margin: Array | float = 0.0) -> Excess:
        """The forecast around these sizes, moved to agree with a trial as far as that is precise."""
        forecast = Forecast(self.cuts, sizes, self._rng)
        shift = np.zeros(2)
        if known is not None:
            shift = np.where(known.errors < 0.3, known.logs - forecast(known.sizes)[0], 0.0)

        def excess(own: Array) -> tuple[Array, Array]:
            logs, slopes = forecast(own)
            return self.demands.excess(logs + shift) + margin, self.demands.rows @ slopes

        return excess

    def _step(self, sizes: Array, radius: Array, excess: Excess, barred: Callable[[Array], bool]) -> Array:
        sizing = self.sizing
        sizes = lightest_near(sizes, radius, excess, sizing, np.ones(len(sizes), bool))
        if sizing.stepped.any():
            sizes = best_profiles(sizes, excess, sizing, barred)
            if not sizing.stepped.all():
                sizes = lightest_near(sizes, radius, excess, sizing, ~sizing.stepped)
        return sizing.available(sizes)

    def approach(self, sizes: Array, rounds: int) -> tuple[Array, bool]:
        """Sizes that are about the lightest, and whether they had stopped moving."""
        sizing = self.sizing
        beta = self.demands.beta
        radius = np.full(len(sizes), FIRST_RADIUS)
        last_move = np.zeros(len(sizes))
        for _ in range(rounds):
            trial = self.analyse(sizes, ROUGH)
            if self.lack(trial) > NEAR:
                self.require_reach()
            is_far = abs(trial.analysis.system.beta - beta) > FAR and (len(self.done) == 1 or self.lack(trial) > 8)
            start = scaled_to(beta + 0.2, self.cuts, sizes) if is_far else sizes
            sizes = self._step(start, radius, self._excess(start, None if is_far else trial), lambda _: False)
            move = np.log(sizes / start)
            # A group that keeps going one way may go faster, and one that turns back slower.
            onward = (move * last_move >= 0) & (np.abs(move) > 0.9 * radius)
            radius = np.minimum(radius * np.where(onward, 1.3, np.where(move * last_move < 0, 0.6, 1)), LARGEST_RADIUS)
            last_move = move
            # What the step saves, beyond what it spends on bringing the trial to its demands.
            saving = np.log(sizing.weight(trial.sizes) / sizing.weight(sizes)) + self.lack(trial) / self._rate(trial)
            seen = any(np.array_equal(sizes, other.sizes) for other in self.done)
            still = abs(self.lack(trial)) < NEAR and abs(saving) < SETTLED and np.abs(move).max() < SMALL_MOVE
            if still or (seen and self.lack(trial) < NEAR):
                return sizes, True
        return sizes, False

    @staticmethod
    def _rate(trial: Trial, members: list[str] | None = None) -> float:
        """-d ln(pf) / d ln(size), for these members together; by default, all."""
        if trial.slopes is None:
            return 1.0
        numbers = [k for k, name in enumerate(trial.frame.members) if members is None or name in members]
        return max(trial.slopes.decay(frozenset(numbers)), 1.0)

    def confirm(self, sizes: Array, cov: float) -> Trial:
        """The lightest trial, of a few, whose own fresh samples meet the demands."""
        radius = np.full(len(sizes), 0.03)
        failed = list[Trial]()
        passed = list[Trial]()
        for attempt in range(CONFIRMATIONS):
            trial = self.analyse(sizes, cov)
            (failed if self.lack(trial) > 0 else passed).append(trial)
            margin = MARGIN * np.minimum(np.abs(self.demands.rows) @ np.minimum(trial.errors, 1), 0.2)
            if passed and (attempt or self.lack(trial) > -2 * margin.max()):
                break
            if not passed and (raised := self._raised(trial, margin * (1 + attempt / 2))) is not None:
                sizes = raised
                continue
            excess = self._excess(sizes, trial, margin * (1 + attempt / 2))
            reach = radius + max(self.lack(trial), 0) / self._rate(trial) * 2
            sizes = self._step(sizes, reach, excess, lambda own: any(np.array_equal(own, t.sizes) for t in failed))
            if passed and self.sizing.weight(sizes) >= self.sizing.weight(trial.sizes):
                break
        if not passed:
            self.require_reach(certain=True)
            raise self._out_of_reach(min(failed, key=self.lack), "no design was found that meets the demands")
        return min(passed, key=lambda own: self.sizing.weight(own.sizes))

    def _raised(self, trial: Trial, margin: Array) -> Array | None:
        """All groups that can grow, grown alike until the indices suffice; None where that cannot mend the trial.

        Another optimising step would lean on the forecast's noise again, and fall short again.
        """
        sizing = self.sizing
        excess = self.demands.excess(trial.logs)
        is_share = self.demands.rows.sum(axis=1) == 0
        growing = ~sizing.stepped & (trial.sizes < sizing.high)
        members = [name for group, grows in zip(sizing.groups, growing) if grows for name in group.members]
        rate = self._rate(trial, members)
        if (excess[is_share] > 0).any() or rate < 0.3 * self._rate(trial) or not members:
            return None
        return sizing.available(trial.sizes * np.exp(growing * min((excess + margin)[~is_share].max() / rate, 0.5)))

    def require_reach(self, certain: bool = False) -> None:
        """Raise if even the strongest design is too weak. Unless ``certain``, only the cuts' doubt leads to a trial."""
        high = self.sizing.high
        if any(np.array_equal(high, t.sizes) and t.analysis.system.beta >= self.demands.beta for t in self.done):
            return
        if certain or self.cuts.design_points(high)[0].min() < self.demands.beta + 0.5:
            strongest = self.analyse(high, 0.02)
            if strongest.analysis.system.beta < self.demands.beta:
                raise self._out_of_reach(strongest, f"the target of {self.demands.beta:g} is out of reach")

    def _out_of_reach(self, best: Trial, opening: str) -> OutOfReach:
        analysis = best.analysis
        share = np.exp(best.logs[1] - best.logs[0])
        at_top = np.array_equal(best.sizes, self.sizing.high)
        message = f"{opening}: {'with every free group at its strongest' if at_top else 'at best'}"
        message += f", beta is {analysis.system.beta:.2f}"
        if self.demands.chosen:
            message += f", with {share:.1%} of the failures in the kinds to avoid"
        if analysis.families:
            family = analysis.families[0]
            message += f'. The family that governs is "{family.name}", in {", ".join(family.members[:4])}'
        return OutOfReach(message, analysis)
