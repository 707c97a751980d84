"""A run of `solve_many` or `sweep` that goes on while the user is on other pages."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

import pandas as pd

from explorer.session.jobs import Job

Question = TypeVar("Question")


class Batch(Generic[Question]):
    """The latest run, and what it asked. A journal keeps its rows, so a stopped run can go on."""

    def __init__(self) -> None:
        self.asked: Question | None = None
        self.job: Job[pd.DataFrame] | None = None
        self.done = self.done_before = self.total = 0
        self._folder = tempfile.TemporaryDirectory(prefix="stdn-", ignore_cleanup_errors=True)

    def start(self, asked: Question, run: Callable[..., pd.DataFrame]) -> None:
        """Call `run` in the background, with a journal and the hooks. It takes the place of the last run."""
        self.stop()
        self.asked, self.done, self.done_before, self.total = asked, 0, 0, 0
        journal = Path(self._folder.name, "journal")
        self.job = Job(lambda _, stop: run(journal=journal, progress=self._note, cancel=stop))

    def stop(self) -> None:
        """End the run with the rows so far."""
        if self.job:
            self.job.stop()
            self.job.wait(5)

    def forget(self) -> None:
        """End the run, and drop its result."""
        self.stop()
        self.asked = self.job = None

    @property
    def running(self) -> bool:
        """Whether the run is still going on."""
        return self.job is not None and self.job.running

    @property
    def table(self) -> pd.DataFrame | None:
        """The result, once the run has ended."""
        return self.job.result if self.job and not self.job.running else None

    @property
    def is_complete(self) -> bool:
        """Whether nothing is left to try again."""
        return self.table is not None and not self.table["status"].str.match("not run$|failed: ").any()

    def _note(self, done: int, total: int) -> None:
        self.done, self.done_before, self.total = done, self.done_before if self.total else done, total
