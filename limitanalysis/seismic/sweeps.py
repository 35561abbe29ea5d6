"""Parameter sweeps."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from reliability.batches import Progress, run_batches

from ..presentation import Presentable


@dataclass(frozen=True)
class Sweep(Presentable):
    rows: tuple[dict[str, Any], ...]


def sweep(
    study: Callable[..., Mapping[str, Any]],
    grid: Mapping[str, Iterable[Any]],
    *,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Sweep:
    """Call ``study`` with every combination of the grid's values as keywords; it returns a row's other cells."""
    cases = [dict(zip(grid, values)) for values in product(*grid.values())]
    rows = []
    for row in run_batches(_row, [(study, case) for case in cases], n_jobs):
        rows.append(row)
        if progress:
            progress(len(rows), len(cases))
    return Sweep(tuple(rows))


def _row(study: Callable[..., Mapping[str, Any]], case: dict[str, Any]) -> dict[str, Any]:
    return {**case, **study(**case)}
