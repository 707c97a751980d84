"""Turning bytes into text, however an editor or a spreadsheet saved them."""

import codecs
import io
import itertools
import re
from collections.abc import Iterable, Iterator

from engine.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]{1,40})["']""")
# Editors change between these and UTF without touching an XML declaration, so the bytes decide.
_UNRELIABLE = ("ascii", "cp1252", "iso8859-1")
# Accented letters, curly quotes and "€" in UTF-8. In Windows-1252 they would be nonsense such as "Ã…".
_UTF8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")
# Cyrillic, Greek or Chinese words, read as Windows-1252, are runs of accented letters such as "Òåãó".
_OTHER_SCRIPT = re.compile(r"(?:([\xa1-\xff])(?!\1)){5}")


def marked_encoding(head: bytes, name: str) -> str | None:
    """The encoding that the start of a file gives away, or None for UTF-8 or Windows-1252."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:1024:2].count(0), head[1:1024:2].count(0)
    if abs(even - odd) * 4 > len(head[:1024]):
        return "utf-16-be" if even > odd else "utf-16-le"
    if not (declared := _DECLARATION.match(head)):
        return None
    label = declared[1].decode()
    try:
        "".encode(label)  # also refuses codecs that are not for text
    except (LookupError, UnicodeError):
        raise InputError(f'{name}, line 1: the encoding "{label}" is unknown. Save it as UTF-8.') from None
    encoding = codecs.lookup(label).name
    return None if encoding in _UNRELIABLE or encoding.startswith("utf") else encoding


def decode(chunks: Iterable[bytes], encoding: str | None, name: str) -> Iterator[str]:
    """The text of a stream, with "\\n" for every kind of line end.

    Without an encoding it is UTF-8, unless its first characters outside ASCII are not valid UTF-8:
    then it is Windows-1252. A mixture of the two is refused, and so is text in another script's code page.
    """
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    undecided, guessed, line = encoding is None, False, 1
    for chunk in itertools.chain(chunks, [b""]):
        try:
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                if not (undecided and error.object[: error.start].isascii()) or _UTF8.search(chunk):
                    raise
                decoder, guessed = codecs.getincrementaldecoder("cp1252")(), True
                text = decoder.decode(error.object)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].count(b"\n")
            raise InputError(
                f"{name}, line {line}: this is not valid {encoding or 'UTF-8 or Windows-1252'} text. The "
                "file is cut short, mixes encodings or uses another one. Save it as UTF-8."
            ) from None
        undecided = undecided and text.isascii()
        text = line_ends.decode(text, final=not chunk)
        if guessed and (garbled := _OTHER_SCRIPT.search(text)):
            line += text.count("\n", 0, garbled.start())
            raise InputError(
                f'{name}, line {line}: "{garbled[0]}" shows that the text is neither UTF-8 nor Windows-1252. '
                'Save it as UTF-8, which Excel calls "CSV UTF-8".'
            )
        line += text.count("\n")
        yield text
