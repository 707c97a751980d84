"""Times a city's map in a real browser: `python -m benchmarks.city_map`, from the root of a checkout.

It uses generated street networks, or the files that are named. A page is timed from the click on its link to
the frame after its streets were painted, on the server's first visit to it. A drag is timed from each move of
the mouse to the frame after the one that shows it. On release the streets are painted anew.
"""

import re
import statistics
import tempfile
from pathlib import Path

import click
from playwright.sync_api import Browser, sync_playwright

from benchmarks.app import session, timed
from benchmarks.measuring import heading, row
from benchmarks.streets import write_streets
from tests.browser.conftest import PROCESSES, QUIET, App, find_browser, running_server

SIZES = (5_000, 30_000, 75_000, 300_000)
MOVES = 40
NEXT_MOVE = """() => { window.lap = new Promise((resolve) => addEventListener("mousemove", ({ timeStamp }) =>
    requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now() - timeStamp))),
    { once: true, capture: true })); }"""


def painted(chart: str) -> str:
    """The condition that a map's streets are painted for where its axes are."""
    return f"document.querySelector('[data-chart={chart}] canvas')?.style.transform === ''"


def open_page(app: App, title: str, chart: str) -> float:
    """Seconds from the click on a page's link until its map shows."""
    link = app.page.get_by_test_id("stTopNavLink").filter(has_text=title).first
    seconds = timed(app, link.click, painted(chart))
    app.idle()
    return seconds


def drag(app: App, chart: str) -> tuple[float, float, float]:
    """The median and the 95th percentile of a move in a drag, and the time to paint after it, in ms."""
    box, mouse = app.page.locator(f"[data-chart={chart}]").bounding_box(), app.page.mouse
    x, y, laps = box["x"] + box["width"] / 3, box["y"] + box["height"] / 2, []
    mouse.move(x, y)
    mouse.down()
    for move in range(1, MOVES + 1):
        app.page.evaluate(NEXT_MOVE)
        mouse.move(x + 4 * move, y + move)
        laps.append(app.page.evaluate("window.lap"))
    repaint = timed(app, mouse.up, painted(chart))
    return statistics.median(laps), sorted(laps)[int(0.95 * MOVES)], 1000 * repaint


def server_peak(address: str) -> float:
    """The most megabytes that the server has held. NaN except on Linux."""
    status = Path(f"/proc/{PROCESSES[address].pid}/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else float("nan")


def measure(browser: Browser, path: Path) -> None:
    """Print a row for each of the two pages, on a server that is started on this file."""
    with running_server(path) as address, session(browser, address) as app:
        app.open("/?time_limit=5")
        for title, chart in (("Network", "network-map"), ("Explore", "map")):
            seconds = open_page(app, title, chart)
            row(path.name.removesuffix("_net.tntp"), title, seconds, *drag(app, chart), server_peak(address))


@click.command()
@click.argument("files", nargs=-1, type=click.Path(exists=True, path_type=Path))
def main(files: tuple[Path, ...]) -> None:
    """Print a Markdown table."""
    columns = ["map drawn, s", "drag: median, ms", "95th percentile, ms", "after release, ms", "server, MB"]
    heading("A city's map", ["network", "page", *columns])
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        for path in files or (write_streets(Path(folder), arcs) for arcs in SIZES):
            measure(browser, path)


if __name__ == "__main__":
    main()
