"""From a frame to its likely mechanisms and its failure probability."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from frames import Frame, ModelError
from frames.errors import keyword
from reliability.batches import Progress, single_threaded
from reliability.importance import MAX_SAMPLES
from reliability.sampling import count_failures
from reliability.systems import SeriesSystem

from ..errors import NoCollapseError
from ..mechanics.classification import CLASSES
from ..mechanics.collapse import strong_end_warnings
from ..mechanics.mechanism import Mechanism
from ..mechanics.program import Program
from ..mechanics.standard_form import StandardForm
from ..mechanics.statics import Randomness, Statics
from ..theory.proposal import Place, mechanism_at
from .judge import Judge
from .pool import Candidate
from .probability import Sampler, breakdown
from .results import Analysis, LikelyMechanism, SearchResult, Simulation, SystemResult
from .search import Search

MAX_MODES = 100
Kinds = str | Iterable[str] | Callable[[Mechanism], bool] | None
Starts = Iterable[Mechanism | Sequence[Place]]


def prepare(frame: Frame, twins: bool = False) -> tuple[Program, Randomness]:
    """Compile a random frame, and solve it once at a point that no symmetry or zero mean makes special."""
    statics = Statics(frame, twins=twins)
    program, randomness = Program(StandardForm(statics)), Randomness(statics)
    space = randomness.space
    point = space.means + 0.1 * space.stds * np.random.default_rng(0).uniform(0.5, 1, space.size)
    if program.solve(statics.mean_strengths, randomness.at(point)[1]) == np.inf:
        raise NoCollapseError
    program.vertex()  # raises if the frame is unstable
    return program, randomness


def find_mechanisms(
    frame: Frame,
    *,
    top: int | None = None,
    delta: float = 1.0,
    method: str = "full",
    budget: int | None = None,
    starts: Starts = (),
    kinds: Kinds = None,
) -> SearchResult:
    """The search of `analyze` alone, without sampling."""
    with single_threaded():
        search, method = _search(*prepare(frame), top, delta, method, budget, starts, kinds)
    ranked = [LikelyMechanism.from_candidate(c, search.randomness) for c in search.ranking()]
    return SearchResult(**_findings(search, method, ranked, []))


def analyze(
    frame: Frame,
    *,
    top: int | None = None,
    delta: float = 1.0,
    method: str = "full",
    budget: int | None = None,
    starts: Starts = (),
    kinds: Kinds = None,
    cov: float = 0.02,
    seed: int = 0,
    max_samples: int = MAX_SAMPLES,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Analysis:
    """Find the likeliest mechanisms, and sample the probability that the frame cannot carry its full loads.

    Up to ten mechanisms within ``delta`` of the smallest beta are ranked, or the ``top`` likeliest whatever
    their beta. ``method`` is ``"full"``, or ``"ohi"`` for the published procedure. The search solves about
    ``budget`` LPs at most. ``starts`` are mechanisms, or lists of (member, position), to search from.
    ``kinds`` limits the ranking, not the probability, to kinds or classes of mechanism, or by a function.
    Sampling stops at the coefficient of variation ``cov``; ``seed`` fixes the result for any ``n_jobs``.
    """
    with single_threaded():
        program, randomness = prepare(frame)
        judge = Judge(program, randomness)
        search, method = _search(program, randomness, top, delta, method, budget, starts, kinds)
        ranking, likeliest = search.ranking(), min((c.beta for c in search.pool.candidates), default=np.inf)
        modes = _modes(search)
        sampler = Sampler(search, judge, resume=method == "full")
        sampled = sampler.run(cov, seed, max_samples, n_jobs, progress)
        warnings = list(sampled.estimate.warnings)
        if method == "full":
            ranking, modes = search.ranking(), _modes(search)
        else:
            warnings += _missed_by_ohi(search, ranking, likeliest)

        shares: dict[Candidate, float] = defaultdict(float)
        for candidate, share in sampled.shares.items():
            shares[candidate.leader] += share
        ranked, linearised = (
            [LikelyMechanism.from_candidate(c, randomness, shares[c.leader]) for c in cs] for cs in (ranking, modes)
        )
        betas, alphas = np.array([m.beta for m in linearised]), np.array([m.alpha for m in linearised])
        first_order = SeriesSystem(betas, alphas, all(m.converged for m in linearised), tolerance=5e-3)
        _ = first_order.pf  # integrated here, under the same rounding as the rest
    estimate = sampled.estimate
    if estimate.failures and sampled.missed_share > 0.1:
        warnings.append(
            f"Mechanisms that the search did not find may carry up to {sampled.missed_share:.0%} of the "
            "probability. The sampled value includes them; the first-order one does not."
        )
    system = SystemResult(
        estimate.pf,
        estimate.interval,
        estimate.cov,
        estimate.samples,
        sampled.missed_share,
        first_order,
        **breakdown(sampled.shares, search),
    )
    findings = _findings(search, method, ranked, warnings)
    findings["lp_count"] += sampler.lp_count
    return Analysis(**findings, system=system, modes=tuple(linearised), seed=seed)


def simulate(
    frame: Frame, samples: int = 100_000, *, seed: int = 0, n_jobs: int | None = None, progress: Progress = None
) -> Simulation:
    """Plain Monte Carlo, with every sample decided as the collapse LP would decide it."""
    with single_threaded():
        program, randomness = prepare(frame)
        judge = Judge(program, randomness, learns=True)
    return Simulation(**vars(count_failures(judge.fails, randomness.space, samples, seed, n_jobs, progress)))


def _search(
    program: Program,
    randomness: Randomness,
    top: int | None,
    delta: float,
    method: str,
    budget: int | None,
    starts: Starts,
    kinds: Kinds,
) -> tuple[Search, str]:
    method = keyword(method, "method", ("full", "ohi"))
    for name, value in (("top", top), ("budget", budget)):
        if value is not None and not (value >= 1 and value == int(value)):
            raise ModelError(f"{name} must be a positive whole number, not {value}")
    if not delta >= 0:
        raise ModelError(f"delta must not be negative, not {delta}")
    if budget is None:
        budget = 300 if method == "ohi" else 10_000 + 4 * randomness.space.size + 100 * (top or 0)
    search = Search(program, randomness, top=top, delta=delta, budget=budget, keep=_filter(kinds))
    search.run(method, [mechanism_at(program, start) for start in starts])
    if not search.pool.candidates:
        cause = (
            "its budget is too small" if search.ended_by_budget else "the mean loads do no work; use the full search"
        )
        raise ModelError(f"the search found no mechanism: {cause}")
    return search, method


def _filter(kinds: Kinds) -> Callable[[Mechanism], bool] | None:
    if kinds is None or callable(kinds):
        return kinds
    names = [*CLASSES, *CLASSES.values()]
    wanted = {keyword(kind, "kind", names) for kind in ([kinds] if isinstance(kinds, str) else kinds)}
    return lambda m: m.kind.name in wanted or (m.kind.seismic_class in wanted and m.kind.seismic_class != "other")


def _missed_by_ohi(search: Search, ranking: list[Candidate], likeliest: float) -> list[str]:
    """Sets what the procedure found alone against what sampling has added to the search since."""
    search.place_ranked()  # sampling leaves span hinges where it met them
    if (best := search.pool.candidates[0].beta) < likeliest - 1e-3:
        return [f"Ohi's procedure missed a likelier mechanism, with beta {best:.3f}: use the full search."]
    if missed := [c for c in search.ranking() if c not in ranking]:
        return [
            f"Ohi's procedure missed a mechanism that belongs in this ranking, with beta {missed[0].beta:.3f}. "
            "Sampling found it, and the probability includes it; use the full search for the ranking."
        ]
    return []


def _modes(search: Search) -> list[Candidate]:
    found = search.pool.candidates
    return [c for c in found if not c.original and c.beta <= max(found[0].beta, 0) + 3][:MAX_MODES]


def _findings(search: Search, method: str, ranked: list[LikelyMechanism], warnings: list[str]) -> dict[str, Any]:
    statics, found = search.statics, search.pool.candidates
    notes = strong_end_warnings(statics.frame)
    if search.ended_by_budget:
        notes.append("The search ended by its budget, so likelier mechanisms may exist.")
    if failed := sum(not c.converged for c in found if c.beta < found[0].beta + 3 or c.points is None):
        notes.append(f"FORM did not converge for {failed} of the mechanisms found; their beta cannot be trusted.")
    if not ranked:
        notes.append("No mechanism of the kinds asked for was found.")
    if found[0].beta < 0:
        permanent = statics.split(statics.mean_loads)[1]
        alone = search.program.solve(statics.mean_strengths, permanent, exact=True) < 1
        notes.append(
            "The permanent loads alone collapse the frame at the means."
            if alone
            else "The frame collapses with every variable at its median: beta is negative."
        )
    return {
        "statics": statics,
        "method": method,
        "mechanisms": tuple(ranked),
        "trace": search.pool.trace(),
        "lp_count": search.program.solves,
        "ended_by_budget": search.ended_by_budget,
        "warnings": tuple(notes + warnings),
    }
