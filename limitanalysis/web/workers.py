"""A process that does the page's work, so that any piece of it can be stopped: by a deadline, or by the user."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .replies import Data, Reply, refusal

MAX_WAITING = 8  # questions
HEARTBEAT = 0.05  # seconds between two looks at the deadline and at a cancellation


class Worker:
    """It answers one question at a time. After a stop, a fresh process takes its place."""

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline
        self._turn = threading.Lock()
        self._room = threading.Semaphore(MAX_WAITING)
        self._process: Any = None
        self._closed = False

    def start(self) -> None:
        """Have a process ready. One that was killed while it waited is replaced, and no question suffers for it."""
        if self._process is not None and not self._process.is_alive():
            self._stop()
        if self._process is None and not self._closed:
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs,), daemon=True)
            with theirs:
                process.start()
            self._process = process

    def close(self) -> None:
        self._closed = True
        with self._turn:
            self._stop()

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    def ask(
        self,
        question: str,
        request: Any,
        progress: Callable[[Data], None] = lambda _: None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> Reply:
        """Blocks until the answer, the deadline or the cancellation."""
        if not self._room.acquire(blocking=False):
            return refusal(429, "the server is busy with earlier requests")
        try:
            with self._turn:
                if self._closed or cancelled():
                    return refusal(409, "it was cancelled")
                return self._follow(question, request, progress, cancelled)
        finally:
            self._room.release()

    def _follow(
        self, question: str, request: Any, progress: Callable[[Data], None], cancelled: Callable[[], bool]
    ) -> Reply:
        end = time.monotonic() + self.deadline
        try:
            self.start()
            self._pipe.send((question, request))
            while time.monotonic() < end and not (cancelled() or self._closed):
                if self._pipe.poll(HEARTBEAT):
                    message = self._pipe.recv()
                    if isinstance(message, Reply):
                        return message
                    progress(message)
            late = f"this took more than the page's limit of {self.deadline:g} s; the command line has no such limit"
            reply = refusal(409, "it was cancelled") if time.monotonic() < end else refusal(503, late)
        except (EOFError, OSError):
            reply = refusal(500, "the process that computes the answer ended, perhaps for lack of memory")
        self._stop()
        with suppress(OSError):  # the next question tries again, and reports it
            self.start()
        return reply


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    os.environ["MPLBACKEND"] = "Agg"
    from .answers import answer

    with suppress(EOFError, OSError):  # the server has gone
        while True:
            question, request = pipe.recv()
            pipe.send(answer(question, request, pipe.send))
