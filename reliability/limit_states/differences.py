"""Derivatives of a function by finite differences, with steps that suit its noise."""

from collections.abc import Callable

import numpy as np

from reliability.arrays import Array

Surface = Callable[[Array], Array]  # g at each row of u; NaN where it is undefined
FINE_STEP = 1e-5  # for a function that is exact but for the rounding of floats
COARSE_STEP = 0.4  # in standard deviations, as all steps are: long enough to see the trend through any rounding
KINK_STEP = 1e-3  # for second differences, which rounding would swamp at the fine step
SHORTEST_STRETCH = 1e-13  # of a line on which a jump is sought: floats cannot part points much closer
SMOOTH = 1e-10  # noise below this share of the slope does not trouble the fine step
JUMP = 100  # roughness that is this many times what the slope explains belongs to a jump, not to a kink


def gradient_at(g: Surface, u: Array, step: float) -> Array:
    """Take central differences, or one-sided ones where g is undefined on the other side."""
    shifts = step * np.eye(len(u))
    ahead = g(u + shifts)
    behind = g(u - shifts)
    with np.errstate(invalid="ignore"):
        gradient = (ahead - behind) / (2 * step)
        if np.isnan(gradient).any():
            here = g(u[None])[0]
            one_sided = np.where(np.isnan(ahead), here - behind, ahead - here) / step
            gradient = np.where(np.isnan(gradient), one_sided, gradient)
    return gradient


def physical_gradient(g: Surface, x: Array, scales: Array, noise: float) -> Array:
    """Take the gradient of a function of the variables themselves, with steps in proportion to their ``scales``."""
    return gradient_at(lambda v: g(x + v * scales), np.zeros(len(x)), gradient_step(noise)) / scales


def gradient_step(noise: float) -> float:
    """Return the step at which the errors from ``noise`` and from curvature are alike."""
    return float(np.clip(np.cbrt(3 * noise), FINE_STEP, COARSE_STEP))


def slope_at(g: Surface, u: Array, noise: float) -> float:
    return float(np.linalg.norm(gradient_at(g, u, gradient_step(noise))))


def noise_at(g: Surface, u: Array) -> float:
    """Measure the noise of g near u, as the distance over which g changes by as much; zero if g is continuous.

    It must show on two opposite lines from u, so that one step of the function is not taken for rounding.
    """
    trend = gradient_at(g, u, COARSE_STEP)
    slope = float(np.linalg.norm(trend))
    if not 0 < slope < np.inf:
        return 0.0
    line = np.copysign(np.random.default_rng(0).uniform(0.5, 1, len(u)), trend)  # every variable moves, and g rises
    line *= 0.7 / np.linalg.norm(line)
    ahead = _jump(g, u, line)
    behind = _jump(g, u, -line) if ahead else 0.0
    return max(ahead, behind) / slope if behind else 0.0


def best_gradient(g: Surface, u: Array) -> Array:
    """Take one accurate gradient: lengthen each step for as long as only noise changes the result."""
    noise = noise_at(g, u)
    step = gradient_step(noise)
    gradient = gradient_at(g, u, step)
    steady = np.full(len(u), noise > 0)
    while steady.any() and 2 * step < 1.5:
        longer = gradient_at(g, u, 2 * step)
        steady &= np.abs(longer - gradient) < 1.5 * noise / step * np.linalg.norm(gradient)
        gradient = np.where(steady, longer, gradient)
        step = 2 * step
    return gradient


def _jump(g: Surface, start: Array, line: Array) -> float:
    """Zoom in on the roughest stretch of a line. Curves and kinks fade as the stretch shrinks, and jumps stay."""
    rng = np.random.default_rng(1)
    t = np.array([0.0, 0.29, 0.68, 1.0])
    values = g(start + np.outer(t, line))
    if not np.isfinite(values).all() or not np.ptp(values):
        return 0.0
    slope = np.ptp(values)
    while t[-1] - t[0] > SHORTEST_STRETCH:
        between = t[:-1] + np.diff(t) * rng.uniform(0.3, 0.7, 3)  # uneven, so that even stairs cannot hide
        t = np.insert(t, [1, 2, 3], between)
        values = np.insert(values, [1, 2, 3], g(start + np.outer(between, line)))
        if not np.isfinite(values).all():
            break
        windows = [slice(k, k + 4) for k in range(4)]
        roughness = [_roughness(t[w], values[w]) for w in windows]
        worst = windows[int(np.argmax(roughness))]
        t = t[worst]
        values = values[worst]
        if max(roughness) < SMOOTH * slope:
            break
        if max(roughness) > JUMP * slope * (t[-1] - t[0]):
            return float(np.ptp(values)) / 2
    return 0.0


def _roughness(t: Array, values: Array) -> float:
    """Measure how far four values lie from a parabola: their third divided difference, with weights of unit length."""
    gaps = np.subtract.outer(t, t) / (t[-1] - t[0]) + np.eye(4)
    weights = 1 / gaps.prod(axis=1)
    return float(abs(weights @ (values - values[0])) / np.linalg.norm(weights))


def has_kink(g: Surface, u: Array, slope: float, noise: float) -> bool:
    """Tell whether the slope jumps at u. Second differences grow with the step at a kink, elsewhere with its square."""
    step = max(KINK_STEP, gradient_step(noise))
    shifts = step * np.eye(len(u))
    here = g(u[None])[0]
    with np.errstate(invalid="ignore"):
        near, far = (g(u + k * shifts) + g(u - k * shifts) - 2 * here for k in (1, 2))
        turn = np.abs(4 * near - far) / (2 * step * slope)  # the jump in the slope, as a share of it
        return bool((turn > 0.02 + 10 * noise / step).any())
