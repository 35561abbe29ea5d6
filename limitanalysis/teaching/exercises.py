"""Small frames with round numbers, each with its solution by the method of combining mechanisms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import TypeVar

import numpy as np

from frames import Frame, ModelError
from frames.errors import keyword
from frames.storage import FilePath
from limitanalysis.plastic.collapse import collapse
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.presentation import Presentable, output

from .balance import MomentCheck, moments_of
from .combining import combine
from .hand import section_of, section_rotations
from .independent import Independent, independent_mechanisms

Item = TypeVar("Item")
ATTEMPTS = 200
LOAD_FACTORS = (1.2, 3.0)
QUESTION = (
    "Find the load factor at which the frame collapses. List its independent mechanisms, combine them, and prove "
    "your answer with a moment diagram. Lengths are in m, loads in kN and plastic moments in kNm."
)


@dataclass(frozen=True, eq=False, repr=False)
class Exercise(Presentable):
    """``answer`` is the collapse mechanism: one of the ``independent`` ones, or their combination.

    ``moments`` is the check by the static theorem that proves it.
    """

    seed: int
    kind: str
    frame: Frame
    question: str
    independent: Independent
    answer: Mechanism
    moments: MomentCheck

    def save(self, path: FilePath, *, solution: bool = True) -> None:
        """Write a web page to print.

        Args:
            path: The HTML file.
            solution: Whether the worked solution follows, on a page of its own.
        """
        output().save_worksheet([self], path, solution)

    def __repr__(self) -> str:
        return f"Exercise(seed={self.seed}, kind={self.kind!r})"


class _Sketch:
    """Builds a frame from dice. Only ``Random.random`` is used: Python keeps its sequence the same in every version."""

    def __init__(self, dice: Random, title: str) -> None:
        self._dice = dice
        self.frame = Frame(title)

    def pick(self, *options: Item) -> Item:
        return options[int(self._dice.random() * len(options))]

    def node(self, x: float, y: float, support: str | None = None) -> str:
        name = chr(ord("A") + len(self.frame.nodes))
        self.frame.add_node(name, x, y, support)
        return name

    def join(self, nodes: Sequence[str], mp: float) -> None:
        for start, end in pairwise(nodes):
            self.frame.add_member(start + end, start, end, mp=mp)

    def loaded(self, x: float, y: float) -> str:
        name = self.node(x, y)
        self.frame.add_load(name, fy=-self.pick(40, 50, 60, 80, 100), group="V")
        return name

    def push(self, node: str) -> None:
        self.frame.add_load(node, fx=self.pick(20, 30, 40, 50, 60), group="H")

    def strength(self) -> int:
        return self.pick(80, 100, 120, 150, 200)


def _beam(s: _Sketch) -> None:
    spans = s.pick(2, 3)
    x = 0
    last = s.node(0, 0, s.pick("fixed", "pinned"))
    for number in range(1, spans + 1):
        span = s.pick(6, 8, 12)
        under = s.loaded(x + s.pick(span // 2, 2, 4), 0)
        x += span
        end = s.node(x, 0, s.pick("roller", "fixed") if number == spans else "roller")
        s.join([last, under, end], s.strength())
        last = end


def _one_bay(s: _Sketch, rise: int) -> None:
    height = s.pick(3, 4, 5, 6)
    span = s.pick(8 if rise else 6, 8, 12)
    base = s.pick("fixed", "fixed", "pinned")
    a, b = s.node(0, 0, base), s.node(0, height)
    c = s.loaded(span // 2 if rise else s.pick(span // 2, span // 2, 2, 4), height + rise)
    d = s.node(span, height)
    e = s.node(span, 0, s.pick(base, "fixed"))
    columns = s.strength()
    girder = s.strength()
    s.join([a, b], columns)
    s.join([b, c, d], s.pick(columns, girder))
    s.join([d, e], columns)
    s.push(b)


def _two_bays(s: _Sketch) -> None:
    height = s.pick(3, 4, 5)
    left = s.pick(6, 8)
    right = s.pick(6, 8)
    columns = s.strength()
    a = s.node(0, 0, "fixed")
    b = s.node(0, height)
    c = s.loaded(left / 2, height)
    d = s.node(left, height)
    e = s.node(left, 0, "fixed")
    f = s.loaded(left + right / 2, height)
    g = s.node(left + right, height)
    h = s.node(left + right, 0, "fixed")
    s.join([a, b], columns)
    s.join([b, c, d], s.strength())
    s.join([d, e], columns)
    s.join([d, f, g], s.strength())
    s.join([g, h], columns)
    s.push(b)


def _two_storeys(s: _Sketch) -> None:
    height = s.pick(3, 4)
    span = s.pick(6, 8)
    columns = s.strength()
    a = s.node(0, 0, "fixed")
    b = s.node(0, height)
    c = s.node(0, 2 * height)
    d = s.loaded(span / 2, 2 * height)
    e = s.node(span, 2 * height)
    f = s.node(span, height)
    g = s.node(span, 0, "fixed")
    h = s.loaded(span / 2, height)
    s.join([a, b, c], columns)
    s.join([c, d, e], s.strength())
    s.join([e, f, g], columns)
    s.join([b, h, f], s.strength())
    s.push(b)
    s.push(c)


KINDS: dict[str, Callable[[_Sketch], None]] = {
    "beam": _beam,
    "portal": lambda s: _one_bay(s, 0),
    "gable": lambda s: _one_bay(s, s.pick(2, 3)),
    "two-bay": _two_bays,
    "two-storey": _two_storeys,
}


def exercise(seed: int = 0, kind: str | None = None) -> Exercise:
    """A small frame with round numbers, and its worked solution.

    Args:
        seed: The same seed and kind always give the same exercise.
        kind: ``"beam"``, ``"portal"``, ``"gable"``, ``"two-bay"`` or ``"two-storey"``. By default they take turns.

    Returns:
        The ``frame`` and ``question``, the steps of the solution, and ``save`` for a page to print.
    """
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise ModelError(f"an exercise's seed is a whole number from 0, not {seed!r}")
    kind = list(KINDS)[seed % len(KINDS)] if kind is None else keyword(kind, "kind of exercise", KINDS)
    dice = Random(int(seed))
    for _ in range(ATTEMPTS):
        sketch = _Sketch(dice, f"Exercise {seed}: {kind}")
        KINDS[kind](sketch)
        true = collapse(sketch.frame)
        if not LOAD_FACTORS[0] < round(true.load_factor, 6) < LOAD_FACTORS[1]:
            continue
        independent = independent_mechanisms(sketch.frame)
        # Only an answer that is the one mechanism with its load factor is the same for every solver and student.
        answer = _as_combination(true.mechanism, independent)
        moments = moments_of(answer, true.load_factor)
        if _is_only_answer(answer, moments) and (kind == "beam" or hasattr(answer, "parts")):
            return Exercise(int(seed), kind, sketch.frame, QUESTION, independent, answer, moments)
    raise ModelError(f"the seed {seed} gave no fit exercise; take another")


def _as_combination(mechanism: Mechanism, independent: Independent) -> Mechanism:
    rotations = [section_rotations(m) for m in (mechanism, *independent)]
    sections = sorted({section for own in rotations for section in own})
    wanted, *table = np.array([[own.get(section, 0.0) for section in sections] for own in rotations])
    factors = np.linalg.lstsq(np.transpose(table), wanted)[0].round(12)
    parts = [m for m, factor in zip(independent, factors) if factor]
    used = factors[factors != 0]
    return combine(*parts, factors=(used / np.abs(used).min()).tolist()) if len(parts) > 1 else parts[0]


def _is_only_answer(answer: Mechanism, check: MomentCheck) -> bool:
    """No section but its hinges is at yield."""
    statics = check.field.statics
    hinges = section_rotations(answer)
    members = statics.frame.members.values()
    at_yield = {
        section_of(statics, k, float(end))[0]
        for k, member in enumerate(members)
        for end in (0, 1)
        if abs(check.field.moments[member.name][end]) > 0.999 * member.moment_limits()[0].mean
    }
    return at_yield == hinges.keys()
