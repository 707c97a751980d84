"""Times the live charts in a real browser: `python -m benchmarks.live`, from the root of a checkout.

A response is timed inside the page. It runs from the input event to the start of the frame after the one
that shows it, so it includes painting. Only events that change a map count. The server is paused meanwhile.
"""

import re
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

import engine
from benchmarks.app import session
from benchmarks.measuring import heading, row
from tests.browser.conftest import QUIET, App, find_browser, running_server

EVENTS = 60
STOPWATCH = """() => {
    let input;
    for (const type of ["pointermove", "keydown"]) addEventListener(type, (event) => (input = event), true);
    const changed = new MutationObserver(() => {
        const start = input.timeStamp;
        window.lap = new Promise((resolve) => requestAnimationFrame(() =>
            requestAnimationFrame(() => resolve(performance.now() - start))));
    });
    const maps = "[data-chart=map], [data-chart=restricted], [data-chart=free]";
    for (const map of document.querySelectorAll(maps))
        changed.observe(map.querySelector(".stdn-overlay"), { childList: true, subtree: true });
}"""
NEXT_LAP = "async () => { const lap = await window.lap; window.lap = null; return lap; }"


def many_points(path: Path) -> Path:
    """Save ten forks in a row, whose 1,024 paths are all efficient."""
    builder = engine.NetworkBuilder(["c1", "c2"])
    for fork in range(10):
        for name, costs in (("north", (2**fork, 0)), ("south", (0, 2.1**fork))):
            builder.leg(str(fork), str(fork + 1), range(fork, 2 * fork + 1), {1: 1, 2: 1}, costs, name=name)
    engine.save(builder.build(origin="0", destination="10"), path)
    return path


def show(app: App, case: str, action: str, act: Callable[[int], object]) -> None:
    """Do something again and again, and print a row on how long the maps took to follow."""
    laps = []
    app.page.evaluate(NEXT_LAP)
    for turn in range(EVENTS):
        act(turn)
        laps.append(app.page.evaluate(NEXT_LAP))
    times = sorted(filter(None, laps))
    row(case, action, round(statistics.median(times)), round(times[int(0.95 * len(times))]), len(times))


def measure(app: App, name: str, chart: str) -> None:
    """Point along the front, drag the budget across it, and walk with the keys. The budget is on x."""
    mouse, traces = app.page.mouse, app.traces(chart)
    points = sorted(
        place
        for trace in traces
        if trace["kind"] == "point" or trace["name"] in ("A priori", "Time-adaptive")
        for place in zip(trace["x"], trace["y"], strict=True)
        if place[0] is not None
    )
    spots = [app.place(chart, *points[turn * len(points) // EVENTS]) for turn in range(EVENTS)]
    line = next(mark for mark in app.marks(chart) if mark["mode"] == "lines" and len(mark["x"]) == 2)
    grip, case = app.place(chart, line["x"][0], 1e300), f"{name}, {len(points):,} points"
    app.page.evaluate(STOPWATCH)
    with app.server_paused():
        show(app, case, "pointing", lambda turn: mouse.move(*spots[turn]))
        mouse.move(*grip)
        mouse.down()
        show(app, case, "dragging the budget", lambda turn: mouse.move(spots[turn][0], grip[1]))
        mouse.up()
        show(app, case, "arrow keys", lambda _: app.page.keyboard.press("ArrowLeft"))


def trade_off(app: App, name: str) -> None:
    """Drag the trade-off's slider from end to end."""
    box, mouse = app.page.get_by_role("slider", name="Trade-off").bounding_box(), app.page.mouse
    middle, points = box["y"] + box["height"] / 2, re.findall(r"of ([\d,]+):", app.text)[0]
    mouse.move(box["x"] + box["width"] / 2, middle)
    app.page.evaluate(STOPWATCH)
    with app.server_paused():
        mouse.down()
        case = f"{name}, {points} points"
        show(
            app,
            case,
            "dragging the trade-off",
            lambda turn: mouse.move(box["x"] + box["width"] * turn / EVENTS, middle),
        )
        mouse.up()


def main() -> None:
    """Print a Markdown table."""
    heading("Live charts", ["page", "action", "median, ms", "95th percentile, ms", "events"])
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        forks = many_points(Path(folder) / "forks.json")
        with running_server(forks) as address, session(browser, address) as app:
            budget = "choose=budget&limit=0"
            measure(app.open(f"/explore?first=MEC:c1&{budget}"), "Explore, ten forks", "front")
            measure(app.open(f"/explore?grid=30x30&{budget}"), "Explore, 30×30", "front")
            trade_off(app.idle().press("Trade-off"), "Explore, 30×30")
            measure(app.open("/compare?grid=30x30&time_limit=20"), "Compare, 30×30", "fronts")


if __name__ == "__main__":
    main()
