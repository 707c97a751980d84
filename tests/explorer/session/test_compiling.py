import subprocess
import sys
from dataclasses import replace

import pytest

from explorer.session import compiling
from explorer.session.sample_views import sample_view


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


def test_the_first_answer_loads_no_library_that_only_files_need():
    script = (
        "import sys, explorer.app.shell, explorer.pages.explore.choice_bar, explorer.pages.example.steps;"
        "print(*{'osmium', 'pyogrio', 'rasterio', 'openpyxl', 'distributed'} & set(sys.modules))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert loaded.stdout.split() == []
