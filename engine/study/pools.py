"""Where instances are solved: in processes on this machine, or on a Dask cluster."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from pathlib import Path

from engine.errors import InputError
from engine.study.instance import Instance, Record, measure

Submit = Callable[[Instance, float], Future[Record]]
_Tasks = queue.SimpleQueue[tuple[Future[Record], Instance, float] | None]

WORKER_COMMAND = (sys.executable, "-P", "-m", "engine.study.worker")
_CONNECT_SECONDS = 10


@contextlib.contextmanager
def local_pool(workers: int) -> Iterator[Submit]:
    """Processes that end, even in mid-solve, when the block does.

    The standard library's pool would not do: it cannot stop a worker, one crash fails every task, and
    its workers run the main script again, which under Streamlit is a page.
    """
    tasks: _Tasks = queue.SimpleQueue()
    pool = [_Worker(tasks) for _ in range(workers)]

    def submit(instance: Instance, time_limit: float) -> Future[Record]:
        future: Future[Record] = Future()
        tasks.put((future, instance, time_limit))
        return future

    try:
        yield submit
    finally:
        for worker in pool:
            worker.kill()
            tasks.put(None)
        for worker in pool:
            worker.join()


@contextlib.contextmanager
def cluster_pool(address: str) -> Iterator[Submit]:
    """The workers of a Dask scheduler. They need this package too."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs Dask. Install this package with its extra: [cluster].") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}') from None
    with client:
        yield lambda instance, time_limit: client.submit(measure, instance, time_limit, pure=False)


class _Worker(threading.Thread):
    """Hands tasks to a process of its own, which it replaces if it dies."""

    def __init__(self, tasks: _Tasks) -> None:
        super().__init__(name="study", daemon=True)
        self._tasks = tasks
        self._process: subprocess.Popen[str] | None = None
        self._lock = threading.Lock()
        self._killed = False
        self.start()

    def run(self) -> None:
        while (task := self._tasks.get()) and not self._killed:
            future, instance, time_limit = task
            try:
                future.set_result(self._measure(instance, time_limit))
            except Exception as error:
                future.set_exception(error)
        self._end_process()

    def kill(self) -> None:
        with self._lock:
            self._killed = True
            if process := self._process:
                process.kill()

    def _measure(self, instance: Instance, time_limit: float) -> Record:
        with self._lock:
            if self._killed:
                return {}
            process = self._process = self._process or _start_process()
        with contextlib.suppress(OSError):
            print(json.dumps([instance, time_limit]), file=process.stdin, flush=True)
        if process.stdout and (answer := process.stdout.readline()):
            return dict(json.loads(answer))
        code = process.wait()
        self._end_process()
        return {"error": f"Its process ended with code {code}. It may have run out of memory."}

    def _end_process(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:  # closes its pipes, and waits
                self._process.kill()
            self._process = None


def _start_process() -> subprocess.Popen[str]:
    search_path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        WORKER_COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
        start_new_session=True,  # Ctrl-C is for the study, which then ends its workers
    )
