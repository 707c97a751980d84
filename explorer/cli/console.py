"""The terminal: Ctrl+C, and printing where the encoding lacks a letter, as on Windows."""

import codecs
import contextlib
import io
import signal
import sys
import threading
from collections.abc import Iterator

_SPELLINGS = {"ε": "epsilon", "λ": "lambda", "→": "->", "×": "x", "−": "-", "–": "-", "…": "...", "≤": "<="}
_HANDLER = "stdn-spell-out"


def tolerate_any_text() -> None:
    """Make standard output and standard error spell out what they cannot encode, and never fail."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Our own symbols become words. Other letters become escapes, so that two names stay distinct."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    return _SPELLINGS.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


@contextlib.contextmanager
def interruption() -> Iterator[threading.Event]:
    """Turn the first Ctrl+C into an event. A second one ends the program as usual."""
    interrupted = threading.Event()

    def handle(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
