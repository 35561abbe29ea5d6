"""Searches side by side, on one frame."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frames import Frame, ModelError
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.plastic.kinematics.enumeration import TooManyMechanisms, every_mechanism
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.presentation import Presentable
from reliability.arrays import Array
from reliability.batches import single_threaded

from .analysis import new_search
from .design_points import LikelyMechanism
from .sampling.importance import Sampled, Sampler, SamplingOptions
from .search.search import Search
from .search.strategies import METHODS, Method, strategy_for

ENUMERATED = 60_000  # mechanisms at most, for a truth by enumeration
SAME_BETA = 2e-4  # between two records of one mechanism, whose span hinges were placed apart
TAIL = 3  # standard deviations
CURVE_POINTS = 24
COV = 0.03  # of the sampled probability
MAX_SAMPLES = 200_000
Cases = list[PlasticCollapse]


class Standing(NamedTuple):
    """What a search had reached after so many LPs and so much processor time."""

    lp_count: int
    seconds: float
    least_beta: float
    recall: float  # the part of the likeliest mechanisms that it had met
    explained: float  # the part of the probability in which a mechanism that it had met forms


@dataclass(frozen=True, eq=False)
class SearchRun:
    """``curve`` follows the search as it went; its last entry is the outcome."""

    method: str
    found: int
    ended_by_budget: bool
    curve: tuple[Standing, ...]

    @property
    def outcome(self) -> Standing:
        return self.curve[-1]


@dataclass(frozen=True, eq=False)
class SearchComparison(Presentable):
    """``likeliest`` are the mechanisms to find.

    ``truth`` says how they are known: by ``"enumeration"``, or as the ``"union of all finds"``.
    """

    title: str
    truth: str
    likeliest: tuple[LikelyMechanism, ...]
    runs: tuple[SearchRun, ...]
    pf: float
    warnings: tuple[str, ...]


class _Timed(NamedTuple):
    name: str
    search: Search
    moves: list[tuple[int, float, int]]  # before each, and at the end: the LPs, the seconds and the mechanisms so far


def compare_searches(
    frame: Frame,
    methods: Iterable[Method] | Mapping[str, Method] = METHODS,
    *,
    top: int = 20,
    delta: float = 1.0,
    budget: int | None = None,
    seed: int = 0,
) -> SearchComparison:
    """Run several searches, and score what each met against its LPs and its time.

    Args:
        frame: A frame with random strengths or loads.
        methods: Those of `analyze`, or a dictionary of them by your own labels.
        top: How many of the likeliest mechanisms they are to find.
        delta: The window above the least beta.
        budget: About the most LPs that the search may solve.
        seed: Of the samples. They are drawn once, on the frame itself, so all are scored on the same failures.

    Returns:
        Each search's least beta, recall and explained share, and where the ``truth`` came from.
    """
    listed = [methods] if isinstance(methods, str) or callable(methods) else methods
    named = list(listed.items()) if isinstance(listed, Mapping) else [(strategy_for(m)[0], m) for m in listed]
    if not named:
        raise ModelError("there is no search to compare")
    with single_threaded():
        cases = PlasticCollapse.cases(frame)
        truth = new_search(cases, "full", top, delta, kinds=_can_govern)
        truth.indicator.undecided(truth.space.means[None])  # loads what no search should be timed for
        timed = [_timed(name, cases, method, top, delta, budget) for name, method in named]
        enumerated = _enumerate(truth, cases)
        records = [_enter(truth, run.search.store.every) for run in timed]
        if not truth.found:
            raise ModelError("no search found a mechanism")
        sampled = Sampler(truth, lambda: None).run(SamplingOptions(COV, seed, MAX_SAMPLES))
        truth.place_all(truth.ranking)
        likeliest = [m for m in truth.ranking() if m.beta < np.inf] or truth.ranking()
        runs = [_scored(run, record, truth, likeliest, sampled) for run, record in zip(timed, records)]
    warnings = PlasticCollapse.warnings(cases)
    warnings += [f"The search {run.method!r} ended by its budget." for run in runs if run.ended_by_budget]
    if not enumerated:
        warnings.append(
            "The mechanisms are too many to list, so the truth is what the searches and sampling found: "
            "all may have missed some."
        )
    warnings += sampled.estimate.warnings
    source = "enumeration" if enumerated else "union of all finds"
    return SearchComparison(frame.title, source, tuple(likeliest), tuple(runs), sampled.estimate.pf, tuple(warnings))


def _can_govern(mechanism: Mechanism) -> bool:
    """Not with a span hinge that turns against its own load at the design point: the moment has no peak there."""
    assert isinstance(mechanism, LikelyMechanism)
    statics = mechanism.statics
    inside = mechanism.yields[mechanism.yields.station & ~mechanism.yields.at_end]
    if not len(inside) or not len(mechanism.points):
        return True
    loads = mechanism.randomness.at(mechanism.randomness.space.physical(mechanism.u))[1]
    return bool(statics.bulging(loads)[statics.spans.row_of(inside)].all())


def _timed(name: str, cases: Cases, method: Method, top: int, delta: float, budget: int | None) -> _Timed:
    def watch(search: Search) -> None:
        run.moves.append((search.lp_count, time.process_time() - start, len(search.store.every)))

    start = time.process_time()
    run = _Timed(name, new_search(cases, method, top, delta, budget, watch=watch), [])
    run.search.run(strategy_for(method)[1])
    watch(run.search)
    return run


def _enumerate(truth: Search, cases: Cases) -> bool:
    try:
        listed = [every_mechanism(case.form, ENUMERATED) for case in cases]
    except TooManyMechanisms:
        return False
    tails = [truth.space.physical(sign * TAIL * truth.axis(name)) for name in truth.loads for sign in (-1, 1)]
    for case, mechanisms in zip(cases, listed):
        # A hinge can lie inside a span only on a side that the loads may bulge it to.
        spans = case.statics.spans
        bulging = case.statics.bulging(case.statics.mean_loads, *(case.randomness.at(x)[1] for x in tails))
        possible = (m for m in mechanisms if not len(spans) or bulging[spans.row_of(m.yields[m.yields.station])].all())
        truth.store.add_mechanisms(possible, "enumeration")
    truth.place_all(lambda: truth.ranking(5 * (truth.top or 0)))
    return True


def _enter(truth: Search, mechanisms: Sequence[LikelyMechanism]) -> dict[int, LikelyMechanism]:
    """The truth's record of each of a search's mechanisms, by its number there."""
    records: dict[int, LikelyMechanism] = {}
    for case in truth.cases:
        of_case = [m for m in mechanisms if m.combination == case.combination]
        records |= dict(zip((m.number for m in of_case), truth.store.add_mechanisms(of_case, "a search")))
    return records


def _scored(
    run: _Timed, records: dict[int, LikelyMechanism], truth: Search, likeliest: list[LikelyMechanism], sampled: Sampled
) -> SearchRun:
    every = run.search.store.every
    wanted = {m.number: np.inf for m in likeliest}
    for mechanism in reversed(every):  # each counts from when it was first met with its true beta
        leader = truth.leader(records[mechanism.number])
        if leader.number in wanted and mechanism.beta <= leader.beta + SAME_BETA:
            wanted[leader.number] = mechanism.number
    met_at = np.array(list(wanted.values()))
    explained_at = _first_explanation(every, truth, sampled)
    weights = sampled.weights[sampled.kept]
    curve = []
    for move in np.unique(np.geomspace(1, len(run.moves), CURVE_POINTS).round().astype(int)):
        lp_count, seconds, met = run.moves[move - 1]
        least_beta = min((m.beta for m in every[:met]), default=np.inf)
        recall = float((met_at < met).mean())
        explained = float(weights[explained_at < met].sum() / (weights.sum() or 1.0))
        curve.append(Standing(lp_count, seconds, least_beta, recall, explained))
    return SearchRun(run.name, len(run.search.found), run.search.ended_by_budget, tuple(curve))


def _first_explanation(mechanisms: Sequence[LikelyMechanism], truth: Search, sampled: Sampled) -> Array:
    """For each failure that was kept, the number of a search's first mechanism that forms there."""
    if not mechanisms or not len(sampled.kept):
        return np.full(len(sampled.kept), np.inf)
    forming = (overloads > 1 for _, overloads in sampled.overloads(truth, mechanisms))
    return np.concatenate([np.where(forms.any(axis=1), forms.argmax(axis=1), np.inf) for forms in forming])
