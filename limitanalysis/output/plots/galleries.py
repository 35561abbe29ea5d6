"""Several mechanisms side by side."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes

from frames import ModelError
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.results import Analysis, SearchResult
from limitanalysis.teaching.combining import name_of

from .canvas import blank, plain, proportion
from .mechanisms import draw_mechanism, explain_marks, load_factor_text

LINE = 0.155  # inches for each line of a title
LETTERS_PER_INCH = 14
TALL = 1.3  # height over width, above which more frames stand in a row
LEAST_SHARE = 0.001  # of a family that is drawn, unless it is among the first three


def _side_by_side(mechanisms: Sequence[Mechanism], titles: Sequence[list[str]], ax: Axes | None) -> Axes:
    if not mechanisms:
        raise ModelError("there is no mechanism to draw")
    ratio = proportion(mechanisms[0].statics.frame, with_plan=True)
    columns = min(len(mechanisms), 2 if len(mechanisms) == 4 else 3)
    width = 3.2 if mechanisms[0].statics.dofs.dimensions == 2 else 4.2  # inches
    if ratio > TALL:
        columns = min(len(mechanisms), 6)
        width = 2.1
    rows = math.ceil(len(mechanisms) / columns)
    wrapped = [
        [plain(part, 80) for line in lines for part in textwrap.wrap(line, int(LETTERS_PER_INCH * width))]
        for lines in titles
    ]
    heading = LINE * (max(map(len, wrapped)) + 1)
    ax = blank(ax, (width * columns, (width * ratio + heading) * rows))
    drawing = width * ratio / (width * ratio + heading)
    for k, (mechanism, lines) in enumerate(zip(mechanisms, wrapped)):
        row, column = divmod(k, columns)
        panel = ax.inset_axes((column / columns, 1 - (row + 1) / rows, 1 / columns, drawing / rows))
        draw_mechanism(panel, mechanism, rotations=False, scale=0.75).set_title("\n".join(lines), fontsize=8.5, pad=1)
    explain_marks(ax, mechanisms)
    return ax


def _of_failures(share: float) -> str:
    return f"{share:.0%} of failures" if share >= 0.0095 else "under 1% of failures"


def families(result: Analysis, ax: Axes | None = None, *, count: int = 6) -> Axes:
    """How the frame fails: the likeliest mechanism of each leading family, with the family's name and share.

    Args:
        result: An analysis.
        ax: Where to draw; by default a new figure.
        count: The most families to draw.

    Returns:
        The axes.
    """
    shown = [f for k, f in enumerate(result.families[:count]) if k < 3 or f.share >= LEAST_SHARE]
    titles = [
        [f.name + (f" ({f.combination})" if f.combination else ""), f"{_of_failures(f.share)}, β = {f.beta:.2f}"]
        for f in shown
    ]
    return _side_by_side([f.mechanism for f in shown], titles, ax)


def gallery(result: SearchResult | Sequence[Mechanism], ax: Axes | None = None, *, count: int = 6) -> Axes:
    """Several mechanisms side by side.

    Args:
        result: A search, whose likeliest are drawn with their betas; or a list, drawn with its load factors.
        ax: Where to draw; by default a new figure.
        count: The most to draw.

    Returns:
        The axes.
    """
    shown = (result.mechanisms if isinstance(result, SearchResult) else result)[:count]
    titles = []
    for rank, m in enumerate(shown, 1):
        if isinstance(m, LikelyMechanism):
            share = "" if m.share is None else f", {_of_failures(m.share)}"
            titles.append([f"{rank}. β = {m.beta:.3f}{share}", f"{m.kind}{'' if m.converged else ', not converged'}"])
        else:
            titles.append([f"{rank}. {load_factor_text(m)}", name_of(m)])
    return _side_by_side(shown, titles, ax)
