"""The clock by which a solve's work is measured."""

import sys
import time


def work_seconds() -> float:
    """The processor time of the calling thread, counted from an arbitrary moment.

    Windows counts that in ticks of about 16 ms, which is longer than many solves. There it is the wall time.
    """
    return time.perf_counter() if sys.platform == "win32" else time.thread_time()
