"""A worker process: one instance in and one record out, each as a line of JSON."""

import json
import os
import sys
import threading

from engine.solving import warm_up
from engine.study.instance import Instance, measure


def _answer(line: str) -> None:
    instance, time_limit = json.loads(line)
    print(json.dumps(measure(Instance(*instance), time_limit), default=float), flush=True)


if __name__ == "__main__":
    # On Windows, a library that is first loaded while another thread reads the pipe can hang.
    warm_up()
    # This thread only listens, so it hears at once when the study is gone, even in mid-solve.
    for request in sys.stdin:
        threading.Thread(target=_answer, args=(request,)).start()
    os._exit(0)
