"""Where tasks are worked on: in processes on this machine, or on a Dask cluster."""

import contextlib
import functools
import itertools
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from engine.errors import InputError, StdnError
from engine.model.checks import is_whole_in
from engine.solvers.run import cores

Record = dict[str, Any]
"""What a task gave, as plain data; or its "error", if it crashed."""
Work = Callable[[Any], Record]
"""A function of one task. It is pickled with all that it holds, and reaches each worker once."""
_Ended = Callable[[], list[tuple[int, Record]]]
"""Waits a moment, and gives the index and the record of the tasks that have ended since the last call."""

WORKER_COMMAND = (sys.executable, "-P", "-m", "engine.batch.worker")
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05
_MOST_SUBMITTED = 2000


def check_workers(workers: int | None, scheduler: str | None) -> None:
    """Raise InputError unless these name one place to work."""
    if workers is not None and (not is_whole_in(workers, 1, sys.maxsize) or scheduler):
        raise InputError("Give either a number of workers, at least 1, or a scheduler.")


@contextlib.contextmanager
def working(
    work: Work,
    tasks: Sequence[Any],
    workers: int | None,
    scheduler: str | None,
    cancel: Callable[[], bool] | None,
) -> Iterator[Iterator[tuple[int, Record]]]:
    """Start the workers. The block gets each task's index and record as it ends, until `cancel` says True."""
    parcel = Parcel(pickle.dumps(work, protocol=5))  # which keeps read-only arrays so, as kernels expect
    count = min(workers or cores(), len(tasks))
    with _cluster(parcel, tasks, scheduler) if scheduler else _local(parcel, tasks, count) as ended:

        def records() -> Iterator[tuple[int, Record]]:
            left = len(tasks)
            while left and not (cancel and cancel()):
                left -= len(batch := ended())
                yield from batch

        yield records()


class Parcel:
    """Work that travels as bytes, and is unpickled once by each process that does it."""

    def __init__(self, pickled: bytes) -> None:
        self.pickled = pickled

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return Parcel, (self.pickled,)

    @functools.cached_property
    def _work(self) -> Any:
        return pickle.loads(self.pickled)

    def do(self, task: Any) -> Record:
        """The task's record. A failure is a record too, so that it harms no other task."""
        try:
            return dict(self._work(task))
        except Exception as error:
            return _failure(error)


def _failure(error: Exception) -> Record:
    return {"error": f"{type(error).__name__}: {error}"}


@contextlib.contextmanager
def _cluster(parcel: Parcel, tasks: Sequence[Any], address: str) -> Iterator[_Ended]:
    """The workers of a Dask scheduler. They need this package too."""
    try:
        import dask.config
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs Dask. Install this package with its extra: [cluster].") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}') from None
    waiting, futures = enumerate(tasks), dict[int, Any]()

    def ended() -> list[tuple[int, Record]]:
        for index, task in itertools.islice(waiting, _MOST_SUBMITTED - len(futures)):
            futures[index] = client.submit(Parcel.do, held, task, pure=False)
        time.sleep(_POLL_SECONDS)
        done = [index for index, future in futures.items() if future.done()]
        return [(each, _record_of(futures.pop(each))) for each in done]

    with client:
        # A task and not scattered data, so that the scheduler can make it again if its holders die.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
            held = client.submit(Parcel, parcel.pickled, pure=False)
        try:
            yield ended
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise StdnError(
                "The connection to the cluster was lost, or it dropped the work. Run it again to go on."
            ) from None


def _record_of(future: Any) -> Record:
    return _failure(future.exception()) if future.status == "error" else dict(future.result())


@contextlib.contextmanager
def _local(parcel: Parcel, tasks: Sequence[Any], count: int) -> Iterator[_Ended]:
    """Processes that end, even in mid-solve, when the block does.

    The standard library's pool would not do: it cannot stop a worker, one crash fails every task, and
    its workers run the main script again, which under Streamlit is a page.
    """
    waiting: queue.SimpleQueue[tuple[int, Any] | None] = queue.SimpleQueue()
    done: queue.SimpleQueue[tuple[int, Record]] = queue.SimpleQueue()
    for item in [*enumerate(tasks), *[None] * count]:
        waiting.put(item)

    def ended() -> list[tuple[int, Record]]:
        try:
            return [done.get(timeout=_POLL_SECONDS)]
        except queue.Empty:
            return []

    pool = [_Worker(parcel, waiting.get, done.put) for _ in range(count)]
    try:
        yield ended
    finally:
        for worker in pool:
            worker.kill()
        for worker in pool:
            worker.join()


class _Worker(threading.Thread):
    """Hands tasks to a process of its own, which it replaces if it dies."""

    def __init__(
        self,
        parcel: Parcel,
        take: Callable[[], tuple[int, Any] | None],
        give: Callable[[tuple[int, Record]], None],
    ) -> None:
        super().__init__(name="batch", daemon=True)
        self._parcel, self._take, self._give = parcel, take, give
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._killed = False
        self.start()

    def run(self) -> None:
        while not self._killed and (item := self._take()):
            try:
                record = self._ask(item[1])
            except Exception as error:
                record = _failure(error)
            self._give((item[0], record))
        self._end_process()

    def kill(self) -> None:
        with self._lock:
            self._killed = True
            if process := self._process:
                process.kill()

    def _ask(self, task: Any) -> Record:
        with self._lock:
            if self._killed:
                return {}
            messages = [task] if self._process else [self._parcel, task]
            process = self._process = self._process or _start_process()
        assert process.stdin
        assert process.stdout
        try:
            for message in messages:
                pickle.dump(message, process.stdin)
            process.stdin.flush()
            return dict(pickle.load(process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(5)
            self._end_process()
            return {
                "error": f"Its process ended with code {process.returncode}. It may have run out of memory."
            }

    def _end_process(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:  # closes its pipes, and waits
                self._process.kill()
            self._process = None


def _start_process() -> subprocess.Popen[bytes]:
    search_path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        WORKER_COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
        start_new_session=True,  # Ctrl+C is for the parent, which then ends its workers
    )
