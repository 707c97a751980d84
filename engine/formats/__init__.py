"""Reading and writing networks. Each format has a module of its own, and one entry in `FORMATS`."""

from collections.abc import Iterable, Mapping, Sequence

import networkx as nx
import pandas as pd

from engine.errors import InputError
from engine.formats import native, osm, tables, tegp
from engine.formats.checks import checked
from engine.formats.files.bundle import open_files
from engine.formats.files.source import File, Source, file_name, without_compression
from engine.formats.files.target import writing
from engine.formats.foreign import foreign_format
from engine.formats.format import Format
from engine.formats.layers import layers_among, with_people
from engine.formats.links import gmns, graphml, graphs, tntp
from engine.formats.links.graphs import Graph
from engine.formats.tables.cells.files import Frames
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import read_frames
from engine.model.network import Network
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
    layers, companions = layers_among(companions, reading.encoding)
    if isinstance(source, nx.Graph):
        network = graphs.from_graph(source, options)
    elif isinstance(source, pd.DataFrame | Mapping):
        network = read_frames(source, options, companions)
    else:
        main, others = open_files(source, companions, reading.encoding)
        found = format_of(main)
        if found is osm.FORMAT:
            return _read(found, main, options, [*layers, *others])
        # With a saved network, the options can only be meant for the layer.
        network = _read(found, main, None if layers and not found.options else options, others)
    return with_people(network, layers, reading) if layers else network


def _read(found: Format, main: Source, options: object, others: Sequence[Source]) -> Network:
    if found is gmns.FORMAT and isinstance(options, TableOptions):
        found = tables.CSV
    if found.options is TableOptions and isinstance(options, RoadModel):
        options = TableOptions(road_model=options)
    if others and not found.takes_companions:
        raise main.error(f"it is {found.title}, which takes no further files such as {others[0].name}.")
    if options is not None and not (found.options and isinstance(options, found.options)):
        raise main.error(f"it is {found.title}, to which {type(options).__name__} does not apply.")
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
