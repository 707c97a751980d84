"""Fixtures that drive the real app in Chromium: `app` is a new browser session on one shared server."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 90_000
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PROCESSES = {}
"""A server's address → its process."""

IS_IDLE = """() => {
    const idle = document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
        && document.querySelector('[data-testid=stMain] [data-testid=stElementContainer]')
        && !document.querySelector(`[data-stale=true], .stdn-chart[aria-busy=true], [data-testid=stSkeleton],
            [class*=st-key-stop-], .st-key-compiling,
            [data-stage=busy], [data-fetching], .lesson-bar[aria-busy=true],
            [data-testid^=stBidiComponent]:not(:has(.stdn-chart, .stdn-board, .lesson-bar, .lesson-form),
                .st-key-shell *, .st-key-live-scene *, .st-key-ahead *)`);
    window.idleSince = idle ? window.idleSince ?? performance.now() : null;
    return idle && performance.now() - window.idleSince > 250;
}"""
FIND_MARKER = """(plot, [kind, id]) => {
    for (const trace of plot._fullData.filter((trace) => trace.meta === kind)) {
        const at = Array.from(trace.customdata).indexOf(id);
        if (at < 0) continue;
        const box = plot.getBoundingClientRect();
        const axis = (name) => plot._fullLayout[name[0] + "axis" + name.slice(1)];
        const [x, y] = [axis(trace.xaxis), axis(trace.yaxis)];
        return [box.left + x._offset + x.d2p(trace.x[at]), box.top + y._offset + y.d2p(trace.y[at])];
    }
}"""
READ_TRACES = """(plot) => plot._fullData.map((trace) => ({
    name: trace.name, kind: trace.meta ?? null, colour: trace.line?.color ?? null,
    ...Object.fromEntries(['x', 'y', 'customdata', 'text', 'hovertext'].map((key) => [
        key, Array.from(trace[key] ?? [], (value) => Number.isNaN(value) ? null : value)])),
}))"""


class App:
    """One browser session. `page` is Playwright's page, and `requests` every address that it asked for."""

    def __init__(self, page, address):
        self.page, self.address, self.requests = page, address, []
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("websocket", lambda websocket: self.requests.append(websocket.url))

    def open(self, path="/"):
        """Load an address, which starts a new session, and wait for the page."""
        self.page.goto(self.address + path)
        return self.idle()

    def go_to(self, title):
        """Change page through the navigation, which keeps the session."""
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        return self.idle()

    def idle(self):
        """Wait until nothing runs, solves or draws, and check that no traceback shows."""
        self.page.evaluate("window.idleSince = null")
        self.page.wait_for_function(IS_IDLE, polling=30)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        return self

    def widget(self, key):
        return self.page.locator(f".st-key-{key}")

    def select(self, key, option):
        """Pick an option of the select box with this key."""
        self.widget(key).get_by_role("combobox").click()
        self.widget(key).get_by_role("combobox").fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.idle()

    def press(self, name):
        """Click the button, tab or segment with this label."""
        roles = [self.page.get_by_role(role, name=name) for role in ("button", "radio", "tab")]
        roles[0].or_(roles[1]).or_(roles[2]).first.click()
        return self.idle()

    def plot(self, chart):
        return self.page.locator(f'[data-chart="{chart}"] .js-plotly-plot')

    def traces(self, chart):
        """What the chart with this key shows: a dict for each trace."""
        return self.plot(chart).evaluate(READ_TRACES)

    def marks(self, chart):
        """What the live scene draws over the chart with this key: a dict for each trace."""
        return self.page.locator(f'[data-chart="{chart}"]').evaluate("frame => frame.chart.overlay.traces")

    def slot(self, name):
        """The element that shows the live scene's text of this name."""
        return self.page.locator(f'[data-text="{name}"]')

    def place(self, chart, x, y):
        """Where a point of a live chart's axes is on the screen."""
        frame = self.page.locator(f'[data-chart="{chart}"]')
        box, (left, top) = (
            frame.bounding_box(),
            frame.evaluate("(f, at) => f.chart.overlay.place(...at)", [x, y]),
        )
        return box["x"] + left, box["y"] + top

    def click_marker(self, chart, kind, id_, beside=0):
        """Click, with the real mouse, the marker with this `meta` and `customdata`, `beside` pixels off."""
        self.plot(chart).scroll_into_view_if_needed()
        place = self.plot(chart).evaluate(FIND_MARKER, [kind, id_])
        assert place, f"The chart {chart} has no {kind} {id_}."
        place[0] += beside
        self.page.mouse.move(place[0] + 1, place[1])
        self.page.mouse.move(*place)
        pointing = f'[data-chart="{chart}"]:is(.stdn-pointing, [data-cursor=point])'
        expect(self.page.locator(pointing)).to_be_attached()
        self.page.mouse.click(*place)
        return self.idle()

    def drag(self, chart, start, end):
        """Drag with the real mouse between two points of a live chart's axes, and keep the button down."""
        self.page.mouse.move(*self.place(chart, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.place(chart, *end), steps=4)

    @contextlib.contextmanager
    def server_paused(self):
        if not hasattr(signal, "SIGSTOP"):
            pytest.skip("This system cannot pause a process.")
        PROCESSES[self.address].send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            PROCESSES[self.address].send_signal(signal.SIGCONT)

    def download(self, button):
        """Click a locator, and return the path of the file that it downloads."""
        with self.page.expect_download() as download:
            button.click()
        return download.value.path()

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()


def find_browser():
    return os.environ.get("STDN_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)


@contextlib.contextmanager
def running_server(*arguments, cwd=ROOT, env=None):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "explorer", *map(str, arguments), "--port", str(port), "--no-browser"]
    with subprocess.Popen(command, cwd=cwd, env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "runs at" in process.stdout.readline(), "The server did not start."
            PROCESSES[f"http://127.0.0.1:{port}"] = process
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


@pytest.fixture(scope="session")
def browser():
    path = find_browser()
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Browser tests need Chromium or Chrome. Install one (`apt install chromium`, say) "
            "and put it on PATH, or set STDN_BROWSER to its path."
        )
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def server(browser):
    with running_server() as address:
        yield address


@pytest.fixture
def new_app(browser, server):
    """Makes browser sessions: on the shared server, or on a fresh one started as `stdn *launch`."""
    with contextlib.ExitStack() as stack:

        def make(launch=None, **options):
            address = server if launch is None else stack.enter_context(running_server(*launch))
            context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
            stack.callback(context.close)
            context.set_default_timeout(PATIENCE_MS)
            return App(context.new_page(), address)

        yield make


@pytest.fixture
def app(new_app):
    return new_app()
