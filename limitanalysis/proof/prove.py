"""Both bounds on the least beta: the search's from above, and a stress rule's from below."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frames import Frame, ModelError
from frames.storage import FilePath
from limitanalysis.assembly.combinations import combinations_of
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from limitanalysis.stochastic.analysis import new_search
from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.search.search import BudgetSpent, Search
from limitanalysis.stochastic.search.strategies.full import Full
from limitanalysis.stochastic.warnings import search_warnings
from reliability.approximation.first_order import shown
from reliability.batches import single_threaded

from . import union
from .certificate import MAX_REACH, Certificate
from .fitting import Fit
from .limits import limits_of
from .verify import Refuted, proved_squares


class Round(NamedTuple):
    softness: float
    steps: int
    kinks: bool


# First affine rules, coarsely; then piecewise linear ones, ever more sharply.
ROUNDS = [
    Round(1, 60, False),
    Round(0.3, 120, False),
    Round(0.3, 150, True),
    Round(0.1, 250, True),
    Round(0.03, 400, True),
    Round(0.01, 400, True),
]
KNOTS = np.array([-1, 0, 1, 2]) / 3  # of the reach
CLOSED = 0.998  # of the upper bound: there the fitting stops
LOOSE = 0.9
LEADS = 12  # binding points that go to the search


@dataclass(frozen=True, eq=False, repr=False)
class Proof(Presentable):
    """No mechanism has an index below ``beta_lower``, and ``mechanism`` has ``beta_upper``.

    Where nothing could be proved, ``beta_lower`` is minus infinity and there is no ``certificate``.
    ``pf_upper`` bounds the failure probability; it is None where the rule says nothing useful.
    """

    title: str
    beta_lower: float
    mechanism: LikelyMechanism
    pf_upper: float | None
    certificate: Certificate | None
    ended_by_time: bool
    warnings: tuple[str, ...]

    @property
    def beta_upper(self) -> float:
        """The index of the likeliest mechanism found."""
        return self.mechanism.beta

    @property
    def gap(self) -> float:
        """The upper bound less the lower."""
        return self.beta_upper - self.beta_lower

    @property
    def statement(self) -> str:
        """What was proved, as a sentence."""
        found = (
            f"the likeliest found has {self.beta_upper:.2f}" if self.beta_upper < math.inf else "none found can form"
        )
        if self.certificate is None:
            why = "the frame fails with every variable at its median" if self.beta_upper <= 0 else "no bound was proved"
            return f"{why}; {found}"
        return f"no mechanism has beta below {math.floor(100 * self.beta_lower) / 100:.2f}; {found}"

    def save(self, path: FilePath) -> None:
        """Write the certificate, for `verify`.

        Args:
            path: The JSON file.
        """
        if self.certificate is None:
            raise ModelError(f"there is no certificate to save: {self.statement}")
        self.certificate.save(path)

    def __repr__(self) -> str:
        return f"Proof({self.statement!r}{shown(self.warnings)})"


def prove(
    frame: Frame,
    *,
    time_limit: float | None = None,
    combination: str | None = None,
    budget: int | None = None,
    say: Callable[[str], None] | None = None,
) -> Proof:
    """Bound the least beta of any mechanism, found or not, from both sides.

    Args:
        frame: A frame with random strengths or loads.
        time_limit: After about this many seconds it checks and returns the best bound so far.
        combination: The certificate then covers this load combination alone.
        budget: About the most LPs that the search may solve.
        say: Called with a line about the progress.

    Returns:
        The two bounds, and a certificate for `verify`.
    """
    if time_limit is not None and not time_limit > 0:
        raise ModelError(f"the time limit must be positive, not {time_limit}")
    deadline = time.monotonic() + (time_limit or math.inf)
    with single_threaded():
        statics = Statics(frame)
        randomness = Randomness(statics)
        loadings = combinations_of(statics, combination)
        limits_of(statics, randomness, 1.0)  # refuses a frame too large, before any work
        search, full = _searched(frame, combination, budget, deadline)
        certificate = None
        pf_upper = None
        if search.found[0].beta > 0:
            reach = min(1.02 * search.found[0].beta, MAX_REACH if search.found[0].beta < math.inf else 8.0)
            scaled = {s.combination: (s, randomness.scaled(loads=s.factors)) for s in loadings}
            fits = {
                name: Fit(limits_of(*pair, reach), search.space, reach, reach * KNOTS) for name, pair in scaled.items()
            }
            certificate = _best_certificate(fits, search, full, reach, deadline, say or (lambda _: None))
        if certificate is not None:
            pf_upper = union.outside_ball(certificate.beta, search.size)
            if time.monotonic() < deadline:
                each = (
                    union.union_bound(limits_of(*scaled[r.combination], union.REACH), search.space, certificate, r)
                    for r in certificate.rules
                )
                pf_upper = min(pf_upper, sum(each))
    best = search.found[0]
    late = time.monotonic() >= deadline
    lower = certificate.beta if certificate else -math.inf
    warnings = search_warnings(search, [best])
    if late:
        warnings.append("The time limit was reached, so the bound is the best so far; more time may raise it.")
    elif best.beta > 0 and not lower >= LOOSE * min(best.beta, 8):
        warnings.append(
            "The gap is wide. That does not show that a likelier mechanism exists, "
            "only that no stress rule was found to exclude one."
        )
    return Proof(
        frame.title,
        lower,
        best,
        pf_upper if pf_upper is not None and pf_upper < 0.5 else None,
        certificate,
        late,
        tuple(warnings),
    )


def _searched(frame: Frame, combination: str | None, budget: int | None, deadline: float) -> tuple[Search, Full]:
    def watch(search: Search) -> None:
        if search.found and time.monotonic() >= deadline:
            raise BudgetSpent

    search = new_search(PlasticCollapse.cases(frame, combination), "full", 3, 1.0, budget, None, watch)
    full = Full()
    search.run(full)
    if not search.found:
        raise ModelError("the search found no mechanism: its budget is too small")
    return search, full


def _best_certificate(
    fits: dict[str | None, Fit], search: Search, full: Full, reach: float, deadline: float, say: Callable[[str], None]
) -> Certificate | None:
    if any(fit.margin <= 0 for fit in fits.values()):
        _follow_leads(np.zeros((1, search.size)), search, full)
        return None
    for fit in fits.values():
        fit.tune()
    best = {name: (fit.tightest(0)[0], fit.rule(name)) for name, fit in fits.items()}
    for softness, steps, kinks in ROUNDS:
        for name, fit in fits.items():
            if best[name][0] < CLOSED * min(search.found[0].beta, reach) and time.monotonic() < deadline:
                fit.improve(softness * max(1.0, reach**2 / 9), steps, kinks, lambda: time.monotonic() >= deadline)
                bound, points = fit.tightest(LEADS)
                best[name] = max(best[name], (bound, fit.rule(name)), key=lambda pair: pair[0])
                _follow_leads(points, search, full)
                say(
                    f"Proving: beta lies between about {min(b for b, _ in best.values()):.3f} and "
                    f"{search.found[0].beta:.3f}"
                )

    aim = min(search.found[0].beta, reach, *(1.01 * bound for bound, _ in best.values()))
    claim = Certificate(aim, reach, search.names, reach * KNOTS, tuple(rule for _, rule in best.values()))
    try:
        least = min(
            proved_squares(fits[rule.combination].limits, search.space, claim, rule).min() for rule in claim.rules
        )
    except Refuted:  # a load drives a motion that needs no hinge, too slightly for the LP to see
        return None
    beta = math.floor(1e6 * min(math.sqrt(max(least, 0)), aim) - 1) / 1e6
    return replace(claim, beta=beta) if beta > 0 else None


def _follow_leads(points: np.ndarray, search: Search, full: Full) -> None:
    """Where the rule binds, a likelier mechanism may lie. These few LPs are outside the search's budget."""
    search.budget += (2 * len(points) + 1) * len(search.cases)
    before = search.found[0]

    def leads(search: Search) -> None:
        for u in points:
            if (found := search.mechanism_at(u, source="proof")) and found.beta < search.found[0].beta + 1:
                search.mechanism_at(found.u, source="design point", parent=found)

    search.run(leads)
    if search.found[0] is not before:
        search.run(full)
