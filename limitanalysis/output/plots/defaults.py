"""The usual picture of each kind of result."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from ..summaries import for_type
from . import charts, diagrams, studies

_PICTURES: dict[str, Callable[..., Axes]] = {
    "Mechanism": diagrams.mechanism,
    "Collapse": lambda result, ax: diagrams.mechanism(result.mechanism, ax),
    "SearchResult": diagrams.gallery,
    "CollapsePolygon": charts.polygon,
    "Pushover": studies.pushover,
    "CofCurve": studies.gamma_curve,
    "EquilibriumCurve": lambda curve, ax: studies.equilibrium_curves([curve], ax),
    "MechanismControl": lambda result, ax: studies.equilibrium_curves(result.curves, ax, sway=result.ultimate_sway),
}


def plot(result: Any, ax: Axes | None) -> Axes:
    return for_type(result, _PICTURES, "picture")(result, ax)
