import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    [path] = WheelBuilder(str(ROOT)).build(
        directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"]
    )
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_holds_every_file_of_the_packages_and_the_command(wheel):
    needed = {
        path.relative_to(ROOT).as_posix()
        for package in ("engine", "explorer", "sample_networks")
        for path in (ROOT / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and path.name != ".DS_Store"
    }
    assert "explorer/app/.streamlit/config.toml" in needed
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == needed
    [entry_points] = (name for name in wheel.namelist() if name.endswith("entry_points.txt"))
    assert "stdn = explorer.cli:main" in wheel.read(entry_points).decode()


def test_the_samples_load_from_the_wheel_alone(wheel, tmp_path):
    wheel.extractall(tmp_path)
    script = (
        f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import engine, sample_networks as samples; "
        "loaded = [sample.load() for sample in samples.SAMPLES.values()]; "
        "print(engine.__file__, samples.__file__, len(loaded), sep='\\n')"
    )
    output = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True, check=True)
    *files, count = output.stdout.splitlines()
    assert all(Path(file).is_relative_to(tmp_path) for file in files)
    assert count == "4"
