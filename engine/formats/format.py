"""What `load` and `save` need to know about a file format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import IO, Any, Literal

from engine.errors import InputError
from engine.formats.files.source import MAX_WHOLE_BYTES, Source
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
        write: returns one sentence for each thing that it changed or could not keep. It ends with `losses`.
        most_bytes: the longest file that `read` takes, once unpacked.
        options: the type of the options that `read` takes, if it takes any.
        companions: the further files that `read` uses: "parts" of the network, such as its nodes; "layers" of
            people, if it counts them itself; or none.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]
    recognises: Callable[[Source], bool]
    read: Callable[[Any, Any, Sequence[Source]], Network]
    write: Callable[[Network, IO[bytes]], Sequence[str]] | None = None
    most_bytes: int = MAX_WHOLE_BYTES
    options: type | None = None
    companions: Literal["parts", "layers"] | None = None

    def check_written(self, size: int) -> None:
        """Raise InputError if a file of this size could not be read back."""
        if size > self.most_bytes:
            raise InputError(
                f"As {self.title}, this network takes {size / 2**20:,.0f} MB, and only files of up to "
                f"{self.most_bytes / 2**20:,.0f} MB can be read. Choose another format, or a longer step."
            )
