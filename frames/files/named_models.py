"""Distributions from nominal values, and target indices.

"JCSS" is the Probabilistic Model Code of the Joint Committee on Structural Safety, in its web edition.
"""

import inspect
import math
from collections.abc import Callable

import numpy as np
import scipy

from frames.errors import ModelError, keyword
from frames.quantities import number
from reliability.variables.distributions import Gamma, Gumbel, LogNormal, Normal
from reliability.variables.variable import Variable

MEGAPASCALS = {"pa": 1e-6, "kpa": 1e-3, "mpa": 1.0, "gpa": 1e3, "psi": 6.894757e-3, "ksi": 6.894757}
ANNUAL_FRACTILE = 0.98  # a return period of 50 years
STEEL_COV = 0.07  # of the yield stress
ONE_YEAR = 1 - 1e-12  # the shortest reference period, less rounding
# JCSS Part 1, "Target reliability", at a normal cost of safety; then EN 1990:2002, Annex B.
TARGETS = {
    "minor": (3.7, "1 year"),
    "moderate": (4.2, "1 year"),
    "large": (4.4, "1 year"),
    "rc1": (3.3, "50 years"),
    "rc2": (3.8, "50 years"),
    "rc3": (4.3, "50 years"),
}


def target_index(name: str) -> tuple[float, str]:
    """Beta and its reference period."""
    return TARGETS[keyword(name, "target", TARGETS)]


def _steel(nominal: float, unit: str, uncertainty: bool = False) -> Variable:
    """JCSS Part 3, "Structural steel": flanges, at the safe end of its u of -1.5 to -2, less 20 MPa for static load."""
    megapascals = MEGAPASCALS[keyword(unit, "stress unit", MEGAPASCALS)]
    if not 150 <= nominal * megapascals <= 380:
        raise ModelError(f"the steel model holds for grades of 150 to 380 MPa, not {nominal * megapascals:.4g} MPa")
    # A product of lognormals is lognormal, so the resistance's model uncertainty can join the yield stress.
    cov = math.sqrt((1 + STEEL_COV**2) * (1 + _resistance().cov ** 2) - 1) if uncertainty else STEEL_COV
    return LogNormal(nominal * math.exp(1.5 * STEEL_COV) - 20 / megapascals, cov=cov)


def _steel_weight(nominal: float) -> Variable:
    """JCSS Part 2, "Self weight": the area of rolled profiles, and the density's 1%."""
    return Normal(1.01 * nominal, std=math.hypot(0.04, 0.01) * nominal)


def _concrete_weight(nominal: float) -> Variable:
    """JCSS Part 2, "Self weight": the density of ordinary concrete alone."""
    return Normal(nominal, cov=0.04)


def _resistance(nominal: float = 1.0) -> Variable:
    """JCSS Part 3, "Model uncertainties": the bending capacity of steel."""
    return LogNormal(nominal, cov=0.05)


def _load_effect(nominal: float = 1.0) -> Variable:
    """JCSS Part 3, "Model uncertainties": moments in frames."""
    return LogNormal(nominal, cov=0.1)


def _gumbel_maximum(nominal: float, cov: float, years: float) -> Variable:
    """As JCSS Part 2, "Wind", has it for speeds: Gumbel annual maxima, whose mean rises with ln(years)."""
    annual = Gumbel.from_characteristic(nominal, ANNUAL_FRACTILE, cov=cov)
    return Gumbel(annual.mean + math.sqrt(6) / math.pi * annual.std * math.log(years), std=annual.std)


def _snow(nominal: float, cov: float, years: float) -> Variable:
    """JCSS Part 2, "Snow load": gamma annual maxima. For longer, the Gumbel with the moments of their greatest."""
    annual = Gamma.from_characteristic(nominal, ANNUAL_FRACTILE, cov=cov)
    if years == 1:
        return annual
    z, weights = np.polynomial.hermite_e.hermegauss(40)
    x = annual.from_normal(-scipy.special.ndtri(-np.expm1(scipy.special.log_ndtr(z) / years)))
    mean = float(np.average(x, weights=weights))
    return Gumbel(mean, std=math.sqrt(np.average((x - mean) ** 2, weights=weights)))


MODELS: dict[str, Callable[..., Variable]] = {
    "steel": _steel,
    "steel_weight": _steel_weight,
    "concrete_weight": _concrete_weight,
    "resistance": _resistance,
    "load_effect": _load_effect,
    "live": _gumbel_maximum,
    "snow": _snow,
    "wind": _gumbel_maximum,
}


def named_model(model: str, nominal: float | None = None, *, name: str | None = None, **keys: object) -> Variable:
    """A variable from its nominal value, after the JCSS Probabilistic Model Code.

    Args:
        model: ``"steel"``, ``"resistance"``, ``"load_effect"``, ``"steel_weight"``, ``"concrete_weight"``, ``"live"``,
            ``"snow"`` or ``"wind"``.
        nominal: For the last three, the value with a return period of 50 years.
        name: What results call it.
        **keys: Steel needs the stress ``unit``, and takes ``uncertainty``. The last three need the ``cov`` of the
            annual maxima, and the reference period in ``years``.

    Returns:
        The variable.

    Examples:
        >>> round(named_model("steel", 355, unit="MPa").mean, 1)
        374.3
    """
    make = MODELS[keyword(model, "model", MODELS)]
    if nominal is not None:
        keys["nominal"] = nominal
    parameters = inspect.signature(make).parameters
    for key in keys.keys() - parameters.keys():
        if key == "uncertainty":
            raise ModelError(
                f"a model uncertainty times the model {model!r} is no distribution of ours, and as a second variable "
                "it would make the limit states non-linear: raise the cov, or put it on the steel"
            )
        raise ModelError(f"the model {model!r} takes {', '.join(parameters)}, not {key}")
    if lacking := [key for key, p in parameters.items() if p.default is p.empty and key not in keys]:
        raise ModelError(f"the model {model!r} needs {' and '.join(lacking)}")
    for key, least in (("nominal", 0.0), ("years", ONE_YEAR)):
        if key in keys and not number(keys[key], key) > least:
            raise ModelError(f"{key} must be {'at least 1' if least else 'positive'}, not {keys[key]}")
    variable = make(**keys)
    return type(variable)(variable.mean, std=variable.std, name=name)
