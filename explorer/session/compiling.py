"""Getting the solver ready, so that a first launch answers long before all of it is compiled.

The two-phase method compiles in half the time of the default search, and gives the same front. So it comes
first, and stands in on small networks. Another process compiles the rest, which leaves this one free.
"""

import functools
import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import engine
from engine import Criterion, Front, Network
from engine.jit.cache import kernel_folder
from explorer.session.solve_settings import Settings
from sample_networks import SAMPLES

_STAND_IN_ARCS, _STAND_IN_SECONDS = 400, 2.0
_WARM_UP = """
import os, threading
import engine
# The pipe closes when the app ends, in whatever way.
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
engine.warm_up()
"""
_lock = threading.Lock()
_two_phase_is_ready, _all_is_ready = threading.Event(), threading.Event()


def is_done() -> bool:
    """Whether all of the solver is compiled. The first call starts on that in the background."""
    with _lock:
        _start()
    return _all_is_ready.is_set()


def can_answer() -> bool:
    """Whether `solve` gives a small network's fixed routes at once."""
    return is_done() or _two_phase_is_ready.is_set()


def solve(network: Network, settings: Settings, **hooks: Any) -> Front:
    """`settings.solve`, but by the two-phase method while that is the quicker way to an exact front."""
    is_plain = (settings.routing, settings.waiting, settings.method) == ("a-priori", "off", "auto")
    is_served = is_plain and all(Criterion.parse(each).level is None for each in settings.criteria)
    if not is_done() and is_served and network.arc_count <= _STAND_IN_ARCS and not network.by_period:
        stand_in = replace(settings, method="two-phase", epsilon=0, time_limit=_STAND_IN_SECONDS)
        if (front := stand_in.solve(network, cancel=hooks.get("cancel"))).exact:
            return front
    return settings.solve(network, **hooks)


@functools.cache
def _start() -> None:
    folder = kernel_folder()
    mark = Path(folder, "complete") if folder else None
    if mark and mark.exists():
        _all_is_ready.set()  # A solve loads the kernels that it needs.
    threading.Thread(target=_prepare, args=(mark,), name="compiler", daemon=True).start()


def _prepare(mark: Path | None) -> None:
    example = SAMPLES["running-example"].load()
    if _all_is_ready.is_set():
        engine.solve(example)
        return
    try:
        engine.solve(example, method="two-phase")
        _two_phase_is_ready.set()
        if mark and _compiled_elsewhere():
            mark.touch()
        else:
            engine.warm_up()
    finally:
        _all_is_ready.set()


def _compiled_elsewhere() -> bool:
    """Have another process fill the kernels' folder. Returns whether it did."""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-P", "-c", _WARM_UP]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
    ) as process:
        return process.wait() == 0
