"""The kernel cache is keyed on all that kernels depend on, and clears out old folders."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import engine
from engine.jit import cache

PACKAGE = Path(engine.__file__).parent


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(PACKAGE, tmp_path / "engine", ignore=shutil.ignore_patterns("__pycache__"))


def file_with(package, words):
    [path] = (path for path in package.rglob("*.py") if words in path.read_text(encoding="utf-8"))
    return path


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@pytest.mark.parametrize("words", ["\nWIDTH = ", "\nTOLERANCE = ", "\nLEAST_MASS = ", '"fastmath"'])
def test_an_edit_to_what_kernels_freeze_changes_the_key(package, words):
    assert cache.source_key(package) == cache.source_key(PACKAGE)
    edit(file_with(package, words), words, words + " ")
    assert cache.source_key(package) != cache.source_key(PACKAGE)


def test_an_edit_that_no_kernel_can_see_keeps_the_key(package):
    edit(package / "study" / "paper.py", "\n\n", "\n\n\n")
    assert cache.source_key(package) == cache.source_key(PACKAGE)


def test_a_warm_cache_sees_a_constant_that_changed_two_imports_away(package, tmp_path):
    (package / "far.py").write_text("SIZE = 8\n")
    (package / "near.py").write_text("import engine.far\nSIZE = engine.far.SIZE\n")
    (package / "probe.py").write_text(
        "from engine import near\nfrom engine.jit.decorators import kernel\n"
        "@kernel\ndef size():\n    return near.SIZE\n"
    )

    def size():
        command = [sys.executable, "-B", "-c", "from engine.probe import size; print(size())"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return int(subprocess.check_output(command, cwd=tmp_path, env=environment))

    assert size() == 8
    assert list((tmp_path / "cache").rglob("probe.size*.nbc"))
    edit(package / "far.py", "8", "4")
    assert size() == 4


def test_only_the_folders_used_last_are_kept(tmp_path):
    names = [f"kernels-{age:016x}" for age in range(7)]
    for age, name in enumerate([*names, "kernels-of-another-program"]):
        (tmp_path / name).mkdir()
        (tmp_path / name / "code.nbc").touch()
        os.utime(tmp_path / name, (1e9 - age, 1e9 - age))
    cache.remove_old_folders(tmp_path / names[6])
    assert sorted(os.listdir(tmp_path)) == [*names[:3], names[6], "kernels-of-another-program"]  # noqa: PTH208
