"""Streaming a TEGP file through the XML parser, with a fast path for legs in the usual layout.

Nearly all of a file is legs, and they repeat a few distributions word for word. So the legs of an arc
are split by one regular expression, and their distributions are looked up by their text. Whatever is
written another way, or is wrong, goes to the parser, which checks it in full and names the line.
"""

import re
from xml.parsers import expat

import numpy as np

from engine.formats.files.source import Source
from engine.formats.tegp.elements import Elements
from engine.model.network import Network

_NUMBER = r"[0-9]{1,20}(?:\.[0-9]{1,30})?(?:e-[0-9]{1,2})?"
_LEG = re.compile(rf'<leavingTime t="([0-9]{{1,6}})" c1="({_NUMBER})" c2="({_NUMBER})">')
_OUTCOME = re.compile(rf'<travelTime t="([1-9][0-9]{{0,5}})" prob="({_NUMBER})" ?/>')
_OUTCOMES = re.compile(rf"(?:[ \t\n]*+{_OUTCOME.pattern})+[ \t\n]*+</leavingTime>[ \t\n]*+")
_REMEMBERED_CHARACTERS = 2**26
_LONGEST_ARC = 2**23
"""More characters than this are not held back in the hope of an `</arc>`."""
_LONGEST_FILLER = 2**24
"""More characters than this with no data in them are refused: a small archive can hold gigabytes."""


def read_tegp(source: Source) -> Network:
    """The network in a TEGP file."""
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._parser = expat.ParserCreate("utf-8")  # the text is decoded already, whatever it declares
        self._elements = Elements(source, lambda: self._parser.CurrentLineNumber)
        self._parser.StartElementHandler = self._elements.start
        self._parser.EndElementHandler = self._elements.end
        self._parser.EntityDeclHandler = self._refuse_entities
        self._parser.ProcessingInstructionHandler = self._hear_probe
        self._distributions: dict[str, tuple[int, int]] = {}
        self._remembered = 0
        self._probe_sent, self._probe_heard = 0, ""
        self._filler = 0

    def read(self) -> Network:
        pending = ""
        for number, text in enumerate(self._source.text_chunks()):
            if number == 0 and text.lstrip().startswith("<?xml "):
                # A declaration must come first. Blank lines before it go behind it, to keep the count.
                text = re.sub(r"^(\s*)(<[^>]*>)", r"\2\1", text, count=1)
            *arcs, pending = (pending + text).split("</arc>")
            for arc in arcs:
                self._feed_arc(arc)
            if len(pending) > _LONGEST_ARC or not self._elements.started:
                self._feed(pending)
                pending = ""
        self._feed(pending)
        self._feed("", final=True)
        return self._elements.network()

    def _feed_arc(self, text: str) -> None:
        """Read the text up to an `</arc>`."""
        before, *fields = _LEG.split(text)
        self._feed(before)
        if fields and self._directly_in_arc() and self._take_legs(fields):
            self._filler = 0
            self._feed("\n" * text.count("\n", len(before)) + "</arc>")
        else:
            self._feed(text[len(before) :] + "</arc>")

    def _directly_in_arc(self) -> bool:
        """Whether what follows is content of an arc. In a comment, the parser would not hear the probe."""
        self._probe_sent += 1
        self._feed(f"<?probe {self._probe_sent}?>")
        return self._probe_heard == str(self._probe_sent) and self._elements.in_new_arc

    def _hear_probe(self, _target: str, data: str) -> None:
        self._probe_heard = data

    def _take_legs(self, fields: list[str]) -> bool:
        """Store all legs of an arc from (time, c1, c2, outcomes, time, ...), or none of them."""
        known = self._distributions
        found = [known.get(text) or self._distribution(text) for text in fields[3::4]]
        if None in found:
            return False
        distributions, longest = np.array(found).T
        times = np.array(fields[0::4], np.int64)
        costs = np.array([fields[1::4], fields[2::4]], np.float64)
        return self._elements.add_legs(times, distributions, longest, costs)

    def _distribution(self, text: str) -> tuple[int, int] | None:
        """The index and the longest travel time of a leg's outcomes, if they are plain and valid."""
        if not _OUTCOMES.fullmatch(text):
            return None
        outcomes = [(int(steps), float(weight)) for steps, weight in _OUTCOME.findall(text)]
        longest = max((steps for steps, weight in outcomes if weight), default=0)
        if not longest:
            return None
        found = self._elements.pool.add(outcomes), longest
        if self._remembered < _REMEMBERED_CHARACTERS:
            self._remembered += len(text)
            self._distributions[text] = found
        return found

    def _feed(self, text: str, *, final: bool = False) -> None:
        entries = self._elements.entries
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            problem = f"it ends too early ({cause}). Is it cut short?" if final else f"bad XML: {cause}."
            raise self._elements.failure(problem, error.lineno) from None
        self._filler = self._filler + len(text) if entries == self._elements.entries else 0
        if self._filler > _LONGEST_FILLER:
            raise self._elements.failure(f"over {_LONGEST_FILLER >> 20} MB go by with no node, arc or leg.")

    def _refuse_entities(self, *_: object) -> None:
        raise self._elements.failure("XML entity definitions are not allowed. Remove the <!DOCTYPE>.")
