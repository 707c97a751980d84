"""A file to read: a path or a binary stream, plain or compressed."""

import codecs
import contextlib
import gzip
import io
import itertools
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, cast

import chardet

from engine.errors import InputError
from engine.model.limits import MAX_FILE_BYTES
from engine.notes import Note

File = str | os.PathLike[str] | IO[bytes]

MAX_WHOLE_BYTES = 2**30
"""Most bytes, once unpacked, in a file whose format has to be read all at once."""
_ANY_RATIO_BYTES = 2**26
_MOST_RATIO = 400
"""Past `_ANY_RATIO_BYTES`, such a file may unpack to at most so many times its size. Filler packs tighter."""
_HEAD_BYTES = 2**16
_CHUNK_BYTES = 2**20
_DETECTED_CHUNKS = 64
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "iso8859-2", "cp874"),
    *(f"cp{page}" for page in range(1250, 1258)),
    *("gb18030", "big5hkscs", "cp932", "cp949"),
)
_FOREIGN_WORD = re.compile(r"\b\w{0,30}[^\x00-\x7f]\w*")
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")


def file_name(file: File) -> PurePath:
    """The last part of a path or of a stream's name; empty for a stream that has none."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    return PurePath(PurePath(name).name if isinstance(name, str | os.PathLike) else "")


def without_compression(name: PurePath) -> PurePath:
    """A file name without its .gz or .xz."""
    return PurePath(name.stem) if name.suffix.lower() in (".gz", ".xz") else name


def _detect(content: bytes) -> str:
    found = chardet.detect(
        content, max_bytes=len(content) + 1, include_encodings=_ENCODINGS, compat_names=False
    )
    return (found["encoding"] or "ascii").replace("ascii", "utf-8")


def _known_encoding(label: str) -> str:
    try:
        "".encode(label)  # also refuses codecs that are not for text
    except (LookupError, TypeError, ValueError):
        raise InputError(f'The encoding "{label}" is unknown. Use one such as utf-8 or cp1250.') from None
    return codecs.lookup(label).name


class Source:
    """The unpacked content of a file, which can be read any number of times, always from its start.

    Every failure to open, unpack or decode it is an InputError.

    Attributes:
        name: what to call the file in a message.
        path: where it lies, or None for a stream.
        stem, suffix: the parts of its name, without .gz or .xz. The suffix is in lower case.
        chosen_encoding: the encoding that the user has named.
        notes: what was guessed in decoding it, once it has been read.
        siblings: the other members of the archive that it came from.
    """

    def __init__(self, file: File, encoding: str | None = None) -> None:
        self.chosen_encoding = None if encoding is None else _known_encoding(encoding)
        self.notes: list[Note] = []
        self.siblings: list[Source] = []
        name = file_name(file)
        plain = without_compression(name)
        self.name = name.name or "The file"
        self.stem, self.suffix = plain.stem, plain.suffix.lower()
        if not isinstance(file, str | os.PathLike):
            if isinstance(file, io.TextIOBase) or not hasattr(file, "read"):
                raise InputError('Give a path, or a file that is open in binary mode ("rb").')
            if not file.seekable():
                file = self._remembered(file)
        elif Path(file).is_fifo():
            with Path(file).open("rb") as pipe:
                file = self._remembered(pipe)
        self.path = Path(file) if isinstance(file, str | os.PathLike) else None
        self._file = file

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An error that names this file, and the line if there is one."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

    def beside(self, pattern: str) -> list["Source"]:
        """The files in the same folder or archive whose names match, in any case and without .gz or .xz."""

        def matches(name: str) -> bool:
            plain = without_compression(PurePath(name)).name
            return name != self.name and bool(re.fullmatch(pattern, plain, re.IGNORECASE))

        if self.path is None:
            return [file for file in self.siblings if matches(file.name)]
        paths = sorted(path for path in self.path.parent.glob("*") if matches(path.name) and path.is_file())
        return [Source(path, self.chosen_encoding) for path in paths]

    @cached_property
    def size(self) -> int:
        """The bytes in the file as it is stored, packed or not."""
        if isinstance(self._file, str | os.PathLike):
            return Path(self._file).stat().st_size
        position = self._file.tell()
        size = self._file.seek(0, os.SEEK_END)
        self._file.seek(position)
        return size

    def check_unpacked(self, size: int, limit: int) -> None:
        """Refuse content of this size if it is past the limit, or would fill the memory from a small file."""
        self._check_size(size, limit)
        if limit <= MAX_WHOLE_BYTES and size > _ANY_RATIO_BYTES and size > _MOST_RATIO * self.size:
            raise self.error(
                f"it unpacks to over {_MOST_RATIO} times its size, as only filler does. If it really is a "
                "network, unpack it first."
            )

    @cached_property
    def head(self) -> bytes:
        """The first 64 kB, to tell the format by."""
        with self._open() as stream:
            return stream.read(_HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        """The head as text, with "\\n" for line ends. Bytes that cannot be decoded are replaced."""
        text = self.head.decode(self.chosen_encoding or _detect(self.head), "replace").removeprefix("\ufeff")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the root element, or None if the file does not start like XML."""
        if not self.head_text.lstrip().startswith("<"):
            return None
        markup = _XML_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), self.head_text)
        tag = _XML_TAG.search(markup)
        if (entity := markup.find("<!ENTITY", 0, tag.start() if tag else None)) >= 0:
            line = markup.count("\n", 0, entity) + 1
            raise self.error("XML entity definitions are not allowed. Remove the <!DOCTYPE>.", line)
        return tag[1] if tag else None

    def chunks(self, limit: int = MAX_FILE_BYTES) -> Iterator[bytes]:
        """The content, piece by piece."""
        size = 0
        with self._open(limit) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                size += len(chunk)
                self.check_unpacked(size, limit)
                yield chunk

    def text_chunks(self, limit: int = MAX_FILE_BYTES) -> Iterator[str]:
        """The text, piece by piece, with "\\n" for every kind of line end and no byte-order mark."""
        encoding = self.chosen_encoding or self._detected_encoding
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
        for number, chunk in enumerate(itertools.chain(self.chunks(limit), [b""])):
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError:
                message = (
                    f"{self.name} is not valid {encoding} text. It is cut short, or has another encoding."
                )
                raise InputError(
                    Note("encoding", message, "problem", self.name, (), {"option": "encoding"})
                ) from None
            yield text if number else text.removeprefix("\ufeff")

    def read_bytes(self, limit: int = MAX_WHOLE_BYTES) -> bytes:
        """The whole content."""
        return b"".join(self.chunks(limit))

    def read_text(self, limit: int = MAX_WHOLE_BYTES) -> str:
        """The whole text, as `text_chunks` gives it."""
        return "".join(self.text_chunks(limit))

    @cached_property
    def _detected_encoding(self) -> str:
        """The encoding of the first 64 MB. A code page gets a note, whose words let the user judge it."""
        content = b"".join(itertools.islice(self.chunks(), _DETECTED_CHUNKS))
        if not (encoding := _detect(content)).startswith("utf"):
            words = dict.fromkeys(_FOREIGN_WORD.findall(content[:_CHUNK_BYTES].decode(encoding, "replace")))
            shown = ", ".join(f'"{word[:30]}"' for word in list(words)[:5])
            message = f"{self.name} is read in the code page {encoding}{shown and f', which gives {shown}'}."
            values = {"option": "encoding", "guess": encoding}
            self.notes.append(Note("encoding", message, place=self.name, values=values))
        return encoding

    @contextlib.contextmanager
    def _open(self, limit: int = MAX_FILE_BYTES) -> Iterator[IO[bytes]]:
        try:
            with contextlib.ExitStack() as stack:
                file = self._file
                raw = (
                    stack.enter_context(Path(file).open("rb"))
                    if isinstance(file, str | os.PathLike)
                    else file
                )
                self._check_size(raw.seek(0, os.SEEK_END), limit)
                raw.seek(0)
                magic = raw.read(6)
                raw.seek(0)
                if magic.startswith(b"\x1f\x8b"):
                    raw = cast("IO[bytes]", stack.enter_context(gzip.GzipFile(fileobj=raw, mode="rb")))
                elif magic == b"\xfd7zXZ\x00":
                    raw = stack.enter_context(lzma.LZMAFile(raw))
                yield raw
        except EOFError:
            raise self.error("the compressed data ends too early. The file is cut short.") from None
        except (gzip.BadGzipFile, lzma.LZMAError, zlib.error) as error:
            raise self.error(f"the compressed data is damaged ({error}).") from None
        except OSError as error:
            raise InputError(f"Cannot read {self.path or self.name}: {error.strerror or error}.") from None

    def _remembered(self, pipe: IO[bytes]) -> IO[bytes]:
        copy = io.BytesIO()
        while chunk := pipe.read(_CHUNK_BYTES):
            copy.write(chunk)
            self._check_size(copy.tell(), MAX_WHOLE_BYTES)
        return copy

    def _check_size(self, size: int, limit: int) -> None:
        if size > limit:
            raise self.error(f"it is too large. The limit is {limit / 2**20:,.0f} MB, once unpacked.")
