"""A mechanism's virtual work in a textbook's symbols, as in ``W = 8 Mp / L``."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frames import ModelError
from frames.errors import unknown
from frames.quantities import number
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from limitanalysis.teaching.hand import straight_runs

from .in_numbers import Lines, Work, laid_out, yield_label

LENGTHS = {"Mp": 0, "Np": 1, "W": 1, "w": 2, "G": 1, "g": 2}  # the power of L that makes each a moment
LARGEST_DENOMINATOR = 60
TEX = {"Mp": "M_p", "Np": "N_p"}


class Term(NamedTuple):
    """``coefficient`` times ``symbol`` times L to the ``power``."""

    coefficient: float
    symbol: str
    power: int


def default_values(statics: Statics) -> dict[str, float]:
    """The least of each sort, so that the others are multiples of it."""
    members = statics.frame.members.values()
    geometry = statics.geometry
    runs = straight_runs(statics)
    square = [run for run in runs if np.count_nonzero(geometry.tangents[run[0]]) == 1]  # level or plumb
    values = {"L": min(float(geometry.lengths[run].sum()) for run in square or runs)}
    for symbol, strengths in (("Mp", [m.mp for m in members]), ("Np", [m.axial_strength for m in members])):
        if means := [strength.mean for strength in strengths if strength is not None]:
            values[symbol] = min(means)
    for (point, spread), loads in zip([("W", "w"), ("G", "g")], statics.split(statics.mean_loads)):
        sizes = [(key[0], abs(size)) for (_, key), size in zip(statics.loading.sources, loads.tolist()) if size]
        forces = [size / values["L"] ** (sort == "m") for sort, size in sizes if sort != "q"]
        if sizes:
            values[point if forces else spread] = min(forces or [size for _, size in sizes])
    return values


class Symbols:
    def __init__(self, mechanism: Mechanism, given: Mapping[str, float], latex: bool) -> None:
        self._mechanism = mechanism
        self._latex = latex
        self._factor = r"\lambda" if latex else "λ"
        self._values = default_values(mechanism.statics)
        for symbol, value in given.items():
            if symbol not in ("L", *LENGTHS):
                raise ModelError(unknown("symbol", symbol, ("L", "Mp", "Np", "W", "G")))
            if not number(value, symbol) > 0:
                raise ModelError(f"{symbol} must be positive, not {value:g}")
            self._values.pop(symbol.swapcase(), None)  # W and w stand for the same loads
            self._values[symbol] = value
        self._load = "w" if "w" in self._values else "W"
        self._held = "g" if "g" in self._values else "G"
        self._internal, self._external = self._internal_terms(), self._external_terms()

    def _term(self, work: float, symbol: str) -> Term:
        return Term(work / (self._values[symbol] * self._values["L"] ** LENGTHS[symbol]), symbol, LENGTHS[symbol])

    def _internal_terms(self) -> list[tuple[str, Term]]:
        mechanism = self._mechanism
        y = self._mechanism.yields
        works: dict[tuple[str, str], float] = {}  # the sides of a yield surface at one section make one term
        for k in np.lexsort((y.t, y.member)):
            key = (yield_label(mechanism, k), "Mp" if y.turns[k] else "Np")
            works[key] = works.get(key, 0.0) + mechanism.strength_at(k).mean * mechanism.rates[k]
        return [(label, self._term(work, symbol)) for (label, symbol), work in works.items() if work]

    def _external_terms(self) -> list[tuple[str, Term]]:
        statics = self._mechanism.statics
        return [
            (
                f"{key} {'at' if load.node else 'on'} {load.target}",
                self._term(work, self._held if load.permanent else self._load),
            )
            for (load, key), work in zip(statics.loading.sources, self._mechanism.load_work * statics.mean_loads)
            if work
        ]

    def _write(self, terms: list[Term], angle: bool = False) -> str:
        text = ""
        for term in terms:
            sign = ("-" if term.coefficient < 0 else "") if not text else (" - " if term.coefficient < 0 else " + ")
            text += sign + self._product(term, angle)
        return text or "0"

    def _product(self, term: Term, angle: bool) -> str:
        size = abs(term.coefficient)
        ratio = Fraction(size).limit_denominator(LARGEST_DENOMINATOR)
        is_round = abs(ratio - size) < 1e-7 * size and ratio.numerator < 1000
        above, below = (str(ratio.numerator), str(ratio.denominator)) if is_round else (f"{size:.4g}", "1")
        length = "L" if abs(term.power) == 1 else "L^2" if self._latex else "L²"
        theta = r"\theta" if self._latex else "θ"
        upper = [above] * (above != "1") + [self._symbol(term.symbol)] + [length] * (term.power > 0) + [theta] * angle
        lower = [below] * (below != "1") + [length] * (term.power < 0)
        top, bottom = ((r" \, " if self._latex else " ").join(factors) for factors in (upper, lower))
        if not lower:
            return top
        return rf"\frac{{{top}}}{{{bottom}}}" if self._latex else f"{top} / " + (f"({bottom})" if lower[1:] else bottom)

    def _symbol(self, name: str) -> str:
        return TEX.get(name, name) if self._latex else name

    def _solved(self) -> list[Term] | None:
        """The terms whose sum is the load at collapse."""
        internal = _summed(self._internal)
        external = _summed(self._external)
        driving = next((term for term in external if term.symbol == self._load and term.coefficient > 0), None)
        if driving is None:
            return None
        rest = internal + [term._replace(coefficient=-term.coefficient) for term in external if term is not driving]
        return [Term(c / driving.coefficient, symbol, power - driving.power) for c, symbol, power in rest]

    def formula(self) -> str:
        if (terms := self._solved()) is None:
            raise ModelError("the scaled loads do no work on this mechanism, so it has no collapse load")
        return f"{self._load} = {self._write(terms)}"

    def _meanings(self) -> str:
        terms = [term for _, term in self._internal + self._external]
        factor = self._factor
        used = [s for s in ("Mp", "Np", "L", self._load, self._held) if s == "L" or any(t.symbol == s for t in terms)]
        meanings = [f"{self._symbol(s)} = {self._values[s]:.5g}" + f" {factor}" * (s == self._load) for s in used]
        return (r", \; " if self._latex else ", ").join(meanings)

    def statement(self) -> tuple[str, str]:
        """The formula, and what its symbols stand for."""
        return self.formula(), self._meanings()

    def equation(self) -> str:
        return laid_out(self.work(), self._latex)

    def work(self) -> Work:
        sides = (self._write(_summed(own), True) for own in (self._internal, self._external))
        closing: Lines = [("Internal = external", " = ".join(sides))]
        closing += [("Collapse load", self.formula())] if self._solved() is not None else []
        closing.append(("With", self._meanings()))
        if self._solved() is not None:
            closing.append(("Load factor", f"{self._factor} = {self._mechanism.load_factor:.5g}"))
        internal, external = (
            [(label, self._write([term], True)) for label, term in own] for own in (self._internal, self._external)
        )
        return Work(internal, external, closing)


def _summed(terms: list[tuple[str, Term]]) -> list[Term]:
    totals = defaultdict[str, float](float)
    gross = defaultdict[str, float](float)
    for _, term in terms:
        totals[term.symbol] += term.coefficient
        gross[term.symbol] += abs(term.coefficient)
    return [
        Term(total, symbol, LENGTHS[symbol]) for symbol, total in totals.items() if abs(total) > 1e-9 * gross[symbol]
    ]
