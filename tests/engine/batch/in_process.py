"""A stand-in for the pools, for tests of what the tasks do. It saves starting a process."""

import contextlib
import itertools
import pickle

from engine.batch.pools import Parcel


@contextlib.contextmanager
def in_process(work, tasks, workers, scheduler, cancel):
    parcel = Parcel(pickle.dumps(work, protocol=5))
    wanted = itertools.takewhile(lambda _: not (cancel and cancel()), tasks)
    yield enumerate(map(parcel.do, wanted))
