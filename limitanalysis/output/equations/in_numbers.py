"""A mechanism's virtual-work equation, written out as at the blackboard."""

import re
from typing import NamedTuple

import numpy as np

from frames import Frame
from frames.quantities import is_zero
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.variables.expressions import Expression, format_sum

Lines = list[tuple[str, str]]  # each with its label
_TEX = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", "<": "<", ">": ">", "|": "|"} | {
    c: "\\" + c for c in "$%&#_{}"
}


class Work(NamedTuple):
    """The terms of the internal and the external work, and then the lines that follow from them."""

    internal: Lines
    external: Lines
    closing: Lines


def tex_text(text: str) -> str:
    """Any text for mathematics mode. Special characters stay outside ``\\text``, where LaTeX and MathJax agree."""
    parts = re.split(r"([\\^~<>|$%&#_{}])", text)
    return "".join(_TEX.get(part) or rf"\text{{{part}}}" for part in parts if part)


class Notation:
    """Writes expressions with a frame's names for its variables."""

    def __init__(self, frame: Frame, latex: bool = False) -> None:
        self.latex = latex
        self._names = {v: tex_text(name) if latex else name for name, v in frame.variables.items()}

    def sum(self, expression: Expression) -> str:
        terms = [(c, self._names[v]) for v, c in expression.terms.items()]
        return format_sum(terms, expression.constant, 4, r"\," if self.latex else " ")

    def factor(self, expression: Expression) -> str:
        text = self.sum(expression)
        return f"({text})" if len(expression.terms) + bool(expression.constant) > 1 or text[0] == "-" else text


def yield_label(mechanism: Mechanism, k: int) -> str:
    geometry = mechanism.statics.geometry
    y = mechanism.yields
    where = geometry.node_at(y.member[k], y.t[k]) or f"{y.t[k] * geometry.lengths[y.member[k]]:.4g}"
    side = "past" if y.beyond[k] else "at"
    return f"{geometry.members[y.member[k]]} " + (f"{side} {where}" if y.turns[k] else "axially")


def virtual_work(mechanism: Mechanism, latex: bool = False) -> str:
    return laid_out(work_in_numbers(mechanism, latex), latex)


def work_in_numbers(mechanism: Mechanism, latex: bool) -> Work:
    statics = mechanism.statics
    y = mechanism.yields
    write = Notation(mechanism.statics.frame, latex)
    theta, factor, times = (r"\theta", r"\lambda", r" \cdot ") if latex else ("θ", "λ", " × ")

    def moved(amount: float) -> str:
        number = f"{amount:.4g}"
        return theta if number == "1" else f"({number} {theta})" if amount < 0 else f"{number} {theta}"

    internal = []
    for k in np.lexsort((y.t, y.member)):
        if not is_zero(strength := mechanism.strength_at(k)):
            internal.append(
                (yield_label(mechanism, k), write.factor(strength) + times + moved(abs(mechanism.rates[k])))
            )

    external, sums = [], [Expression(), Expression()]  # scaled, permanent
    for k in np.flatnonzero(mechanism.load_work):
        (load, key) = statics.loading.sources[k]
        amplitude = statics.amplitudes[k]
        work = mechanism.load_work[k]
        if is_zero(amplitude):
            continue
        sums[load.permanent] += amplitude * work
        if amplitude.mean < 0:  # a downward load moving down reads as two positive numbers
            amplitude = -amplitude
            work = -work
        term = ("" if load.permanent else factor + " ") + write.factor(amplitude) + times + moved(work)
        external.append((f"{key} {'at' if load.node else 'on'} {load.target}", term))

    scaled, permanent = sums
    parts = [f"{factor} ({write.sum(scaled)})"] * (not is_zero(scaled))
    right = " + ".join(parts + [write.factor(permanent)] * (not is_zero(permanent))) or "0"
    rising = [(scaled.mean, factor)] * bool(scaled.mean)
    at_means = f"{mechanism.internal_work.mean:.5g} = " + format_sum(rising, permanent.mean, 5, " ")
    closing = [
        ("Internal = external", f"{write.sum(mechanism.internal_work)} = {right}"),
        ("At the means", at_means),
        ("Load factor", f"{factor} = {mechanism.load_factor:.5g}" if scaled.mean > 0 else None),
        ("Limit state", f"g = {write.sum(mechanism.limit_state)}"),
    ]
    return Work(internal, external, [(label, line) for label, line in closing if line])


def laid_out(work: Work, latex: bool) -> str:
    internal, external, closed = work
    if latex:
        rows = [
            rf"{symbol if k == 0 else ''} &{'=' if k == 0 else '+'} {term} && {tex_text(label)}"
            for symbol, terms in ((r"W_\text{int}", internal), (r"W_\text{ext}", external))
            for k, (label, term) in enumerate(terms)
        ]
        rows += [f"{line.replace(' = ', ' &= ', 1)} && {tex_text(label.lower())}" for label, line in closed]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
    width = max([19, *(len(label) + 2 for label, _ in internal + external)])
    lines = ["Internal work", *(f"  {label:<{width}}{term}" for label, term in internal)]
    lines += [
        "External work" if external else "No load does work",
        *(f"  {label:<{width}}{term}" for label, term in external),
    ]
    return "\n".join(lines + [f"{label:<{width + 2}}{line}" for label, line in closed])
