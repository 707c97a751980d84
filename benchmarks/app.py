"""Times the app in a real browser: `python -m benchmarks.app`, from the root of a checkout.

A response is timed inside the page, from the release of the mouse button to the first frame after
the result was drawn. It needs what the browser tests need, and an otherwise idle machine.
"""

import contextlib
import itertools
import re
import statistics
from collections.abc import Callable, Iterator, Sequence

import click
from playwright.sync_api import Browser, sync_playwright

import engine
from benchmarks.measuring import heading, once, row
from tests.browser.conftest import QUIET, App, find_browser, running_server

PATIENCE_MS = 120_000
ENDLESS = "/explore?sample=grid-10x10&routing=adaptive&epsilon=0"
EXACT = "document.querySelector('.st-key-status-main').innerText.startsWith('Exact')"
CAUGHT_UP = """document.querySelector('[data-test-script-state=notRunning]')
    && !document.querySelector('.stdn-chart[aria-busy=true], [data-stage=busy]')"""
POINTS = """document.querySelector('[data-chart=front] .js-plotly-plot')._fullData
    .filter((trace) => trace.meta === 'point').map((trace) => [[...trace.x], [...trace.y]])"""
STOPWATCH = """(conditions) => {
    const lap = (holds) => new Promise((resolve) => document.addEventListener("pointerup", (event) => {
        const look = () => holds()
            ? setTimeout(() => resolve((performance.now() - event.timeStamp) / 1000))
            : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
    window.laps = Promise.all(conditions.map((condition) => lap(new Function(`return ${condition}`))));
}"""
REDRAWS = """(plot, count) => new Promise((resolve) => {
    const times = [];
    plot.on("plotly_react", () => times.push(performance.now()) === count && resolve(times));
})"""


@contextlib.contextmanager
def session(browser: Browser, address: str) -> Iterator[App]:
    """A new browser session, with nothing cached."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE_MS)
        yield App(context.new_page(), address)


def laps(app: App, act: Callable[[], object], *conditions: str) -> list[float]:
    """Seconds from the click in `act` until each of these JavaScript conditions holds on screen."""
    app.page.evaluate(STOPWATCH, conditions)
    act()
    return [float(seconds) for seconds in app.page.evaluate("window.laps")]


def timed(app: App, act: Callable[[], object], condition: str) -> float:
    """The same for one condition."""
    return laps(app, act, condition)[0]


def shows(chart: str, selector: str, words: str) -> str:
    """The condition that a part of a chart reads so."""
    return f"document.querySelector('[data-chart={chart}] {selector}')?.textContent === {words!r}"


def criterion_changes(app: App) -> list[list[float]]:
    """Pick three other first criteria. Each gives the seconds to its front, and to all the page."""
    seconds = []
    for label, unit in (
        ("Expected travel time (MET)", ", min"),
        ("Worst-case travel time (MMT)", ", min"),
        ("Worst-case c1 (MMC)", ""),
    ):
        app.widget("criterion-1").get_by_role("combobox").click()
        option = app.page.get_by_role("option", name=label, exact=True)
        drawn = f"{shows('front', '.xtitle', label + unit)} && {EXACT}"
        address = app.page.evaluate("(window.first = null, location.search)")
        page = f"{drawn} && location.search !== {address!r} && {CAUGHT_UP}"
        seconds.append(laps(app, option.click, f"{drawn} && (window.first = {POINTS})", page))
        assert app.idle().page.evaluate(POINTS) == app.page.evaluate("window.first"), "It was another front."
    return seconds


def redraws(app: App, count: int) -> list[float]:
    """The gaps between the pictures of a front that is growing."""
    drawn = app.plot("front").evaluate(REDRAWS, count + 1)
    return [(later - earlier) / 1000 for earlier, later in itertools.pairwise(drawn)]


def stops(app: App, repeats: int) -> list[float]:
    """Stop a solve that would not end, and start it again."""
    stopped = "document.querySelector('.st-key-again-main') !== null"
    seconds = []
    for turn in range(repeats):
        if turn:
            app.idle().widget("again-main").get_by_role("button").click()
        app.widget("status-main").get_by_text(re.compile(r"Solving, ([3-9]|\d\d+) s")).wait_for()
        seconds.append(timed(app, app.widget("stop-main").get_by_role("button").click, stopped))
    return seconds


def show(what: str, seconds: Sequence[float]) -> None:
    """Print one row."""
    row(what, statistics.median(seconds), max(seconds), len(seconds))


def responses(browser: Browser, address: str, repeats: int) -> None:
    """Time what a user does that needs the server."""
    with session(browser, address) as app:
        app.open("/explore?sample=grid-10x10")
        show("10×10: a changed criterion's front", [front for front, _ in criterion_changes(app)])
        app.page.goto(address + ENDLESS)
        show("Long solve: between redraws of its front", redraws(app, 4))
        with session(browser, address) as other:
            other.open("/explore?sample=grid-10x10")
            fronts = [front for front, _ in criterion_changes(other)]
            show("Long solve: a second session's changed criterion", fronts)
        show("Long solve: Stop", stops(app, max(repeats // 2, 1)))


@click.command()
@click.option("--repeats", default=8, show_default=True, help="Clicks for each figure.")
def main(repeats: int) -> None:
    """Time the app in a browser, and print a Markdown table."""
    heading("The app", ["work", "median, s", "most, s", "runs"])
    grids = (engine.GridSpec(20, 20, seed=seed) for seed in range(3))
    show("Generating a 20×20 grid", [once(lambda grid=grid: engine.generate(grid))[0] for grid in grids])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        with running_server() as address:
            responses(browser, address, repeats)


if __name__ == "__main__":
    main()
