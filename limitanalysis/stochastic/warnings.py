"""What a result of the search or of sampling must warn of."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from frames import Frame, ModelError
from frames.diagnostics.model import double_counting, model_warnings
from limitanalysis.criteria.collapse.plastic_collapse import Case
from limitanalysis.elastic.buckling import has_stiffnesses
from limitanalysis.plastic.biaxial import lacks_biaxial_rule
from limitanalysis.plastic.collapse import biaxial_warnings, buckling_warnings, frame_collapses, with_buckling
from limitanalysis.plastic.lp.program import Aim

from .likely import LikelyMechanism
from .search.search import Search

FAR = 2  # an approximation that is off by more than this factor says so
RELEVANT = 3  # in beta, above the least: a mechanism further out adds nothing to the probability
LARGE = 2  # standard normal deviations: a load that many failures have
NOTABLE_MISS = 0.1


def far_from_sampled(value: float, sampled: float) -> str:
    """``50 times too low``, or nothing if the value is near enough or there is nothing to compare."""
    if not (sampled > 0 and value >= 0) or sampled / FAR <= value <= sampled * FAR:
        return ""
    ratio = max(value / sampled, sampled / value) if value else None
    amount = "far" if ratio is None or ratio > 1e6 else f"{ratio:.1f} times" if ratio < 10 else f"{ratio:,.0f} times"
    return f"{amount} too {'low' if value < sampled else 'high'}"


def frame_warnings(cases: Sequence[Case]) -> list[str]:
    """Slips in the model, partial factors on random loads, buckling at the means, and yield about both axes."""
    frame = cases[0].statics.frame
    only = cases[0].statics.combination if len(cases) == 1 else None
    notes = model_warnings(frame) + double_counting(frame, only)
    if has_stiffnesses(cases[0].statics):
        with suppress(ModelError):  # the mean loads may not collapse it, or the permanent ones may alone
            notes += buckling_warnings(with_buckling(frame_collapses(frame, only)))
    if lacks_biaxial_rule(frame):
        notes += _biaxial(frame, only) or _biaxial(_under_large_loads(frame), only)
    return notes


def _biaxial(frame: Frame, only: str | None) -> list[str]:
    """All loads rise together here, as they do in the analysis."""
    frame = frame.copy()
    frame.loads = [replace(load, permanent=False) for load in frame.loads]
    try:
        return biaxial_warnings(frame_collapses(frame, only))
    except ModelError:  # these loads do not collapse it
        return []


def _under_large_loads(frame: Frame) -> Frame:
    """A load with a small mean, such as a wind from either side, shows only away from its mean."""
    acting = {variable for load in frame.loads for value in load.components.values() for variable in value.terms}
    named = {name: variable for name, variable in frame.variables.items() if variable in acting}
    return frame.at({name: float(v.from_normal(LARGE if v.mean >= 0 else -LARGE)) for name, v in named.items()})


def search_warnings(search: Search, ranked: Sequence[LikelyMechanism]) -> list[str]:
    found = search.found
    notes = frame_warnings(search.cases)
    if search.ended_by_budget:
        notes.append("The search ended by its budget, so likelier mechanisms may exist.")
    if failed := sum(not m.converged for m in found if m.beta < found[0].beta + RELEVANT or not len(m.points)):
        notes.append(f"FORM did not converge for {failed} of the mechanisms found; their beta cannot be trusted.")
    if not ranked:
        notes.append("No mechanism of the kinds asked for was found.")
    if found[0].beta < 0:
        explorer = search.explorers[found[0].combination]
        statics = explorer.statics
        alone = explorer.program.solve(statics.mean_strengths, statics.split(statics.mean_loads)[1], aim=Aim.EXACT) < 1
        notes.append(
            "The permanent loads alone collapse the frame at the means."
            if alone
            else "The frame collapses with every variable at its median: beta is negative."
        )
    return notes


def sampling_warnings(pf: float, missed_share: float, first_order: float) -> list[str]:
    notes = []
    if pf and missed_share > NOTABLE_MISS:
        notes.append(
            f"Mechanisms that the search did not find may carry up to {missed_share:.0%} of the "
            "probability. The sampled value includes them; the first-order one does not."
        )
    if far := far_from_sampled(first_order, pf):
        notes.append(
            f"The first-order probability is {far} here, and each mechanism's FORM index may be as far off. "
            "Rely on the sampled probability and shares."
        )
    return notes


def missed_by_strategy(method: str, search: Search, ranking: Sequence[LikelyMechanism], likeliest: float) -> list[str]:
    """Sets what a strategy found alone against what sampling has added since."""
    who = "Ohi's procedure" if method == "ohi" else f"The search {method!r}"
    search.place_all(search.ranking)  # sampling leaves span hinges where it met them
    if (best := search.found[0].beta) < likeliest - 1e-3:
        return [f"{who} missed a likelier mechanism, with beta {best:.3f}: use the full search."]
    own = {search.leader(m).number for m in ranking}
    if missed := [m for m in search.ranking() if m.number not in own]:
        return [
            f"{who} missed a mechanism that belongs in this ranking, with beta {missed[0].beta:.3f}. "
            "Sampling found it, and the probability includes it; use the full search for the ranking."
        ]
    return []
