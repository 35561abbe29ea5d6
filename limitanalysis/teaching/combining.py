"""The method of combining mechanisms: add them so that hinges cancel, which saves internal work."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy

from frames import ModelError
from limitanalysis.plastic.kinematics.motions import TINY
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.naming.describe import brief_name
from reliability.arrays import Array
from reliability.variables.expressions import format_sum

from .hand import HandFrame, Section, along, section_rotations

MAX_TRIALS = 20_000  # sets of hinges to close
DIGITS = 9  # factors, or load factors, that agree to these are the same


@dataclass(frozen=True, eq=False, repr=False)
class Combined(Mechanism):
    """The sum of its ``parts``, each a factor and a mechanism.

    ``cancelled`` names the sections that hinge in a part but not in the sum. ``saved`` is the parts' internal work
    less the sum's, at the means; their external work adds up in full.
    """

    parts: tuple[tuple[float, Mechanism], ...]
    cancelled: tuple[str, ...]
    saved: float

    @property
    def name(self) -> str:
        names = [f"({part.name})" if isinstance(part, Combined) else name_of(part) for _, part in self.parts]
        return format_sum([(factor, name) for (factor, _), name in zip(self.parts, names)], 0, 4, " × ")

    def __repr__(self) -> str:
        return f"Combined({self.name!r}, cancelled={self.cancelled}, load_factor={self.load_factor:.6g})"


def name_of(mechanism: Mechanism) -> str:
    """The name that a hand method gave it, or else one for its motion."""
    if name := getattr(mechanism, "name", None):
        return str(name)
    return brief_name(mechanism)


def combine(*mechanisms: Mechanism, factors: Sequence[float] | None = None) -> Combined:
    """Add mechanisms of one planar frame.

    Args:
        *mechanisms: Two or more, from `independent_mechanisms`, `check_mechanism` or an earlier `combine`.
        factors: The multiple of each. By default, of the sums in which all take part and as many hinges as
            possible cancel, the one with the least load factor.

    Returns:
        A mechanism that also has ``parts``, the hinges that are ``cancelled`` and the internal work ``saved``.
    """
    if len(mechanisms) < 2 or not all(isinstance(m, Mechanism) for m in mechanisms):
        raise ModelError("combine takes two or more mechanisms, each as an argument of its own")
    hand = _common_frame(mechanisms)
    motions = np.array([hand.settled(hand.motion(m)) for m in mechanisms])
    if factors is None:
        multiples = _best_factors(hand, motions, [name_of(m) for m in mechanisms])
    else:
        multiples = np.asarray(factors, float)
        if multiples.shape != (len(motions),) or not np.isfinite(multiples).all():
            count = len(motions)
            raise ModelError(f"combine needs a finite factor for each of the {count} mechanisms, not {factors!r}")
    motion = _sum(multiples, motions)
    if not motion[: hand.count].any():
        raise ModelError("with these factors every hinge cancels, and nothing moves")
    total = hand.weakest(motion)
    parts = tuple((factor, m) for factor, m in zip(multiples.tolist(), mechanisms) if factor)
    gross = sum(hand.weakest(factor * part).internal_work.mean for factor, part in zip(multiples, motions) if factor)
    saved = gross - total.internal_work.mean
    saved *= abs(saved) > TINY * gross
    cancelled = tuple(section.label for section in _closed(parts, total))
    return Combined(total.statics, total.motion, total.yields, total.rates, parts, cancelled, saved)


def _closed(parts: Sequence[tuple[float, Mechanism]], total: Mechanism) -> list[Section]:
    hinging = {section for _, part in parts for section in section_rotations(part)}
    return sorted(hinging - section_rotations(total).keys())


def cancelled_places(total: Combined) -> dict[str, tuple[str, float]]:
    """The member of each cancelled hinge, and its distance along it."""
    return {section.label: along(total.statics, section.member, section.t) for section in _closed(total.parts, total)}


def scaled(mechanism: Mechanism, factor: float) -> Mechanism:
    """That multiple of its motion."""
    hand = _common_frame([mechanism])
    return hand.weakest(factor * hand.settled(hand.motion(mechanism)))


def _common_frame(mechanisms: Sequence[Mechanism]) -> HandFrame:
    first = mechanisms[0].statics
    for other in (m.statics for m in mechanisms[1:]):
        alike = other.geometry.members == first.geometry.members and other.H.shape == first.H.shape
        if not (alike and np.array_equal(other.geometry.points, first.geometry.points)):
            raise ModelError("only mechanisms of one frame can be combined")
    marks = [(hinge.member, hinge.position) for m in mechanisms for hinge in m.hinges if hinge.turn]
    return HandFrame(first.frame.under(first.combination), marks)


def _sum(factors: Array, motions: Array) -> Array:
    """The sum of multiples of the motions, with an exact zero wherever they cancel."""
    total = factors @ motions
    total[np.abs(total) <= TINY * (np.abs(factors) @ np.abs(motions)).max()] = 0
    return total


def _best_factors(hand: HandFrame, motions: Array, names: list[str]) -> Array:
    """n mechanisms have n - 1 ratios to choose, and each can close one hinge."""
    shared = np.flatnonzero(hand.hinges(motions).sum(axis=0) > 1)
    if math.comb(len(shared), len(motions) - 1) > MAX_TRIALS:
        raise ModelError("there are too many ways to combine these mechanisms: take fewer at a time, or give factors")
    trials = {}
    for closed in combinations(shared.tolist(), len(motions) - 1):
        ratios = scipy.linalg.null_space(motions[:, list(closed)].T, rcond=TINY).T
        if len(ratios) == 1 and np.abs(ratios).min() > TINY and _sum(ratios[0], motions)[: hand.count].any():
            factors = ratios[0] / ratios[0, 0]
            trials[tuple(factors.round(DIGITS))] = factors
    if not trials:
        raise ModelError(f"no hinge cancels in a sum of all of {', '.join(names)}; give factors to add them anyway")

    def merit(factors: Array) -> tuple[float, float]:
        total = hand.weakest(_sum(factors, motions))
        return float(f"{total.load_factor:.{DIGITS}g}"), total.internal_work.mean

    return min((sign * factors for factors in trials.values() for sign in (1, -1)), key=merit)
