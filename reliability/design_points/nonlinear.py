"""Design points of a limit state that is given as a function, by SLSQP with finite differences."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Array, bisect, unit
from reliability.limit_states.differences import (
    Surface,
    gradient_at,
    gradient_step,
    has_kink,
    noise_at,
    physical_gradient,
    slope_at,
)
from reliability.limit_states.states import LimitStates
from reliability.variables.landings import Leap
from reliability.variables.space import Space

from .leap_search import SAME_POINT, Region, every_leap, nearest_points
from .least_distance import corner_near, nearest_by_slsqp, surface_tolerance

FAR_OFF = 1e3  # stands for the distance to the surface where g is undefined, so that the line search backs away
NEAR = 1.0  # an undefined point less than this beyond the design point is about as likely as failure
SHORT_TRY = 25  # iterations where variables leap: SLSQP may go to and fro across a leap for ever
TAIL_PROBES = 7  # points along each variable's two tails, between the origin and the design point
CLEARLY_NEARER = 0.01  # in beta: far more than a converged search, or a difference step, leaves open
HALVINGS = 20  # of a ray to a failing point, which place the surface to a millionth of its length
FAINT_NOISE = 1e-7  # in standard deviations: less is not worth a warning, nor a further step of the search
SQUARE_ACCURACY = 1e-11  # of half of beta squared, at which SLSQP ends
ANGLE = 1e-3  # in radians, between a design point and its normal; beta is then off by half its square
OFF_ORIGIN = 1e-12  # added to a direction that may be zero, so that it can be scaled
KINK = "The design point lies on a kink, so pf may be several times off: check it by sampling."


@dataclass(frozen=True, eq=False)
class Attempt:
    """The point at which one search ended."""

    u: Array
    alpha: Array
    converged: bool
    noise: float  # see `noise_at`


@dataclass(frozen=True, eq=False)
class FunctionPoint:
    """The nearest design point of a function, and the ``further`` ones, one to a row."""

    beta: float
    nearest: Attempt
    further: Array
    is_kink: bool
    warnings: tuple[str, ...]


class _Stalled(Exception):
    """SLSQP has stopped moving."""


class _Watched:
    """One function in standard normal space.

    It remembers the nearest points at which it was undefined, zero, negative and positive.
    """

    def __init__(self, states: LimitStates, k: int) -> None:
        self._states = states
        self._k = k
        self.undefined: Array | None = None
        self.zero: Array | None = None
        self.negative: Array | None = None
        self.positive: Array | None = None

    def __call__(self, u: Array) -> Array:
        values = self._states.one(self._k, self._states.space.physical(u))
        self.undefined = _nearer(self.undefined, u[np.isnan(values)])
        self.zero = _nearer(self.zero, u[values == 0])
        self.negative = _nearer(self.negative, u[values < 0])
        self.positive = _nearer(self.positive, u[values > 0])
        return values

    def noise(self, u: Array) -> float:
        """Measure its noise near u. A variable's gaps would pass for noise, so such a variable moves linearly here."""
        space = self._states.space
        leaping = list(space.leaps)
        if not leaping:
            return noise_at(self, u)
        centre = space.physical(u)

        def without_leaps(points: Array) -> Array:
            x = space.physical(points)
            x[:, leaping] = (centre + space.scales * space.correlated(points - u))[:, leaping]
            return self._states.one(self._k, x)

        return noise_at(without_leaps, u)


def _nearer(point: Array | None, others: Array) -> Array | None:
    if not len(others):
        return point
    nearest = others[np.vecdot(others, others).argmin()]
    return nearest if point is None or nearest @ nearest <= point @ point else point


def function_design_point(states: LimitStates, k: int, max_iterations: int, restarts: int) -> FunctionPoint:
    g = _Watched(states, k)
    space = states.space
    origin = np.zeros(space.size)
    at_medians = g(origin[None])[0]
    if np.isnan(at_medians):
        raise states.undefined(space.physical(origin), ", the medians, where FORM starts")
    sign = 1.0 if at_medians >= 0 else -1.0
    _, columns = states.functions[k]
    if leaps := every_leap(space, columns):
        attempts = _attempts(g, origin, sign, min(max_iterations, SHORT_TRY), restarts)
        attempts = _past_leaps(states, k, leaps, sign, attempts, max_iterations)
    else:
        attempts = _attempts(g, origin, sign, max_iterations, restarts)
    if restarts:
        attempts = _along_tails(g, space, sign, attempts, max_iterations)
    best, *others = _by_distance(attempts) or attempts[:1]
    further: list[Array] = []
    for attempt in others:
        least_gap = SAME_POINT + 10 * math.sqrt(attempt.noise)
        if all(np.linalg.norm(attempt.u - u) > least_gap for u in [best.u, *further]):
            further.append(attempt.u)
    if not best.converged and g.zero is not None:
        states.refuse_clipped(k, space.physical(g.zero))

    beta = float(np.linalg.norm(best.u))
    slope = slope_at(g, best.u, best.noise)
    is_kink = best.converged and slope > 0 and has_kink(g, best.u, slope, best.noise)
    is_kink |= best.converged and bool(space.at_gaps(best.u))
    warnings = []
    if best.noise > FAINT_NOISE:
        warnings.append(
            f"The limit state is rounded or noisy, so derivatives were taken over {gradient_step(best.noise):.2g} "
            f"standard deviations, and beta is uncertain by about {2 * best.noise:.1g}."
        )
    if is_kink:
        warnings.append(KINK)
    if not best.converged and slope == 0:
        warnings.append("The limit state is flat where the search stopped. Sampling needs no slope.")
    if g.undefined is not None and (not best.converged or np.linalg.norm(g.undefined) < beta + NEAR):
        reach = f", which is only {np.linalg.norm(g.undefined):.2f} standard deviations out."
        text = str(states.undefined(space.physical(g.undefined), reach))
        warnings.append(text[0].upper() + text[1:])
    return FunctionPoint(sign * beta, best, np.reshape(further, (-1, space.size)), is_kink, tuple(warnings))


def _by_distance(attempts: list[Attempt]) -> list[Attempt]:
    """Return the attempts that converged, the nearest first."""
    return sorted((a for a in attempts if a.converged), key=lambda a: float(a.u @ a.u))


def _past_leaps(
    states: LimitStates, k: int, leaps: list[Leap], sign: float, attempts: list[Attempt], max_iterations: int
) -> list[Attempt]:
    """Add the design points beyond the variables' leaps, or return only a nearer one that did not converge."""
    space = states.space
    noise = attempts[0].noise

    def margin(x: Array) -> Array:
        return sign * states.one(k, x)

    def gradients(x: Array) -> Array:
        return physical_gradient(margin, x, space.scales, noise)[None]

    # A difference across a gap looks so steep that any point there passes for one on the surface.
    trusted = [a.u for a in attempts if a.converged and not space.at_gaps(a.u)]
    region = Region(lambda x: margin(x)[:, None], gradients, leaps, noise)
    points = nearest_points(space, region, trusted, max_iterations)
    if not points:
        return [replace(attempts[0], converged=False)]
    earlier = {a.u.tobytes(): a for a in attempts if a.converged}
    attempts = [earlier.get(p.u.tobytes()) or _towards(p.u, sign, p.converged, noise) for p in points]
    return attempts if attempts[0].converged else attempts[:1]


def _towards(u: Array, sign: float, converged: bool, noise: float) -> Attempt:
    """Make an attempt at a point that has no normal of its own."""
    return Attempt(u, sign * unit(u), converged, noise)


def _along_tails(g: _Watched, space: Space, sign: float, attempts: list[Attempt], max_iterations: int) -> list[Attempt]:
    """Look along each variable's tails for a nearer failure, and search again from any that has been seen.

    If that search does not converge, the failing point alone is returned: the others cannot be the nearest.
    """
    converged = _by_distance(attempts)
    if not converged:
        return attempts
    beta = float(np.linalg.norm(converged[0].u))
    noise = converged[0].noise
    axes = space.axes(np.flatnonzero(space.scattered))
    distances = beta * np.arange(1, TAIL_PROBES + 1) / (TAIL_PROBES + 1)
    g(np.vstack([side * distance * axes for distance in distances for side in (-1, 1)]))  # g keeps what it sees
    slack = CLEARLY_NEARER + 10 * noise
    nearer = g.negative if sign > 0 else g.positive
    if nearer is None or np.linalg.norm(nearer) > beta - slack:
        return attempts
    start, _ = bisect(lambda u: sign * g(u[None]) < 0, nearer, np.zeros(space.size), HALVINGS)  # just past the surface
    again = _descend(g, start, sign, noise, max_iterations)
    if again.converged and np.linalg.norm(again.u) < np.linalg.norm(start) + slack:
        return [*attempts, again]
    return [_towards(start, sign, False, noise)]


def _attempts(g: _Watched, origin: Array, sign: float, max_iterations: int, restarts: int) -> list[Attempt]:
    """Search from the origin, then from the directions that come closest to failing."""
    size = len(origin)
    first = _descend(g, origin, sign, g.noise(origin), max_iterations)
    attempts = [first]
    if not restarts:
        return attempts
    tried = [first.u] if first.converged else []
    radius = max(1.2 * float(np.linalg.norm(first.u)), 1.0) if first.converged else 3.0
    at_random = np.random.default_rng(0).standard_normal((2 * size + 8, size))
    directions = np.vstack([np.eye(size), -np.eye(size), at_random, -first.u[None] + OFF_ORIGIN])
    probes = radius * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    values = sign * g(probes)
    for k in np.argsort(values):  # NaN comes last
        if len(attempts) > restarts or np.isnan(values[k]):
            break
        if all(probes[k] @ other < 0.8 * radius * np.linalg.norm(other) for other in tried):
            attempts.append(_descend(g, probes[k], sign, first.noise, max_iterations))
            tried.append(probes[k])
    return attempts


def _descend(g: _Watched, start: Array, sign: float, noise: float, max_iterations: int) -> Attempt:
    attempt = Attempt(start, np.zeros(len(start)), False, noise)
    slope = slope_at(g, start, noise)
    for _ in range(3):  # the slope and the noise at the solution can differ by orders of magnitude: go on with those
        if not 0 < slope < np.inf:
            return attempt
        u, iterations = _minimise(g, attempt.u, slope, noise, max_iterations)
        if not noise:  # then it is measured again only if the point does not pass
            attempt, slope = _checked(g, u, noise)
        if noise or not attempt.converged:
            before = noise
            noise = g.noise(u)
            attempt, slope = _checked(g, u, noise)
            if attempt.converged and before > 30 * noise:
                attempt = replace(attempt, converged=False)
        if attempt.converged or iterations >= max_iterations:
            break
    if not attempt.converged and 0 < slope < np.inf:  # SLSQP assumes a smooth surface
        corner = corner_near(lambda points: sign * g(points), attempt.u, noise, max_iterations)
        if corner is not None and corner.any():
            return _towards(corner, sign, True, noise)
    return attempt


def _minimise(g: Surface, start: Array, slope: float, noise: float, max_iterations: int) -> tuple[Array, int]:
    def distance(u: Array) -> float:
        return float(np.nan_to_num(g(u[None])[0] / slope, nan=FAR_OFF, posinf=FAR_OFF, neginf=-FAR_OFF))

    def normal(u: Array) -> Array:
        return np.nan_to_num(gradient_at(g, u, gradient_step(noise)) / slope, posinf=0, neginf=0)

    path = [start]

    def watch(u: Array) -> None:
        """SLSQP would spend all its iterations on a tolerance that the last digits of g do not allow."""
        path.append(u.copy())
        if len(path) > 3 and np.ptp(path[-4:], axis=0).max() < max(FAINT_NOISE, noise):
            raise _Stalled

    with suppress(_Stalled):
        on_surface = {"type": "eq", "fun": distance, "jac": normal}
        result = nearest_by_slsqp(start, on_surface, max_iterations, max(SQUARE_ACCURACY, 2 * noise), watch)
        return result.x, result.nit
    return path[-1], len(path) - 1


def _checked(g: Surface, u: Array, noise: float) -> tuple[Attempt, float]:
    """Check that u lies on the surface, and on its normal through the origin. Returns the slope too."""
    gradient = gradient_at(g, u, gradient_step(noise))
    slope = float(np.linalg.norm(gradient))
    if not 0 < slope < np.inf:
        return Attempt(u, np.zeros(len(u)), False, noise), slope
    alpha = -gradient / slope
    # An angle raises beta by half its square, which need not be less than the noise.
    angle = np.linalg.norm(u - (alpha @ u) * alpha) / max(1.0, float(np.linalg.norm(u)))
    converged = angle < max(ANGLE, 2 * math.sqrt(noise)) and abs(g(u[None])[0]) < surface_tolerance(noise) * slope
    return Attempt(u, alpha, bool(converged), noise), slope
