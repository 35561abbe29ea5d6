"""Exercises and their worked solutions, as one page to print."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes

from frames import Frame
from frames.storage import FilePath, write_atomically
from limitanalysis.output import plots
from limitanalysis.output.displays import summarise
from limitanalysis.output.plots.canvas import INK, proportion
from limitanalysis.output.plots.diagrams import overloads
from limitanalysis.teaching.combining import Combined, name_of
from limitanalysis.teaching.exercises import Exercise

from .embedding import embedded, require_html, template


def worksheet(exercises: Sequence[Exercise], solutions: bool) -> str:
    """All the questions come first, so that they can be handed out alone."""
    questions = [{"exercise": e, "picture": embedded(_with_dimensions, e.frame, _size(e, 6.2))} for e in exercises]
    answers = [_solution(e) for e in exercises] if solutions else []
    return template("worksheet.html").render(questions=questions, solutions=answers)


def save_worksheet(exercises: Sequence[Exercise], path: FilePath, solutions: bool) -> None:
    require_html(path, "worksheet")
    write_atomically(path, worksheet(exercises, solutions))


def _size(exercise: Exercise, width: float) -> tuple[float, float]:
    return width, width * min(proportion(exercise.frame), 0.85) + 0.3


def _with_dimensions(frame: Frame, ax: Axes) -> Axes:
    """The frame with its plastic moments, and chains of dimensions below it and to its right."""
    plots.frame(frame, ax).set_title("")
    xs, ys = (sorted({node.point[axis] for node in frame.nodes.values()}) for axis in (0, 1))
    gap = 0.112 * max(xs[-1] - xs[0], ys[-1] - ys[0])
    line = {"arrowstyle": "|-|,widthA=0.3,widthB=0.3", "lw": 0.7, "color": INK, "shrinkA": 0, "shrinkB": 0}
    box = {"fc": "white", "ec": "none", "pad": 1}
    below = [(x, ys[0] - gap) for x in xs]
    beside = [(xs[-1] + gap, y) for y in ys]
    for (x0, y0), (x1, y1) in [*pairwise(below), *pairwise(beside)]:
        ax.annotate("", (x0, y0), (x1, y1), arrowprops=line, annotation_clip=False)
        ax.text((x0 + x1) / 2, (y0 + y1) / 2, f"{x1 - x0 + y1 - y0:g}", fontsize=9, ha="center", va="center", bbox=box)
    return ax


def _solution(exercise: Exercise) -> dict[str, Any]:
    answer = exercise.answer
    size = _size(exercise, 3.3)
    return {
        "exercise": exercise,
        "sketches": [(m.name, embedded(plots.mechanism, m, size, rotations=True)) for m in exercise.independent],
        "table": summarise(exercise.independent).tables[0],
        "combined": summarise(answer).tables[0] if isinstance(answer, Combined) else None,
        "name": name_of(answer),
        "picture": embedded(plots.mechanism, answer, _size(exercise, 4.2)),
        "moments": embedded(overloads, exercise.moments, _size(exercise, 4.6)),
    }
