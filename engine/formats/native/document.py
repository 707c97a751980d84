"""Parsed JSON whose parts know their place, so that every complaint can name it."""

import contextlib
import difflib
import json
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.model.limits import MAX_HORIZON_BY_PERIOD

FORMAT_NAME = "stdn-network"
VERSION = 3
_ANY_OBJECTS, _ANY_VALUES = 200_000, 2_000_000


@dataclass(frozen=True, slots=True)
class Part:
    """A value and its path in the document, such as `arcs[2].legs[0]`."""

    value: Any
    path: str = ""

    def error(self, problem: str) -> InputError:
        """An error at this place."""
        return InputError(f"{self.path or 'the top level'}: {problem}")

    def wrong(self, expected: str) -> InputError:
        """An error that says what should stand here."""
        kinds = {dict: "an object", list: "a list", np.ndarray: "a list"}
        found = kinds.get(type(self.value)) or json.dumps(self.value)[:40]
        return self.error(f"expected {expected}, but found {found}.")

    def with_keys(self, required: str, optional: str = "") -> "Part":
        """This part, if it is an object with the required keys and no unknown ones."""
        if not isinstance(self.value, dict):
            raise self.wrong("an object")
        known = [*required.split(), *optional.split()]
        for key in self.value.keys() - known:
            near = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.7)
            hint = f'Did you mean "{near[0]}"?' if near else f"The keys are {', '.join(known)}."
            raise self.error(f"the key {json.dumps(key[:40])} is unknown. {hint}")
        for key in required.split():
            if key not in self:
                raise self.error(f'the key "{key}" is missing.')
        return self

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and self.value.get(key) is not None

    def get(self, key: str, default: Any = None) -> "Part":
        """The part under a key. The default stands in for a missing key and for null."""
        return Part(self.value[key] if key in self else default, f"{self.path}.{key}".lstrip("."))

    def items(self) -> list["Part"]:
        """The entries of a list."""
        if not isinstance(self.value, list):
            raise self.wrong("a list")
        return [Part(item, f"{self.path}[{index}]") for index, item in enumerate(self.value)]

    def text(self) -> str:
        """Text. A whole number stands for the text that spells it."""
        if type(self.value) not in (str, int):
            raise self.wrong("text")
        try:
            return str(self.value).encode().decode()
        except UnicodeError:
            raise self.wrong("valid Unicode text") from None

    def flag(self) -> bool:
        """True or false."""
        if not isinstance(self.value, bool):
            raise self.wrong("true or false")
        return self.value

    def number(self, least: float = -math.inf) -> float:
        """A finite number."""
        if not (type(self.value) in (int, float) and abs(self.value) < 1e308 and self.value >= least):
            raise self.wrong("a finite number" + (f", at least {least}" if least > -math.inf else ""))
        return float(self.value)

    def whole(self, least: int = 0, most: int = MAX_HORIZON_BY_PERIOD) -> int:
        """A whole number in a range."""
        return int(self.series(1, least, most, whole=True, single=True)[0])

    def point(self) -> tuple[float, float]:
        """[x, y]."""
        if not (isinstance(self.value, list) and len(self.value) == 2):
            raise self.wrong("two numbers, [x, y]")
        x, y = (item.number() for item in self.items())
        return x, y

    def points(self) -> tuple[tuple[float, float], ...]:
        """A list of [x, y]."""
        with contextlib.suppress(TypeError, ValueError):  # the fast path: a town has many thousands
            if (
                all(type(x) is type(y) is float and math.isfinite(x + y) for x, y in self.value)
                and self.value
            ):
                return tuple(map(tuple, self.value))
        return tuple(point.point() for point in self.items())

    def numbers(self, least: float, most: float, *, whole: bool) -> Floats:
        """A list of at least one number."""
        if not (isinstance(self.value, list | np.ndarray) and len(self.value)):
            raise self.wrong("a list of at least one number")
        return self.series(len(self.value), least, most, whole=whole)

    def series(self, count: int, least: float, most: float, *, whole: bool, single: bool = False) -> Floats:
        """One number for `count` times in a row, or a list with one number for each."""
        expected = f"{'a whole' if whole else 'a finite'} number from {least:g} to {most:g}"
        if single or not isinstance(self.value, list | np.ndarray):
            fits = type(self.value) in (int, float) and least <= self.value <= most
            if not fits or (whole and self.value % 1):
                raise self.wrong(expected)
            return np.array([self.value], np.float64)
        if len(self.value) != count:
            raise self.error(f"expected {count} numbers, one for each time, but found {len(self.value)}.")
        if isinstance(self.value, list):
            parts = [item.series(1, least, most, whole=whole, single=True) for item in self.items()]
            return np.concatenate(parts)
        values: Floats = self.value
        fit = (values >= least) & (values <= most) & ((np.floor(values) == values) | (not whole))
        if not fit.all():
            raise Part(float(values[fit.argmin()]), f"{self.path}[{fit.argmin()}]").wrong(expected)
        return values


def parse(source: Source) -> Part:
    """The document in a file."""
    text = source.read_text()
    # Parsed, "{}," takes 25 times its size. A network never packs as tightly as such filler does.
    objects, values = text.count("{") + text.count("["), text.count(",")
    if objects > max(_ANY_OBJECTS, 8 * source.size) or values > max(_ANY_VALUES, 200 * source.size):
        raise source.error("it unpacks to a flood of entries. If it really is a network, unpack it first.")
    try:
        return Part(json.loads(text, object_pairs_hook=_object))
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        hint = "Is the file cut short?" if cut_short else _hint(text, error.pos)
        raise source.error(f"bad JSON at column {error.colno}: {cause}. {hint}", error.lineno) from None
    except InputError as error:
        raise source.error(str(error)) from None
    except (RecursionError, ValueError):
        raise source.error("bad JSON: it is nested too deeply, or a number is far too long.") from None


def _hint(text: str, at: int) -> str:
    if text[at] in "]}" and text[max(at - 200, 0) : at].rstrip().endswith(","):
        return "Remove the comma after the last entry."
    if text[at] in "/#":
        return "JSON has no comments."
    return f"Found {json.dumps(text[at : at + 12])}."


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """An object. A period's long lists become arrays at once, which take a quarter of the memory."""
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        keys = ", ".join(json.dumps(key[:40]) for key, _ in pairs[:8])
        raise InputError(f"the key {json.dumps(key[:40])} stands twice in the object with the keys {keys}.")
    if "through" in found:
        for key in found.keys() & {"distribution", "steps"}:
            found[key] = _packed(found[key])
        if isinstance(found.get("costs"), list):
            found["costs"] = [_packed(series) for series in found["costs"]]
    elif "entered" in found:
        for key in found.keys() & {"days", "entered", "seconds"}:
            found[key] = _packed(found[key])
    elif found.keys() in ({"changes", "distributions"}, {"shortest", "weights"}):
        return {key: _packed(value) for key, value in found.items()}
    return found


def _packed(value: Any) -> Any:
    if isinstance(value, list) and set(map(type, value)) <= {int, float}:
        try:
            return np.array(value, np.float64)
        except OverflowError:
            pass
    return value
