"""Cubic polynomials in t. Each row holds the coefficients of one, with the constant first."""

import numpy as np

from reliability.arrays import Array

TERMS = 4


def powers(t: Array) -> Array:
    return t[..., None] ** np.arange(TERMS)


def evaluate(cubic: Array, t: Array) -> Array:
    return cubic[:, 0] + t * (cubic[:, 1] + t * (cubic[:, 2] + t * cubic[:, 3]))


def bulge(cubic: Array, ranges: Array) -> Array:
    """The greatest downward curvature within each range: where it is zero, the cubic is greatest at an end."""
    first, last = (-2 * cubic[:, 2] - 6 * cubic[:, 3] * t for t in ranges.T)
    return np.maximum(np.maximum(first, last), 0)


def peaks(cubic: Array, ranges: Array) -> tuple[Array, Array]:
    """Where each cubic is greatest within its range, and its value there."""
    # The slope is a t^2 + 2 b t + c. It falls through zero at the crest, which is NaN or infinite if there is none.
    a = 3 * cubic[:, 3]
    b = cubic[:, 2]
    c = cubic[:, 1]
    first, last = ranges.T
    with np.errstate(all="ignore"):
        root = np.sqrt(b * b - a * c)
        crest = np.where(b <= 0, c / (root - b), -(b + root) / a)  # two forms, each free of cancellation
    places = np.array([np.fmin(np.fmax(crest, first), last), first, last])
    values = evaluate(cubic, places)
    best = values.argmax(axis=0)
    each = np.arange(len(cubic))
    return places[best, each], values[best, each]
