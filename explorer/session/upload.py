"""Files that a user has uploaded or named at launch, and what came of reading them."""

from __future__ import annotations

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, Self

import engine
from engine import InputError, Network, Note

Files = Mapping[str, bytes | Path]
"""Name → the content, or the path of a file that was named at launch."""
_SHAPEFILE = (".shp", ".dbf", ".shx", ".prj", ".cpg")
_LAYER_OPTIONS: dict[str, Any] = dict.fromkeys(("people_column", "people_crs", "people_layer"))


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
    options: engine.TableOptions | engine.RoadModel | None = None
    network: Network | None = None
    problems: tuple[Note, ...] = ()
    preview: engine.TablePreview | None = None
    identity: object = field(default_factory=object)

    @classmethod
    def of(cls, files: Files) -> Self:
        """Read files with the default options."""
        return cls({}).with_files(files)

    @classmethod
    def holding(cls, network: Network, name: str) -> Self:
        """A network as if it had been saved and uploaded, so that a layer can be added to it."""
        engine.save(network, stream := io.BytesIO(), format="json")
        return cls({f"{PurePath(name).stem}.json": stream.getvalue()}, None, network, identity=network)

    @cached_property
    def is_saved(self) -> bool:
        """Whether the main file is a finished network, so that any options are for its layer of people."""
        try:
            return engine.options_for(opened(self.files)[0]) is None
        except InputError:
            return False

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
        return list(InputError(self.problems).questions)

    def read(self, options: engine.TableOptions | engine.RoadModel | None) -> Self:
        """Read the same files with these options."""
        main, *others = opened(self.files)
        blank = type(self)(self.files, options, identity=self.identity)
        try:
            if not isinstance(options, engine.TableOptions):
                return replace(blank, network=engine.load(main, options, companions=others))
            preview = engine.preview_table(main, options, companions=others)
        except InputError as error:
            return replace(blank, problems=error.details)
        problems = tuple(note for note in preview.details if note.level == "problem")
        return replace(blank, network=preview.network, problems=problems, preview=preview)

    def with_files(self, more: Files) -> Self:
        """Read these files along with the others. One with a known name takes the place of the old one."""
        files = {**self.files, **more}
        sources = opened(files)  # What came first may have been only a file of nodes.
        try:
            main = sources[0] if self.network else engine.main_file(sources)
            kind = engine.options_for(main) or (engine.RoadModel if len(files) > 1 else None)
        except InputError as error:
            return type(self)(files, problems=error.details, identity=self.identity)
        name = list(files)[sources.index(main)]
        options = self.options if name == next(iter(self.files), None) else None
        return replace(self, files={name: files[name]} | files).read(options or (kind() if kind else None))

    def with_layer(self, layer: Files) -> Self:
        """Read the files with this layer of people in place of any other. A Shapefile may come in parts."""
        main, *others = self.files
        takes_only_layers = self.is_saved or ".osm" in main.lower() or main.lower().endswith(".pbf")
        old = [name for name in others if takes_only_layers or are_layer({name: self.files[name]})]
        shapefiles = {_shapefile(name) for name in layer} - {None}
        dropped = [name for name in old if _shapefile(name) not in shapefiles]
        files = {name: own for name, own in self.files.items() if name not in dropped}
        options = self.options and replace(self.options, **_LAYER_OPTIONS)
        return replace(self, files=files, options=options).with_files(layer)


def are_layer(files: Files) -> bool:
    """Whether all these files tell of people, and none of roads."""
    return all(map(engine.holds_people, opened(files)))


def _shapefile(name: str) -> str | None:
    """The name that the parts of a Shapefile share; None for any other file."""
    return PurePath(name).stem if name.lower().endswith(_SHAPEFILE) else None


def opened(files: Files) -> list[io.BytesIO | Path]:
    """The files as the engine takes them."""
    return [own if isinstance(own, Path) else _named(name, own) for name, own in files.items()]


def _named(name: str, content: bytes) -> io.BytesIO:
    stream = io.BytesIO(content)
    stream.name = PurePath(name).name
    return stream
