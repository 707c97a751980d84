"""What the engine has to tell about its input, as data that a program can act on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, cast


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
    def choices(self) -> list[tuple[Any, str]]:
        """The values that it offers for its option, each with its label."""
        offered = cast("list[dict[str, Any]]", self.values.get("choices", []))
        return [(choice["value"], choice["label"]) for choice in offered]

    def __str__(self) -> str:
        return self.message


def offer(option: str, choices: Mapping[Any, str]) -> dict[str, Any]:
    """The `values` of a note that offers these values of an option, each with its label."""
    return {
        "option": option,
        "choices": [{"value": value, "label": label} for value, label in choices.items()],
    }
