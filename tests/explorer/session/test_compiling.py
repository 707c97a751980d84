import subprocess
import sys
from dataclasses import replace

import pytest

import engine
from explorer.session import compiling
from explorer.session.sample_views import sample_view
from tests.explorer.conftest import SCRIPT


@pytest.mark.parametrize(
    ("changes", "method"),
    [
        ({}, "two-phase"),
        ({"criteria": ("MMT", "MMC:exposure")}, "two-phase"),
        ({"criteria": ("PCT:95", "MEC:exposure")}, None),
        ({"routing": "adaptive", "epsilon": 0.1}, None),
    ],
)
def test_a_first_launch_gives_the_same_fronts_as_later_ones(monkeypatch, changes, method):
    view = sample_view("town")
    settings = replace(view.settings, **changes)
    later = settings.solve(view.network)
    monkeypatch.setattr(compiling, "is_done", lambda: False)
    monkeypatch.setattr(compiling, "_STAND_IN_SECONDS", 300)
    first = compiling.solve(view.network, settings)
    assert first.values == pytest.approx(later.values)
    assert first.method == (method or later.method)
    monkeypatch.setattr(compiling, "is_done", lambda: True)
    assert compiling.solve(view.network, settings).method == later.method


def test_the_first_page_and_the_first_answer_load_nothing_that_they_do_not_need():
    script = """
import sys
from streamlit.testing.v1 import AppTest
from explorer.session import compiling
from explorer.ui import solve_status
compiling.is_done, solve_status.PATIENCE = lambda: True, 300
app = AppTest.from_file(sys.argv[1], default_timeout=300).run()
assert not app.exception and not app.switch_page("../pages/explore/page.py").run().exception and app.table
print(*sys.modules)
"""
    engine.warm_up()  # To compile takes more than to load.
    loaded = set(subprocess.check_output([sys.executable, "-c", script, SCRIPT], text=True).split())
    for_files = {"engine.formats", "osmium", "pyogrio", "pyproj", "rasterio", "openpyxl", "chardet"}
    for_other_work = {"engine.deferred", "networkx", "distributed", "numba.np.linalg", "scipy.linalg"}
    assert "engine.solving" in loaded
    assert loaded & (for_files | for_other_work) == set()
