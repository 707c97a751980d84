"""Files that a user has uploaded, and what came of reading them."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Self

import engine
from engine import InputError, Network, RoadModel, TableOptions, TablePreview
from explorer.session.sharing.view_file import read_view
from explorer.session.view import NetworkSource, View


@dataclass(frozen=True, eq=False)
class Upload:
    """Files that belong together, the main one first.

    Attributes:
        options: how they were read; None for a format that has no options.
        view: a first look at the network, or None if there are `problems`.
        preview: what was understood, if they are tables.
        last_network: the network that the files last gave, even if they now have `problems`.
    """

    files: Mapping[str, bytes]
    options: TableOptions | RoadModel | None = None
    view: View | None = None
    problems: tuple[str, ...] = ()
    preview: TablePreview | None = None
    last_network: Network | None = None

    @classmethod
    def of(cls, files: Mapping[str, bytes]) -> Self:
        """Read files with the default options. The main one is a TNTP net file, or else the largest."""
        order = sorted(files, key=lambda name: ("_net" not in name.lower(), -len(files[name])))
        upload = cls({name: files[name] for name in order})
        try:
            main = upload._streams()[0]
            if len(files) == 1 and (saved := read_view(main)):
                return replace(upload, view=saved, last_network=saved.network)
            kind = engine.options_for(main)
        except InputError as error:
            return replace(upload, problems=error.problems)
        return upload.read(kind() if kind else None)

    @property
    def name(self) -> str:
        """The name of the main file."""
        return next(iter(self.files))

    def read(self, options: TableOptions | RoadModel | None) -> Self:
        """Read the same files with these options."""
        main, *others = self._streams()
        preview = None
        try:
            if isinstance(options, TableOptions):
                preview = engine.preview_table(main, options, companions=others)
                if preview.network is None:
                    raise InputError(preview.problems)
                network = preview.network
            else:
                network = engine.load(main, options, companions=others)
        except InputError as error:
            return type(self)(self.files, options, None, error.problems, preview, self.last_network)
        view = View.of(network, NetworkSource("upload", self.name))
        return type(self)(self.files, options, view, (), preview, network)

    def _streams(self) -> list[io.BytesIO]:
        return [_named(name, content) for name, content in self.files.items()]


def _named(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = PurePath(name).name
    return stream
