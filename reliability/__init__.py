"""Structural reliability: random variables, FORM and SORM, systems, sampling and moment methods."""

from .batches import WorkerError
from .distributions import Distribution, Exponential, Frechet, Gamma, Gumbel, LogNormal, Normal, Uniform, Weibull
from .expressions import Expression
from .first_order import FormResult, FormResults, InverseFormResult, cornell_index, form, inverse_form
from .fourth_moment import Moments
from .importance import importance_sampling
from .limit_states import BoundFunction
from .linear_form import DesignPoints
from .moments import dimension_reduction, point_estimates
from .nataf import correlate
from .ranks import Kendall, Rank, Spearman
from .sampling import Estimate, monte_carlo
from .second_order import SormResult, sorm
from .space import ByVariable
from .subset import subset_simulation
from .systems import ParallelSystem, SeriesSystem, System, parallel_system, series_system
from .variables import Variable

DISTRIBUTION = "limitanalysis"  # an unrelated one has a package of this name too

__all__ = [
    "BoundFunction",
    "ByVariable",
    "DesignPoints",
    "Distribution",
    "Estimate",
    "Exponential",
    "Expression",
    "FormResult",
    "FormResults",
    "Frechet",
    "Gamma",
    "Gumbel",
    "InverseFormResult",
    "Kendall",
    "LogNormal",
    "Moments",
    "Normal",
    "ParallelSystem",
    "Rank",
    "SeriesSystem",
    "SormResult",
    "Spearman",
    "System",
    "Uniform",
    "Variable",
    "Weibull",
    "WorkerError",
    "cornell_index",
    "correlate",
    "dimension_reduction",
    "form",
    "importance_sampling",
    "inverse_form",
    "monte_carlo",
    "parallel_system",
    "point_estimates",
    "series_system",
    "sorm",
    "subset_simulation",
]
