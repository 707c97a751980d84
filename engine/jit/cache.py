"""The folder where the kernels' machine code is kept.

A kernel freezes the helpers and constants that it uses, but Numba notices an edit to the kernel's own
file only. So the folder is named after all the source that a kernel can see, and any edit to that
source starts a new folder.
"""

import contextlib
import functools
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numba
import numpy as np
import platformdirs

_PACKAGE = Path(__file__).parents[1]
# Patterns, because parsing the files would add a fifth of a second to every start.
_DECORATOR = re.compile(rb"\n *@(?:kernel|inline)")
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_FOLDERS_KEPT = 4
"""A few installations can share the cache, and none has to compile again."""


@functools.cache
def kernel_folder() -> str | None:
    """A writable folder for this version of the kernels, or None if there is none."""
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("stdn-explorer")
    folder = Path(base) / f"kernels-{source_key(_PACKAGE)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # This also marks the folder as used just now.
        tempfile.NamedTemporaryFile(dir=folder).close()
    except OSError:
        return None
    remove_old_folders(folder)
    return str(folder)


def source_key(package: Path) -> str:
    """A hash of all that the machine code depends on, apart from the processor, which Numba checks."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(kernel_sources(package)):
        digest.update(path.relative_to(package).as_posix().encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def kernel_sources(package: Path) -> set[Path]:
    """The package's files that hold a kernel, and those that they import, however indirectly."""
    pending = [path for path in package.rglob("*.py") if _DECORATOR.search(path.read_bytes())]
    found = set(pending)
    while pending:
        new = set(_imported_files(pending.pop(), package)) - found
        found |= new
        pending += new
    return found


def remove_old_folders(current: Path) -> None:
    """Delete the kernel folders beside this one, but for those that were used last."""
    with contextlib.suppress(OSError):  # another process may be clearing them too
        others = [folder for folder in current.parent.glob("kernels-" + "[0-9a-f]" * 16) if folder != current]
        others.sort(key=lambda folder: folder.stat().st_mtime, reverse=True)
        for folder in others[_FOLDERS_KEPT - 1 :]:
            shutil.rmtree(folder, ignore_errors=True)


def _imported_files(path: Path, package: Path) -> Iterator[Path]:
    for name in _imported_names(path.read_text(encoding="utf-8")):
        first, *rest = name.split(".")
        if first == package.name and rest:
            module = package.joinpath(*rest)
            yield from filter(Path.is_file, (module.with_suffix(".py"), module / "__init__.py"))


def _imported_names(source: str) -> Iterator[str]:
    """The dotted names of all that may be a module. Ruff keeps relative imports out of the package."""
    for module, names in _IMPORT.findall(source):
        yield module
        for name in re.findall(r"[\w.]+", names):
            yield f"{module}.{name}" if module else name
