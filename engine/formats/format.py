"""What `load` and `save` need to know about a file format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import IO, Any

from engine.formats.files.source import Source
from engine.model.network import Network


@dataclass(frozen=True, kw_only=True)
class Format:
    """One file format.

    Attributes:
        name: what `save(format=...)` calls it.
        title: what a message calls it.
        suffixes: the endings of its file names, in lower case and with the dot.
        recognises: whether the start of a file looks like this format.
        read: gets the file, the options or None, and the companion files.
        write: returns one sentence for each thing that the file could not keep. It raises
            InputError rather than write a network that has other fronts.
        options: the type of the options that `read` takes, if it takes any.
        takes_companions: whether `read` uses companion files.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Any, Sequence[Source]], Network]
    write: Callable[[Network, IO[bytes]], Sequence[str] | None] | None = None
    options: type | None = None
    takes_companions: bool = False
