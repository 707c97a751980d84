"""Solves that run in worker threads, so that a page can show their progress and stop them."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Generic, TypeVar

from engine import Network, StdnError

T = TypeVar("T")
Task = Callable[[Callable[[T], None], Callable[[], bool]], T]
"""A function `(report, should_stop)` that returns a result. It may pass results so far to `report`."""

MAX_KEPT_JOBS = 24
MAX_KEPT_NETWORKS = 3
SECONDS_TO_RECONNECT = 5.0


class Job(Generic[T]):
    """One piece of work, started at once. `result` is the latest that it has reported."""

    def __init__(self, work: Task[T]) -> None:
        self.result: T | None = None
        self.error: Exception | None = None
        self._started = time.monotonic()
        self._stop, self._done = threading.Event(), threading.Event()
        threading.Thread(target=self._run, args=(work,), name="solve", daemon=True).start()

    def _run(self, work: Task[T]) -> None:
        try:
            self.result = work(self._report, self._stop.is_set)
        except MemoryError:
            self.error = StdnError("There is not enough memory for this solve. Allow a larger ε.")
        except Exception as error:  # The page that asked for the work deals with it.
            self.error = error
        finally:
            self._done.set()

    def _report(self, result: T) -> None:
        self.result = result

    @property
    def running(self) -> bool:
        """Whether the work is still going on."""
        return not self._done.is_set()

    @property
    def stopped(self) -> bool:
        """Whether it was asked to stop before it was done."""
        return self._stop.is_set()

    @property
    def seconds(self) -> float:
        """The time since it started."""
        return time.monotonic() - self._started

    def stop(self) -> None:
        """Ask the work to return what it has."""
        if self.running:
            self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until it is done, for at most so long. Returns whether it is done."""
        return self._done.wait(seconds)


class Jobs:
    """One session's jobs. Each place on a page that shows a result is a *slot*.

    A running job that no slot wants any more is stopped and forgotten. Finished ones are kept, up to
    a bound, so that going back to earlier settings is instant.
    """

    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[Network, Hashable], Job[Any]] = OrderedDict()
        self._slots: dict[str, tuple[Network, Hashable]] = {}
        self._lock = threading.RLock()  # A superseded script run may overlap with the next one.
        self._countdown: threading.Timer | None = None

    def get(self, slot: str, network: Network, request: Hashable, work: Task[T]) -> Job[T]:
        """The job for a request, started now unless it is known. It supersedes the slot's last one."""
        key = (network, request)
        with self._lock:
            self._slots[slot] = key
            if key not in self._kept:
                self._kept[key] = Job(work)
            self._kept.move_to_end(key)
            self._tidy()
            return self._kept[key]

    def keep_only(self, slots: Iterable[str]) -> None:
        """Forget all slots but these, and stop the jobs that only they wanted."""
        with self._lock:
            self._slots = {slot: self._slots[slot] for slot in slots if slot in self._slots}
            self._tidy()

    def forget(self, job: Job[Any]) -> None:
        """Drop a job, so that its request is worked on afresh."""
        job.stop()
        with self._lock:
            self._kept = OrderedDict((key, kept) for key, kept in self._kept.items() if kept is not job)

    def connection_lost(self, grace: float = SECONDS_TO_RECONNECT) -> None:
        """Stop the running jobs, unless the browser is back within so many seconds. Finished ones stay."""
        with self._lock:
            self.connected()
            self._countdown = threading.Timer(grace, self.keep_only, args=([],))
            self._countdown.daemon = True
            self._countdown.start()

    def connected(self) -> None:
        """Note that somebody waits for the jobs again."""
        with self._lock:
            if self._countdown:
                self._countdown.cancel()

    def _tidy(self) -> None:
        wanted = set(self._slots.values())
        newest_first = list(reversed(self._kept))
        networks = list(dict.fromkeys(network for network, _ in newest_first))[:MAX_KEPT_NETWORKS]
        for age, key in enumerate(newest_first):
            job = self._kept[key]
            worth_keeping = age < MAX_KEPT_JOBS and key[0] in networks and not (job.running or job.stopped)
            if key not in wanted and not worth_keeping:
                job.stop()
                del self._kept[key]
