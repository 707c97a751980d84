"""A worker process. It reads a `Parcel` and then one task after another, and writes each task's record."""

import contextlib
import os
import pickle
import sys
import threading
from typing import Any

from engine.solving import warm_up


def main() -> None:
    """Serve the parent until it closes the pipe."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get between the answers
    # On Windows, a library that is first loaded while another thread reads the pipe can hang.
    warm_up()

    def answer(task: Any) -> None:
        answers.write(pickle.dumps(parcel.do(task)))
        answers.flush()

    # This thread only listens, so it hears at once when the parent is gone, even in mid-solve.
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        parcel = pickle.load(sys.stdin.buffer)
        while True:
            threading.Thread(target=answer, args=(pickle.load(sys.stdin.buffer),)).start()
    os._exit(0)


if __name__ == "__main__":
    main()
