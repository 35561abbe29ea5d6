"""Independent pieces of work, run through joblib in a fixed order."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from functools import cache, partial
from typing import Any, TypeVar

Result = TypeVar("Result")
Progress = Callable[[int, int], None] | None  # called with the work done and the total


class WorkerError(BrokenExecutor):
    """A worker process ended before its work was done, so there is no result."""


def run_batches(task: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], n_jobs: int | None) -> Iterator[Result]:
    """Yield ``task(*job)`` for each job. With ``n_jobs=None``, joblib's active configuration decides."""
    import joblib
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    if n_jobs == 0:
        raise ValueError("the number of jobs must be positive, or -1 for every core")
    backend = joblib.parallel.get_active_backend()[0]
    work: Iterator[Callable[[], Result]] = (partial(_single_threaded, task, job) for job in jobs)
    if isinstance(backend, joblib.parallel.MultiprocessingBackend):  # its plain pickle cannot send a lambda
        work = map(joblib.wrap_non_picklable_objects, work)
    calls = (joblib.delayed(piece)() for piece in work)
    return_as = "generator" if backend.supports_return_generator else "list"
    try:
        yield from joblib.Parallel(n_jobs=n_jobs, return_as=return_as)(calls)
    except TerminatedWorkerError as error:
        raise WorkerError(
            "a worker process was killed before it finished, perhaps for lack of memory; try again with fewer jobs"
        ) from error


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be loaded to be seen)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def single_threaded() -> Any:
    """Return a context with one BLAS thread, so that rounding, and the result, cannot depend on the workers."""
    return _thread_pools().limit(limits=1, user_api="blas")


def _single_threaded(task: Callable[..., Result], job: tuple[Any, ...]) -> Result:
    with single_threaded():
        return task(*job)
