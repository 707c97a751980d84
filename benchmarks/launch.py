"""Times the app beside another checkout: `python -m benchmarks.launch COMMIT`.

The two take turns, each with a new cache of kernels. It needs Chromium and an idle machine.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from playwright.sync_api import Browser, sync_playwright

from benchmarks.app import criterion_changes, session
from benchmarks.beside import checkout
from benchmarks.measuring import heading, row
from tests.browser.conftest import QUIET, ROOT, find_browser, running_server

Place = dict[str, Any]
"""The `cwd` and `env` under which a checkout runs."""
Runs = list[list[float]]
"""For each run, the seconds to each thing that it waits for."""


def launch(browser: Browser, place: Place) -> Runs:
    """Seconds from the command to the drawn front of the sample, in a browser with nothing cached."""
    start = time.perf_counter()
    with running_server(**place) as address, session(browser, address) as app:
        app.page.goto(f"{address}/explore")
        app.page.wait_for_function("document.querySelector('[data-chart=front] .point')", polling=20)
        return [[time.perf_counter() - start]]


def changes(browser: Browser, place: Place) -> Runs:
    """Seconds from a click on another criterion to its front and to all the page, in two sessions."""
    seconds = []
    with running_server(**place) as address:
        for _ in range(2):
            with session(browser, address) as app:
                seconds += criterion_changes(app.open("/explore?sample=grid-10x10"))
    return seconds


def compile_all(places: list[Place]) -> None:
    """Fill the caches of kernels, side by side."""
    command = [sys.executable, "-c", "import engine; engine.warm_up()"]
    for process in [subprocess.Popen(command, **place) for place in places]:
        process.wait()


@click.command()
@click.argument("other")
@click.option("--repeats", default=3, show_default=True, help="Later launches of each checkout.")
def main(other: str, repeats: int) -> None:
    """Time the app here and in OTHER, which is a commit or a folder with a checkout."""
    with checkout(other) as theirs, tempfile.TemporaryDirectory() as caches, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        places = []
        for name, folder in (("there", theirs), ("here", ROOT)):
            places.append({"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": str(Path(caches, name))}})
            for package in ("engine", "explorer", "sample_networks"):  # An installed one has its bytecode.
                compileall.compile_dir(folder / package, quiet=1)

        def compare(measure: Callable[[Browser, Place], Runs], *names: str, turns: int = 1) -> None:
            runs: tuple[Runs, Runs] = [], []
            for _ in range(turns):
                for own, place in zip(runs, places, strict=True):
                    own += measure(browser, place)
            for at, name in enumerate(names):
                there, here = (statistics.median(run[at] for run in own) for own in runs)
                row(name, there, here, here / there, len(runs[0]))

        heading(f"The app beside {other}", ["work", "there, s", "here, s", "ratio", "runs"])
        compare(launch, "First launch, to a solved sample")
        compile_all(places)
        compare(changes, "10×10: a changed criterion's front", "10×10: all the page after that click")
        compare(launch, "Later launch, to a solved sample", turns=repeats)


if __name__ == "__main__":
    main()
