"""Parameter sweeps."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from limitanalysis.presentation import Presentable
from reliability.batches import Progress, run_batches


@dataclass(frozen=True)
class Sweep(Presentable):
    """The ``rows`` of a sweep: each has its case's values, and what the study returned."""

    rows: tuple[dict[str, Any], ...]


def sweep(
    study: Callable[..., Mapping[str, Any]],
    grid: Mapping[str, Iterable[Any]],
    *,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Sweep:
    """Run a study for every combination of some values.

    Args:
        study: Takes one combination as keywords, and returns a row's other cells.
        grid: The values of each keyword.
        n_jobs: Worker processes; -1 for one per core. They do not change the result.
        progress: Called with the rows done and due.

    Returns:
        The rows.
    """
    cases = [dict(zip(grid, values)) for values in product(*grid.values())]
    rows = []
    for row in run_batches(_row, [(study, case) for case in cases], n_jobs):
        rows.append(row)
        if progress:
            progress(len(rows), len(cases))
    return Sweep(tuple(rows))


def _row(study: Callable[..., Mapping[str, Any]], case: dict[str, Any]) -> dict[str, Any]:
    return {**case, **study(**case)}
