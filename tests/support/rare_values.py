"""Variables with a rare kind of value, and a design point by brute force."""

import numpy as np
from scipy import stats

import reliability as rel


def two_kinds(usual, rare, chance, name=None):
    """Uniform over the range ``usual``, or with a small chance over the range ``rare``."""
    weights = [1 - chance, 0, chance] if usual < rare else [chance, 0, 1 - chance]
    return rel.Distribution(stats.rv_histogram((weights, sorted([*usual, *rare])), density=False), name=name)


def scanned_beta(strength, load, factor, rho=0.0):
    """Of ``strength - factor * load``, from the distribution functions of two of scipy's laws alone.

    For each z of the load, the strength's z is the likeliest that fails. ``rho`` is between the two normals.
    """
    z = np.linspace(-7, 7, 140_001)
    highest_failing = stats.norm.ppf(strength.cdf(factor * load.isf(stats.norm.sf(z))))
    own = np.minimum(highest_failing - rho * z, 0) / np.sqrt(1 - rho**2)
    return np.hypot(z, own).min()
