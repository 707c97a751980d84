"""Turning bytes into text, however an editor or a spreadsheet saved them."""

import codecs
import io
import itertools
import re
from collections.abc import Iterable, Iterator

from engine.errors import InputError
from engine.notes import Note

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
_ODD_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_LATIN_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp1254", "cp1257")
_OTHER_PAGES = (
    "cp1251",
    "koi8-r",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "gb18030",
    "big5",
    "cp932",
    "cp949",
)
_WESTERN_ALPHABETS = ("åæøé", "åäöé", "äöüßé", "àâçèéêëîïôùûüœ", "áéíñóúü", "àáâãçéêíóôõú")
_ITALIAN = re.compile(r"[a-z]*[àèéìòù]")


def marked_encoding(head: bytes, name: str, chosen: str | None = None) -> str | None:
    """The encoding that the start of a file gives away, or the chosen one. None leaves it open."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if chosen:
        return chosen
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


def checked_encoding(label: str) -> str:
    """Python's name for an encoding that the user has chosen."""
    try:
        "".encode(label)  # also refuses codecs that are not for text
    except (LookupError, TypeError, ValueError):
        raise InputError(f'The encoding "{label}" is unknown. Use one such as utf-8 or cp1250.') from None
    return codecs.lookup(label).name


def decode(
    chunks: Iterable[bytes], encoding: str | None, name: str, notes: list[Note] | None = None
) -> Iterator[str]:
    """The text of a stream, with "\\n" for every kind of line end.

    Without an encoding it is UTF-8, unless its first characters outside ASCII are not valid UTF-8.
    Then its code page is guessed, which adds to `notes`. A mixture of the two is refused.
    """
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    undecided, line = encoding is None, 1
    for chunk in itertools.chain(chunks, [b""]):
        try:
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                if not (undecided and error.object[: error.start].isascii()) or _UTF8.search(chunk):
                    raise
                encoding, note = _guess(error.object, name)
                decoder = codecs.getincrementaldecoder(encoding)()
                text = decoder.decode(error.object, final=not chunk)
                if notes is not None and note not in notes:
                    notes.append(note)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].count(b"\n")
            message = (
                f"{name}, line {line}: this is not valid {encoding or 'UTF-8'} text. The file is cut short, "
                "mixes encodings or uses another one. Save it as UTF-8, or name its own with --encoding."
            )
            values = {"option": "encoding"}
            raise InputError(Note("encoding", message, "problem", name, (line,), values)) from None
        undecided = undecided and text.isascii()
        text = line_ends.decode(text, final=not chunk)
        line += text.count("\n")
        yield text


def _guess(content: bytes, name: str) -> tuple[str, Note]:
    """The likeliest code page of text that is not UTF-8, and a note that lets the user judge it."""
    found = (match[0] for match in itertools.islice(_ODD_WORD.finditer(content), 20_000))
    words = list(dict.fromkeys(found))[:500]
    sample, encoding = b" ".join(words), "cp1252"
    if _is_turkish(sample):
        encoding = "cp1254"
    elif not _is_western(sample):
        import chardet  # seldom needed

        has_runs = re.search(rb"[\x80-\xff]{4}", sample)  # as words in other scripts have
        pages = (*_LATIN_PAGES, *_OTHER_PAGES) if has_runs else _LATIN_PAGES
        encoding = codecs.lookup(chardet.detect(sample, include_encodings=pages)["encoding"] or encoding).name
    shown = ", ".join(f'"{word.decode(encoding, "replace")}"' for word in words[:3])
    message = (
        f"{name} is not UTF-8, and is read in the code page {encoding}, which gives {shown}. If that is "
        "garbled, save it as UTF-8 or name the right one with --encoding."
    )
    return encoding, Note("encoding", message, place=name, values={"option": "encoding", "guess": encoding})


def _is_western(sample: bytes) -> bool:
    """Whether words read as one West European language in Windows-1252. A few names fool a detector."""
    text = sample.decode("cp1252", "replace").lower()
    # In other code pages, signs such as £ and ³ are letters, and õ is the Hungarian ő.
    if re.search(r"\ufffd|[£¥³¹¿¯±¶¼¾][^\W\d]|[^\W\d]{3}[³¹]|õ(?!e)", text):
        return False
    words = [word for word in re.findall(r"[^\W\d_²³µºª]+", text) if not word.isascii()]
    letters = {letter for word in words for letter in word if not letter.isascii()}
    return any(letters <= set(own) for own in _WESTERN_ALPHABETS) or all(map(_ITALIAN.fullmatch, words))


def _is_turkish(sample: bytes) -> bool:
    """Whether words have only Turkish letters in Windows-1254, and two of those that are its own."""
    letters = {letter for letter in sample.decode("cp1254", "replace") if not letter.isascii()}
    own = sum(not letters.isdisjoint(pair) for pair in ("ğĞ", "\u0131İ", "şŞ"))
    return own >= 2 and letters <= set("âçÇğĞ\u0131İöÖşŞüÜ")
