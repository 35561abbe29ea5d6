"""How an equation is written, as plain text or as LaTeX: its signs, its labels and its layout."""

import re
from typing import NamedTuple

from frames import Frame
from frames.model.loads import Load
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.variables.expressions import Expression, format_sum

Lines = list[tuple[str, str]]  # each with its label
LEAST_LABEL_WIDTH = 19
_TEX_ESCAPES = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", "<": "<", ">": ">", "|": "|"}
_TEX_ESCAPES |= {character: "\\" + character for character in "$%&#_{}"}


def _tex_text(text: str) -> str:
    """Any text for mathematics mode. Special characters stay outside ``\\text``, where LaTeX and MathJax agree."""
    parts = re.split(r"([\\^~<>|$%&#_{}])", text)
    return "".join(_TEX_ESCAPES.get(part) or rf"\text{{{part}}}" for part in parts if part)


class Notation:
    """Writes expressions with a frame's names for its variables."""

    def __init__(self, frame: Frame, latex: bool = False) -> None:
        self.latex = latex
        self.theta = r"\theta" if latex else "θ"
        self.load_factor = r"\lambda" if latex else "λ"
        self._names = {variable: _tex_text(name) if latex else name for name, variable in frame.variables.items()}

    def sum(self, expression: Expression) -> str:
        terms = [(coefficient, self._names[variable]) for variable, coefficient in expression.terms.items()]
        return format_sum(terms, expression.constant, 4, r"\," if self.latex else " ")

    def factor(self, expression: Expression) -> str:
        """The sum, in brackets if a product needs them."""
        text = self.sum(expression)
        return f"({text})" if len(expression.terms) + bool(expression.constant) > 1 or text[0] == "-" else text


def yield_label(mechanism: Mechanism, k: int) -> str:
    geometry = mechanism.statics.geometry
    yields = mechanism.yields
    member = yields.member[k]
    if not yields.turns[k]:
        return f"{geometry.members[member]} axially"
    where = geometry.node_at(member, yields.t[k]) or f"{yields.t[k] * geometry.lengths[member]:.4g}"
    return f"{geometry.members[member]} {'past' if yields.beyond[k] else 'at'} {where}"


def load_label(load: Load, component: str) -> str:
    return f"{component} {'at' if load.node else 'on'} {load.target}"


class Work(NamedTuple):
    """The terms of the internal and the external work, and then the lines that follow from them."""

    internal: Lines
    external: Lines
    closing: Lines

    def as_text(self) -> str:
        width = max([LEAST_LABEL_WIDTH, *(len(label) + 2 for label, _ in self.internal + self.external)])
        lines = ["Internal work"]
        lines += [f"  {label:<{width}}{term}" for label, term in self.internal]
        lines.append("External work" if self.external else "No load does work")
        lines += [f"  {label:<{width}}{term}" for label, term in self.external]
        lines += [f"{label:<{width + 2}}{line}" for label, line in self.closing]
        return "\n".join(lines)

    def as_latex(self) -> str:
        rows = []
        for symbol, terms in ((r"W_\text{int}", self.internal), (r"W_\text{ext}", self.external)):
            for k, (label, term) in enumerate(terms):
                lead = " &+" if k else f"{symbol} &="
                rows.append(f"{lead} {term} && {_tex_text(label)}")
        rows += [f"{line.replace(' = ', ' &= ', 1)} && {_tex_text(label.lower())}" for label, line in self.closing]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
