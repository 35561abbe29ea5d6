"""Plastic limit analysis of planar frames under uncertainty."""

import importlib
import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"


def _refuse_the_other_reliability() -> None:
    """An unrelated distribution installs a package of the same name, over ours or ahead of it."""
    spec = importlib.util.find_spec("reliability")
    source = Path(spec.origin).read_text("utf-8", "replace") if spec and spec.origin else ""
    if "from .first_order import" not in source:
        raise ImportError(
            "limitanalysis needs its own 'reliability' package, but the unrelated distribution or folder of that "
            f"name has taken its place ({spec and spec.origin}). "
            "Install limitanalysis in a virtual environment of its own."
        )


_refuse_the_other_reliability()

if TYPE_CHECKING:
    from . import seismic as seismic
    from .errors import NoCollapseError as NoCollapseError
    from .errors import PermanentCollapseError as PermanentCollapseError
    from .errors import SolverError as SolverError
    from .errors import UnstableError as UnstableError
    from .incremental.capacity import global_reliability as global_reliability
    from .incremental.capacity import random_pushover as random_pushover
    from .incremental.capacity import seismic_action as seismic_action
    from .incremental.pushover import pushover as pushover
    from .mechanics.collapse import collapse as collapse
    from .mechanics.mechanism import Hinge as Hinge
    from .mechanics.mechanism import Mechanism as Mechanism
    from .output import plots as plots
    from .output.report import report as report
    from .stochastic.analysis import analyze as analyze
    from .stochastic.analysis import find_mechanisms as find_mechanisms
    from .stochastic.analysis import simulate as simulate
    from .stochastic.moment_methods import compare_methods as compare_methods
    from .stochastic.moment_methods import load_factor_moments as load_factor_moments
    from .stochastic.moment_methods import margin_moments as margin_moments
    from .theory.design import minimum_weight as minimum_weight
    from .theory.enumeration import TooManyMechanisms as TooManyMechanisms
    from .theory.enumeration import all_mechanisms as all_mechanisms
    from .theory.enumeration import counts as counts
    from .theory.polygon import collapse_polygon as collapse_polygon
    from .theory.proposal import check_mechanism as check_mechanism
    from .theory.textbook import kinematic_theorem as kinematic_theorem
    from .theory.textbook import static_theorem as static_theorem

# Each name loads its module on first use, so that one command does not pay for all the others.
_MODULES = {
    "errors": "NoCollapseError PermanentCollapseError SolverError UnstableError",
    "incremental.capacity": "global_reliability random_pushover seismic_action",
    "incremental.pushover": "pushover",
    "mechanics.collapse": "collapse",
    "mechanics.mechanism": "Hinge Mechanism",
    "output.report": "report",
    "stochastic.analysis": "analyze find_mechanisms simulate",
    "stochastic.moment_methods": "compare_methods load_factor_moments margin_moments",
    "theory.design": "minimum_weight",
    "theory.enumeration": "TooManyMechanisms all_mechanisms counts",
    "theory.polygon": "collapse_polygon",
    "theory.proposal": "check_mechanism",
    "theory.textbook": "kinematic_theorem static_theorem",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
_PACKAGES = {"plots": "output.plots", "seismic": "seismic"}
__all__ = sorted([*_HOMES, *_PACKAGES])


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _PACKAGES:
            return importlib.import_module(f".{_PACKAGES[name]}", __name__)
        if name in _HOMES:
            return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
        raise AttributeError(f"module 'limitanalysis' has no attribute {name!r}")
