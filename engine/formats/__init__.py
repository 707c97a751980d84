"""Reading and writing networks. Each format has a module of its own, and one entry in `FORMATS`."""

import contextlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx
import pandas as pd

from engine.errors import InputError
from engine.formats import native, osm, tables, tegp
from engine.formats.checks import checked
from engine.formats.files.bundle import open_companion, open_files
from engine.formats.files.source import File, Source, file_name, without_compression
from engine.formats.files.target import writing
from engine.formats.foreign import foreign_format
from engine.formats.format import Format
from engine.formats.layers import is_layer, is_named_like_a_layer, with_people
from engine.formats.links import gmns, graphml, graphs, tntp
from engine.formats.links.graphs import Graph
from engine.formats.tables.cells.files import Frames
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import TablePreview, network_of, preview
from engine.model.network import Network
from engine.model.people import EXPOSURE
from engine.roads.model import ReadingOptions, RoadModel

# The first format that recognises a file reads it, so the vaguest come last.
FORMATS: tuple[Format, ...] = (
    native.FORMAT,
    tegp.FORMAT,
    osm.FORMAT,
    tntp.FORMAT,
    graphml.FORMAT,
    gmns.FORMAT,
    tables.XLSX,
    tables.CSV,
    tables.TSV,
)
SAVE_FORMATS: Mapping[str, str] = {each.name: each.suffixes[0] for each in FORMATS if each.write}
"""What `save` calls each format that it can write → the ending of its files."""
_GRAPH = replace(
    graphml.FORMAT, title="a graph", read=lambda graph, model, _: graphs.from_graph(graph, model)
)


def load(
    source: "File | Graph | Frames", options: object = None, *, companions: Iterable[File] = ()
) -> Network:
    """Read a network in any supported format, plain or packed as .gz, .xz or .zip.

    Args:
        source: a path or a binary file. Its content decides the format; its name is only a hint.
            A NetworkX graph is read as a road network, and a DataFrame as a table. A dict of
            DataFrames is read as a workbook.
        options: `TableOptions` for a table, or a `RoadModel` for a road network or a plain list of roads.
        companions: further files that belong to it, such as a table of node positions, or a layer of
            people, which adds the cost "exposure".

    Raises:
        InputError: the file cannot be read, breaks a rule or is past a size limit.
    """
    reading = options if isinstance(options, ReadingOptions) else RoadModel()
    main, parts, layers = _opened(source, companions, reading)
    found = (
        format_of(main) if isinstance(main, Source) else _GRAPH if isinstance(main, nx.Graph) else tables.CSV
    )
    if layers and not found.options:  # With a saved network, the options can only be meant for the layer.
        options = None
    if found.companions == "layers":
        parts, layers = [*layers, *parts], []
    return _with_layers(lambda others: _read(found, main, options, others), parts, layers, reading)


def preview_table(
    source: File | Frames, options: TableOptions | None = None, *, companions: Iterable[File | Frames] = ()
) -> TablePreview:
    """Read a table as `load` does, but return its problems along with what was understood.

    Raises:
        InputError: not even the cells can be read.
    """
    chosen, tried = options or TableOptions(), list[TablePreview]()
    main, parts, layers = _opened(source, companions, chosen)

    def read(others: Sequence[Any]) -> Network:
        tried.append(preview([main, *others], chosen))
        return network_of(tried[-1])

    try:
        network = _with_layers(read, parts, layers, chosen)
    except InputError as error:
        if not tried:
            raise
        if (found := tried[0]).network is None:
            return found
        problems = tuple(map(str, error.details))
        return replace(found, network=None, problems=problems, details=(*error.details, *found.details))
    return replace(tried[-1], network=network, notes=tuple(map(str, network.notes)), details=network.notes)


def _opened(
    source: Any, companions: Iterable[File | Frames], options: ReadingOptions
) -> tuple[Any, list[Any], list[Source]]:
    """The main file or object, its further parts, and its layers of people."""
    is_file = not isinstance(source, nx.Graph | pd.DataFrame | Mapping)
    main, packed = open_files(source, options.encoding) if is_file else (source, [])
    packed_layers = list(filter(is_named_like_a_layer, main.siblings if is_file else ()))
    parts: list[Any] = [file for file in packed if file not in packed_layers]
    layers: list[Source] = []
    for companion in companions:
        if isinstance(companion, pd.DataFrame | Mapping):
            parts.append(companion)
        else:
            files = open_companion(companion, options.encoding)
            (layers if all(is_layer(file, options) for file in files) else parts).extend(files)
    return main, parts, layers or packed_layers


def _with_layers(
    read: Callable[[Sequence[Any]], Network], parts: list[Any], layers: list[Source], options: ReadingOptions
) -> Network:
    network = read(parts)
    if layers and network.positions is None:  # It may be a table of nodes that lists their population.
        with contextlib.suppress(InputError):
            if (placed := read([*parts, *layers])).positions is not None:
                return placed
    if layers:
        return with_people(network, layers, options)
    if isinstance(options, RoadModel) and EXPOSURE in {*(options.costs or ())} - {*network.cost_names}:
        raise InputError(f'The cost "{EXPOSURE}" needs a layer of people beside the network.')
    return network


def _read(found: Format, main: Any, options: object, others: Sequence[Any]) -> Network:
    if found is gmns.FORMAT and isinstance(options, TableOptions):
        found = tables.CSV
    if found.options is TableOptions and isinstance(options, RoadModel):
        options = TableOptions(road_model=options)
    what = f"{main.name}: it is {found.title}" if isinstance(main, Source) else f"This is {found.title}"
    if others and not found.companions:
        other = others[0].name if isinstance(others[0], Source) else "A DataFrame"
        raise InputError(
            f"{what}, which takes no further files but a layer of people. {other} is none: "
            'a layer is a file with coordinates and a column such as "population".'
        )
    if options is not None and not (found.options and isinstance(options, found.options)):
        instead = f" Use {found.options.__name__}." if found.options else ""
        raise InputError(f"{what}, to which {type(options).__name__} does not apply.{instead}")
    network = found.read(main, options, others)
    return network if found.options else checked(network, main.notes)  # the others have their own notes


def save(network: Network, target: File, *, format: str | None = None) -> tuple[str, ...]:  # noqa: A002
    """Write a network. If that fails, a file that was there before stays as it was.

    Args:
        network: the network to write.
        target: a path or a binary file. A name that ends in .gz or .xz is packed.
        format: "json", "tegp", "csv", "tsv" or "xlsx". By default the target's name decides, and a
            target without a name gets JSON.

    Returns:
        One sentence for each thing that the format could not keep. JSON keeps everything.

    Raises:
        InputError: the format cannot hold this network, or the target cannot be written.
    """
    if not isinstance(network, Network):
        raise InputError(f"save takes a Network and then a file, but got a {type(network).__name__} first.")
    name = without_compression(file_name(target))
    wanted = format.lower() if format else name.suffix.lower() or "json"
    for candidate in FORMATS:
        if candidate.write and {wanted, f".{wanted}"} & {candidate.name, *candidate.suffixes}:
            with writing(target) as stream:
                lost = tuple(candidate.write(network, stream))
                candidate.check_written(stream.tell())
            return lost
    choices = ", ".join(f"{name} ({suffix})" for name, suffix in SAVE_FORMATS.items())
    raise InputError(f'Networks cannot be saved as "{wanted}". The formats are {choices}.')


def options_for(source: File) -> type | None:
    """The type of the options that `load` takes for this file: `TableOptions`, `RoadModel` or None."""
    return format_of(open_files(source)[0]).options


def holds_people(source: File) -> bool:
    """Whether `load` takes this companion for a layer of people, or a part of one, beside any network."""
    try:
        return all(is_layer(file, RoadModel()) for file in open_companion(source, None))
    except InputError:
        return False


def format_of(source: Source) -> Format:
    """The format that recognises the content, or else the one that the file's name suggests."""
    if not source.head_text.strip() and len(source.head) < 1000:
        raise source.error("it is empty.")
    if problem := foreign_format(source):
        raise InputError(problem)
    for candidate in FORMATS:
        if candidate.recognises(source):
            return candidate
    for candidate in FORMATS:
        if source.suffix in candidate.suffixes:
            return candidate
    titles = ", ".join(dict.fromkeys(candidate.title for candidate in FORMATS))
    raise source.error(f"its format is not one of those that can be read: {titles}.")
