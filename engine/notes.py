"""What the engine has to tell about its input, as data that a program can act on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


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
        values: the names and numbers that the message tells of, as plain JSON data.
    """

    kind: str
    message: str
    level: Literal["note", "warning", "problem"] = "note"
    place: str = ""
    rows: tuple[int, ...] = ()
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return self.message
