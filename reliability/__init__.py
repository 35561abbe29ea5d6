"""Structural reliability: random variables, FORM and SORM, systems, sampling and moment methods."""

from .approximation.first_order import FormResult, FormResults, InverseFormResult, cornell_index, form, inverse_form
from .approximation.fourth_moment import Moments
from .approximation.moments import dimension_reduction, point_estimates
from .approximation.second_order import SormResult, sorm
from .approximation.systems import ParallelSystem, SeriesSystem, System, parallel_system, series_system
from .batches import WorkerError
from .design_points.linear import DesignPoints
from .limit_states.states import BoundFunction
from .sampling.importance import importance_sampling
from .sampling.monte_carlo import Estimate, monte_carlo
from .sampling.subset import subset_simulation
from .variables.distributions import (
    Distribution,
    Exponential,
    Frechet,
    Gamma,
    Gumbel,
    LogNormal,
    Normal,
    Uniform,
    Weibull,
)
from .variables.expressions import Expression
from .variables.nataf import correlate
from .variables.ranks import Kendall, Rank, Spearman
from .variables.space import ByVariable
from .variables.variable import Variable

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
