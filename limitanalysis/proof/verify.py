"""Checks a certificate against a model. There is no optimiser here, and nothing of the search.

Under a rule, a limit reads ``sum_i f_i(z_i) <= 0``, where z = L u are the correlated normals and each f_i is
piecewise linear in x_i(z_i). Suppose that ``|u|^2 >= sum_i p_i(z_i) - q`` for every u. Where the limit is broken,
``t sum_i f_i > 0`` for any t >= 0, and so

    |u|^2  >=  -q - sum_i max over z of (t f_i(z) - p_i(z)).

If the right side is at least beta^2 for every limit, the rule is admissible on the whole ball.
"""

from dataclasses import dataclass

import numpy as np

from frames import Frame
from frames.storage import FilePath
from limitanalysis.assembly.combinations import combinations_of
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array
from reliability.variables.space import Space

from .certificate import Certificate, Rule, load_certificate
from .limits import Limits, limits_of

CELLS = (64, 512, 8192)  # of each variable's range; only a limit that a coarse grid does not clear gets a finer one
RESIDUAL = 1e-8  # of the loads: a larger imbalance is no solver's rounding
ROUNDING = 1e-9  # of the sum of a limit's terms' sizes, charged against it: ten million times the machine's own
DOMINANCE = 0.9


class Refuted(Exception):
    """The certificate does not hold; the message says where."""


@dataclass(frozen=True)
class Verification:
    """If it ``holds``, no mechanism under these ``combinations`` has an index below ``beta``."""

    holds: bool
    beta: float
    message: str
    combinations: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.holds


def verify(frame: Frame, certificate: Certificate | FilePath) -> Verification:
    """Recheck a certificate, or its file, against this frame under all of its load combinations.

    Args:
        frame: The model that it is said to be about.
        certificate: That of a proof, or the path of its file.

    Returns:
        Whether it ``holds``, for which ``beta``, and if not, why.
    """
    claim = certificate if isinstance(certificate, Certificate) else load_certificate(certificate)
    statics = Statics(frame)
    verdict = _verified(statics, claim)
    if not verdict and statics.rigid:  # a certificate may have limits for the rigid strengths too
        return _verified(Statics(frame, every_strength=True), claim) or verdict
    return verdict


def _verified(statics: Statics, claim: Certificate) -> Verification:
    randomness = Randomness(statics)
    rules = {rule.combination: rule for rule in claim.rules}
    try:
        if claim.variables != randomness.space.names:
            raise Refuted("its variables are not the model's")
        if not 0 < claim.beta <= claim.reach:
            raise Refuted(f"its beta of {claim.beta:g} is not between 0 and its reach of {claim.reach:g}")
        for loaded in combinations_of(statics):
            under = f" under {loaded.combination!r}" if loaded.combination else ""
            if loaded.combination not in rules:
                raise Refuted(f"it has no rule for the model's loads{under}")
            limits = limits_of(loaded, randomness.scaled(loads=loaded.factors), claim.reach)
            proved = proved_squares(limits, randomness.space, claim, rules[loaded.combination])
            if not (proved >= claim.beta**2).all():
                worst = int(np.nan_to_num(proved, nan=-np.inf).argmin())
                shown = np.sqrt(np.fmax(proved[worst], 0))
                raise Refuted(
                    f"the limit of {limits.names[worst]}{under} is shown only up to beta {shown:.4f}, "
                    f"not {claim.beta:.4f}"
                )
    except Refuted as reason:
        return Verification(False, claim.beta, f"The certificate does not hold: {reason}.")
    return Verification(
        True,
        claim.beta,
        f"The certificate holds: no mechanism has beta below {np.floor(claim.beta * 1e4) / 1e4:.4f}.",
        tuple(statics.frame.combinations),
    )


def features(space: Space, knots: Array, z: Array) -> Array:
    """By variable, place in z and feature: x itself, then its kinks."""
    x, at_knots = (space.slopes(np.outer(places, np.ones(space.size)))[0].T for places in (z, knots))
    return np.concatenate([x[:, :, None], np.maximum(x[:, :, None] - at_knots[:, None, :], 0)], axis=2)


def penalties(space: Space) -> tuple[Array, Array, Array]:
    """d, the correlated variables, and M, such that ``|u|^2 >= d @ z^2 + 2 y @ z - y M y`` for any y on those.

    With R = L L', the rows of R D sum to less than one in size, so K = I - L' D L is positive definite. Then
    ``u K u >= 2 y @ z - y L K^-1 L' y``, and L K^-1 L' is (I - R D)^-1 R. For an independent variable d is 1.
    """
    R = np.eye(space.size) if space.factor is None else space.factor @ space.factor.T
    tied = np.flatnonzero((R != 0).sum(axis=1) > 1)
    d = np.ones(space.size)
    R = R[np.ix_(tied, tied)]
    d[tied] = DOMINANCE / np.abs(R).sum(axis=1)
    return d, tied, np.linalg.solve(np.eye(len(tied)) - R * d[tied], R)


def balanced(limits: Limits, stresses: Array, sizes: Array) -> Array:
    """The rule with its solver's residual taken out. ``sizes`` are the largest values of its terms."""
    rows = np.abs(limits.H).max(axis=1, initial=0)
    columns = np.abs(limits.H).max(axis=0, initial=0)
    rows = np.where(rows > 0, rows, 1.0)[:, None]
    columns = np.where(columns > 0, columns, 1.0)[:, None]
    loads = np.pad(limits.P, ((0, 0), (0, len(sizes) - limits.P.shape[1])))  # the kinks carry no load
    H = limits.H / rows / columns.T
    loads = loads / rows
    scaled = stresses * columns
    size = (np.abs(loads) @ sizes).max(initial=0) + (np.abs(limits.C) @ sizes[: limits.C.shape[1]]).min() / rows.max(
        initial=1
    )
    for allowed in (RESIDUAL, ROUNDING / 100):
        imbalance = H @ scaled - loads
        if not (np.abs(imbalance) @ sizes <= allowed * size).all():
            raise Refuted("its stresses are not in equilibrium with the loads")
        if allowed == RESIDUAL and H.size:
            scaled = scaled - np.linalg.lstsq(H, imbalance, rcond=1e-11)[0]
    return scaled / columns


def proved_squares(limits: Limits, space: Space, claim: Certificate, rule: Rule) -> Array:
    """For each limit, the square of a radius within which the rule cannot break it."""
    (d, tied, M) = penalties(space)
    count = len(limits.C)
    kinds = 1 + len(claim.knots)
    shapes = (rule.stresses.shape, rule.scales.shape, rule.tilts.shape)
    if shapes != ((limits.G.shape[1], 1 + kinds * space.size), (count,), (count, len(tied))):
        raise Refuted("its rule has not the size of this model")
    if (rule.scales < 0).any():
        raise Refuted(f"the multiplier of {limits.names[int(rule.scales.argmin())]} is negative")
    largest = np.abs(features(space, claim.knots, np.array([-claim.reach, claim.reach]))).max(axis=1)
    sizes = np.append(1, largest.T)
    stresses = balanced(limits, rule.stresses, sizes)
    own = np.pad(limits.C, ((0, 0), (0, len(sizes) - limits.C.shape[1])))
    terms = rule.scales[:, None] * (limits.G @ stresses + own)
    tilts = np.zeros((count, space.size))
    tilts[:, tied] = rule.tilts
    q = np.vecdot(rule.tilts @ M, rule.tilts)
    rounding = ROUNDING * (
        rule.scales * ((abs(limits.G) @ np.abs(stresses) + np.abs(own)) @ sizes)
        + q
        + np.abs(tilts).sum(axis=1) * claim.reach
    )

    proved = np.full(count, -np.inf)
    for cells in CELLS:
        z = np.union1d(
            np.linspace(-claim.reach, claim.reach, cells + 1), np.clip(claim.knots, -claim.reach, claim.reach)
        )
        open_ = np.flatnonzero(~(proved >= claim.beta**2))
        for rows in np.array_split(open_, 1 + len(open_) * cells // 200_000):
            proved[rows] = -terms[rows, 0] - q[rows] - rounding[rows]
        for i, values in enumerate(features(space, claim.knots, z)):
            for rows in np.array_split(open_, 1 + len(open_) * cells // 200_000):
                # Within a cell x is monotone and f is linear in it, so f is greatest at an end of the cell.
                f = terms[rows, 1 + i :: space.size] @ values.T
                y = tilts[rows, i, None] if i in tied else 0.0
                nearest = np.clip(-y / d[i], z[:-1], z[1:])  # where p is least within each cell
                proved[rows] -= (np.maximum(f[:, :-1], f[:, 1:]) - (d[i] * nearest + 2 * y) * nearest).max(axis=1)
    return proved
