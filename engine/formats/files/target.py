"""A file to write: compressed if its name says so, and never left half written."""

import contextlib
import gzip
import lzma
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

from engine.errors import InputError
from engine.formats.files.source import File, file_name


@contextlib.contextmanager
def writing(target: File) -> Iterator[IO[bytes]]:
    """A stream whose content reaches the target only if the block ends without an error."""
    compression = file_name(target).suffix.lower()
    try:
        with _draft(target) as draft:
            if compression == ".gz":
                with gzip.GzipFile("", "wb", 6, draft, mtime=0) as packed:
                    yield cast("IO[bytes]", packed)
            elif compression == ".xz":
                with lzma.LZMAFile(draft, "wb", preset=1) as packed:
                    yield packed
            else:
                yield draft
    except OSError as error:
        where = target if isinstance(target, str | os.PathLike) else "the file"
        raise InputError(f"Cannot write {where}: {error.strerror or error}.") from None


@contextlib.contextmanager
def _draft(target: File) -> Iterator[IO[bytes]]:
    if not isinstance(target, str | os.PathLike):
        with tempfile.SpooledTemporaryFile(2**26) as draft:
            yield draft
            draft.seek(0)
            shutil.copyfileobj(draft, target)
    elif Path(target).exists() and not Path(target).is_file():  # a pipe or a device cannot be replaced
        with Path(target).open("wb") as stream, _draft(stream) as piped:
            yield piped
    else:
        path = Path(target).resolve()
        beside = path.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with beside.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())  # or a crash just after the rename could leave an empty file
            if path.exists():
                shutil.copymode(path, beside)
            beside.replace(path)
        finally:
            beside.unlink(missing_ok=True)
