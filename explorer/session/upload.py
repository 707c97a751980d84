"""Files that a user has uploaded or named at launch, and what came of reading them."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Self

import engine
from engine import InputError, Network, Note, RoadModel, TableOptions, TablePreview
from explorer.session.sharing.view_file import read_view
from explorer.session.view import NetworkSource, View

_MAIN_NAME = re.compile(r"(.*[_-])?(net(work)?[\d_-]*|links?)(\..*)?", re.IGNORECASE)
"""Of a TNTP net file or a GMNS link table, beside which lie files that may be larger."""


@dataclass(frozen=True, eq=False)
class Upload:
    """Files that belong together, the main one first.

    Attributes:
        files: name → the content, or the path of a file that was named at launch.
        options: how they were read; None for a format that has no options.
        view: a first look at the network, or None if there are `problems`.
        preview: what was understood, if they are tables.
        last_network: the network that the files last gave, even if they now have `problems`.
    """

    files: Mapping[str, bytes | Path]
    options: TableOptions | RoadModel | None = None
    view: View | None = None
    problems: tuple[Note, ...] = ()
    preview: TablePreview | None = None
    last_network: Network | None = None

    @classmethod
    def of(cls, files: Mapping[str, bytes | Path]) -> Self:
        """Read files with the default options. The main one is told by its name, or else is the largest."""
        order = sorted(files, key=lambda name: (not _MAIN_NAME.fullmatch(name), -_size(files[name])))
        upload = cls({name: files[name] for name in order})
        try:
            main = upload._sources()[0]
            if len(files) == 1 and isinstance(main, io.BytesIO) and (saved := read_view(main)):
                return replace(upload, view=saved, last_network=saved.network)
            kind = engine.options_for(main)
        except InputError as error:
            return replace(upload, problems=error.details)
        return upload.read(kind() if kind else None)

    @property
    def name(self) -> str:
        """The name of the main file."""
        return next(iter(self.files))

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was assumed, and the warnings. There are none while there are problems."""
        return self.view.network.notes if self.view and not self.problems else ()

    def read(self, options: TableOptions | RoadModel | None) -> Self:
        """Read the same files with these options."""
        main, *others = self._sources()
        preview = None
        try:
            if isinstance(options, TableOptions):
                preview = engine.preview_table(main, options, companions=others)
                if preview.network is None:
                    raise InputError(note for note in preview.details if note.level == "problem")
                network = preview.network
            else:
                network = engine.load(main, options, companions=others)
        except InputError as error:
            return type(self)(self.files, options, None, error.details, preview, self.last_network)
        view = View.of(network, NetworkSource("upload", self.name))
        return type(self)(self.files, options, view, (), preview, network)

    def with_files(self, more: Mapping[str, bytes]) -> Self:
        """Read these files along with the others. One with a known name takes the place of the old one."""
        files = {**self.files, **more}
        if self.last_network is None:  # What came first may have been only a file of nodes.
            anew = self.of(files)
            if anew.name != self.name:
                return anew
        return replace(self, files=files).read(self.options)

    def _sources(self) -> list[io.BytesIO | Path]:
        return [own if isinstance(own, Path) else _named(name, own) for name, own in self.files.items()]


def _size(file: bytes | Path) -> int:
    return file.stat().st_size if isinstance(file, Path) else len(file)


def _named(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = PurePath(name).name
    return stream
