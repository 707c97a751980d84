"""The control of one solve: its time limit, cancel and progress hooks, and threads."""

import itertools
import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Literal, TypeVar

from engine.notes import Note
from engine.results.trace import Stats, Step
from engine.stopwatch import work_seconds

T = TypeVar("T")
Reason = Literal["time limit", "cancelled", "memory limit", "stalled"]
_SECONDS_BETWEEN_REPORTS = 0.25
_WORK_PER_PIECE = 10_000_000


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class StoppedError(Exception):
    """Unwinds a solver. What it found so far is in its archive."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class _EnoughError(Exception):
    """Unwinds a solver as far as `Run.until`."""


class Run:
    """Kernels cannot be interrupted, so solvers work in short calls and `check` between them."""

    def __init__(
        self, time_limit: float | None = None, cancel: Callable[[], bool] | None = None, threads: int = 1
    ) -> None:
        self.stats = Stats()
        self.steps: list[Step] = []
        self.notes: list[Note] = []
        self.extra_effort = 0
        """The work of dear tests, as a number of prefixes that would take as long."""
        self._effort_before_pass = 0
        self.report: Callable[[], object] | None = None
        self.time_limit = math.inf if time_limit is None else time_limit
        self._cancel = cancel
        self._enough: Callable[[], bool] = bool
        self._threads = threads
        self._pool: ThreadPoolExecutor | None = None
        self._started, self._cpu_started = time.perf_counter(), work_seconds()
        self._next_report = _SECONDS_BETWEEN_REPORTS

    @property
    def seconds(self) -> float:
        """The time since the start."""
        return time.perf_counter() - self._started

    @property
    def effort(self) -> int:
        """The work of the searches for paths, in prefixes. Unlike the time, it is the same in every run."""
        return self.stats.prefixes + self.extra_effort

    @property
    def effort_in_pass(self) -> int:
        """The effort that has not yet led to a proof."""
        return self.effort - self._effort_before_pass

    @property
    def cpu_seconds(self) -> float:
        """The processor time that the calling thread has used since the start."""
        return work_seconds() - self._cpu_started

    def begin_pass(self) -> None:
        """Note that a search now sets out to prove something new."""
        self._effort_before_pass = self.effort

    def check(self) -> None:
        """Raise StoppedError if the solve must end, and report progress if that is due."""
        if self._cancel and self._cancel():
            raise StoppedError("cancelled")
        now = self.seconds
        if now >= self.time_limit:
            raise StoppedError("time limit")
        if self._enough():
            raise _EnoughError
        if self.report and now >= self._next_report:
            self.report()
            # A slow hook gets at most a tenth of the time.
            self._next_report = self.seconds + max(_SECONDS_BETWEEN_REPORTS, 9 * (self.seconds - now))

    @contextmanager
    def until(self, enough: Callable[[], bool]) -> Iterator[None]:
        """Leave the block, without an error, at the first `check` at which there has been enough."""
        outer = self._enough
        self._enough = lambda: outer() or enough()
        try:
            yield
        except _EnoughError:
            if outer():
                raise
        finally:
            self._enough = outer

    def pieces(
        self, start: int, stop: int, work: int, *, backwards: bool = False
    ) -> Iterator[tuple[int, int]]:
        """Cut a range into short pieces (start, stop), and `check` before each.

        `work` counts the turns of the innermost loop over the whole range.
        """
        count = max(1, min(1 + work // _WORK_PER_PIECE, stop - start))
        ranges = list(itertools.pairwise(start + (stop - start) * part // count for part in range(count + 1)))
        for piece in reversed(ranges) if backwards else ranges:
            self.check()
            yield piece

    def each(self, work: Callable[[T], object], items: Sequence[T]) -> None:
        """Do independent pieces of work, on several threads if the run has them."""
        queue = iter(items)

        def drain() -> None:
            for item in queue:
                work(item)

        others = []
        if self._threads > 1 and len(items) > 1:
            self._pool = self._pool or ThreadPoolExecutor(self._threads - 1, "stdn-solver")
            others = [self._pool.submit(drain) for _ in range(min(self._threads, len(items)) - 1)]
        drain()
        for other in others:
            if not other.cancel():
                other.result()

    def close(self) -> None:
        """Release the threads."""
        if self._pool:
            self._pool.shutdown(wait=False)
