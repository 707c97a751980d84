"""Files that a user has uploaded or named at launch, and what came of reading them."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Self

import engine
from engine import InputError, Network, Note, RoadModel, TableOptions, TablePreview

Files = Mapping[str, bytes | Path]
"""Name → the content, or the path of a file that was named at launch."""


@dataclass(frozen=True, eq=False)
class Upload:
    """Files that belong together, the main one first.

    Attributes:
        options: how they were read; None for a format that has no options.
        network: the result, or None if there are `problems`.
        preview: what was understood, if they are tables.
        identity: shared by all readings of these files, and of those that were added to them.
    """

    files: Files
    options: TableOptions | RoadModel | None = None
    network: Network | None = None
    problems: tuple[Note, ...] = ()
    preview: TablePreview | None = None
    identity: object = field(default_factory=object)

    @classmethod
    def of(cls, files: Files) -> Self:
        """Read files with the default options."""
        return cls({}).with_files(files)

    @property
    def name(self) -> str:
        """The name of the file that holds the network."""
        place = self.preview.place if self.preview else ""
        return next(
            (name for name in self.files if name == place.partition(", sheet ")[0]), next(iter(self.files))
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was assumed, and the warnings. There are none while there are problems."""
        return self.network.notes if self.network else ()

    @property
    def questions(self) -> list[Note]:
        """The problems that a choice settles."""
        return [problem for problem in self.problems if problem.choices]

    def read(self, options: TableOptions | RoadModel | None) -> Self:
        """Read the same files with these options."""
        main, *others = opened(self.files)
        blank = type(self)(self.files, options, identity=self.identity)
        try:
            if not isinstance(options, TableOptions):
                return replace(blank, network=engine.load(main, options, companions=others))
            preview = engine.preview_table(main, options, companions=others)
        except InputError as error:
            return replace(blank, problems=error.details)
        problems = tuple(note for note in preview.details if note.level == "problem")
        return replace(blank, network=preview.network, problems=problems, preview=preview)

    def with_files(self, more: Files) -> Self:
        """Read these files along with the others. One with a known name takes the place of the old one."""
        files = {**self.files, **more}
        if self.network is not None:
            return replace(self, files=files).read(self.options)
        sources = opened(files)  # What came first may have been only a file of nodes.
        try:
            main = engine.main_file(sources)
            kind = engine.options_for(main)
        except InputError as error:
            return type(self)(files, problems=error.details, identity=self.identity)
        name = list(files)[sources.index(main)]
        options = self.options if name == next(iter(self.files), None) else None
        return replace(self, files={name: files[name]} | files).read(options or (kind() if kind else None))


def opened(files: Files) -> list[io.BytesIO | Path]:
    """The files as the engine takes them."""
    return [own if isinstance(own, Path) else _named(name, own) for name, own in files.items()]


def _named(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = PurePath(name).name
    return stream
