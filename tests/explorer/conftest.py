"""`open_page` runs the whole app without a browser, in Streamlit's `AppTest`."""

import json
import sys
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from explorer.session import compiling, launch
from explorer.session.user_session import Session
from explorer.ui import solve_status

SCRIPT = Path(__file__).parents[2] / "explorer" / "app" / "streamlit_app.py"
PATIENCE = 300
_runtimes = []


class Page:
    """One session of the app. `app` is the `AppTest`, for whatever the methods here do not cover."""

    def __init__(self, app):
        self.app = app

    def run(self):
        """Run the script until its solves have ended, and check that no traceback shows."""
        self.app.run()
        assert [error.value for error in self.app.exception] == []
        return self

    def go_to(self, name):
        self.app.switch_page(f"../pages/{name}/page.py")
        return self.run()

    def widget(self, key):
        return next(each for each in self.app.main if getattr(each, "key", None) == key)

    def set(self, key, value):
        """Give the widget with this key a value; for a choice, that is the option and not its label."""
        self.widget(key).set_value(value)
        return self.run()

    def press(self, label):
        next(button for button in self.app.button if button.label == label).click()
        return self.run()

    def component(self, key):
        """The data that the browser gets for the component with this key."""
        return json.loads(self.widget(key).proto.json)

    def traces(self, chart):
        """The traces of the chart with this key, as Plotly's JSON."""
        return json.loads(self.component(chart)["figure"])["data"]

    @property
    def slots(self):
        """The texts that the page's live scene starts on, by slot."""
        sent = [json.loads(each.proto.json) for each in self.app.main if each.type == "bidi_component"]
        layers = {data["digest"]: json.loads(data["json"]) for data in sent if "digest" in data}
        scene = next((data for data in sent if "shown" in data), {"layers": {}, "shown": []})
        shown = {}

        def show(name, index):
            if layer := layers.get(scene["layers"].get(name)):
                shown[name] = layer["empty"] if index is None else layer["options"][index]
                for pick in shown[name].get("picks", {}).items():
                    show(*pick)

        for pick in scene["shown"]:
            show(*pick)
        return {
            slot: words
            for name in scene["layers"]
            for slot, words in shown.get(name, {}).get("texts", {}).items()
        }

    @property
    def session(self):
        return self.app.session_state[f"{Session.__module__}.Session"]

    @property
    def warnings(self):
        return [plain(warning.value) for warning in self.app.warning]

    @property
    def text(self):
        """All Markdown, captions, messages and live texts, without their escapes."""
        kinds = ("markdown", "caption", "subheader", "info", "success", "warning", "error")
        return "\n".join(
            [*(plain(each.value) for each in self.app.main if each.type in kinds), *self.slots.values()]
        )


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


@pytest.fixture
def open_page(monkeypatch):
    """Opens an address such as "/explore?sample=town". A `view` stands for a file named at launch."""
    get_runtime = st.runtime.get_instance

    def remembered_runtime():
        # Each run has a runtime of its own. Components tell runtimes apart by id, so none may be freed.
        _runtimes.append(get_runtime())
        return _runtimes[-1]

    # Streamlit leaves its script as the main module, which a process spawned by a later test would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(st.runtime, "get_instance", remembered_runtime)
    monkeypatch.setattr(solve_status, "PATIENCE", PATIENCE)
    monkeypatch.setattr(compiling, "is_done", lambda: True)

    def open_(address="/", view=None):
        monkeypatch.setattr(launch, "_opened", [view] if view else [])
        parts, app = urlsplit(address), AppTest.from_file(SCRIPT, default_timeout=PATIENCE)
        app.query_params.update(parse_qs(parts.query))
        page = Page(app).run()
        return page.go_to(parts.path.strip("/")) if parts.path.strip("/") else page

    return open_
