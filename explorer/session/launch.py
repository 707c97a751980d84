"""What all browser sessions of one server share: the compiled solver, and the file named at launch."""

import functools
import threading
import time

import engine
from explorer.session.sample_views import DEFAULT_SAMPLE, sample_view
from explorer.session.upload import Upload
from explorer.session.view import View

_LOADING_SECONDS = 1.0
"""Time enough to load a solver that is already compiled, which should not be taken for compiling."""
_lock = threading.Lock()
_opened: list[View] = []
_files: list[Upload] = []


@functools.cache
def _compiler() -> tuple[threading.Thread, float]:
    thread = threading.Thread(target=engine.warm_up, name="compiler", daemon=True)
    thread.start()
    return thread, time.monotonic()


def prepare_solver() -> bool:
    """Start compiling the solver in the background, once. Returns whether it is ready."""
    with _lock:
        thread, started = _compiler()
    thread.join(max(started + _LOADING_SECONDS - time.monotonic(), 0))
    return not thread.is_alive()


def start_on(opened: View | Upload) -> None:
    """Make every new session start on this view, or on the question that these files have raised."""
    _opened[:], _files[:] = ([opened], []) if isinstance(opened, View) else ([], [opened])


def unread_files() -> Upload | None:
    """The files named at launch, if they wait for an answer."""
    return _files[0] if _files else None


def first_view() -> View:
    """What a new session shows: the file named at launch, or else a sample."""
    return _opened[0] if _opened else sample_view(DEFAULT_SAMPLE)


def opened_network() -> engine.Network | None:
    """The network of the file named at launch, if there was one."""
    return _opened[0].network if _opened else None
