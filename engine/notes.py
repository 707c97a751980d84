"""What the engine has to tell about its input, as data that a program can act on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, cast


class Offer(NamedTuple):
    """A value that a note offers for a reading option."""

    value: Any
    label: str
    option: str


@dataclass(frozen=True)
class Note:
    """One thing that was assumed, that may be far off, or that is wrong.

    Attributes:
        kind: a short name to tell notes apart by, such as "unused-columns". Never parse the message.
        message: whole sentences of plain text, which name the place and the remedy.
        level: a "note" says what was assumed. A "warning" says that the answer may be far off.
            A "problem" is why the input was refused.
        place: the file, sheet or table that it is about, or "".
        rows: all the rows or lines of that place that it is about, counted as the user counts them.
        values: the names and numbers that the message tells of, as plain JSON data. "option" names
            the reading option that changes the outcome, and "choices" its values, each with a label.
    """

    kind: str
    message: str
    level: Literal["note", "warning", "problem"] = "note"
    place: str = ""
    rows: tuple[int, ...] = ()
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    @property
    def choices(self) -> list[Offer]:
        """The answers that it offers. Each is for the note's option, unless it names another."""
        offered = cast("list[dict[str, Any]]", self.values.get("choices", []))
        usual = self.values.get("option")
        return [Offer(own["value"], own["label"], own.get("option", usual)) for own in offered]

    def __str__(self) -> str:
        return self.message


Choices = Mapping[Any, str] | Iterable[tuple[Any, str]]
"""Values of an option, each with its label, the likeliest first."""


def offer(option: str, choices: Choices) -> dict[str, Any]:
    """The `values` of a note that offers these choices."""
    pairs = choices.items() if isinstance(choices, Mapping) else choices
    return {"option": option, "choices": [{"value": value, "label": label} for value, label in pairs]}
