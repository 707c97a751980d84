"""A town from one OpenStreetMap file: its roads with their bans, its scenery and its people."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np
import osmium

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.layers import read_layer
from engine.formats.osm.buildings import estimated_people, read_grounds, sites_among
from engine.formats.osm.objects import OsmFile
from engine.formats.osm.part import part_to_keep, too_large
from engine.formats.osm.scenery import read_scenery
from engine.formats.osm.streets import TooManyRoadsError, read_links
from engine.formats.osm.unmapped import with_unmapped_streets
from engine.model.network import Network
from engine.model.people import EXPOSURE, Box
from engine.notes import Note
from engine.roads.assembly import assemble
from engine.roads.exposure import reach_of, with_exposure
from engine.roads.model import RoadModel
from engine.roads.roads import to_roads

_WHOLE_PBF_BYTES, _MOST_PBF_BYTES = 60 * 2**20, 2**30
"""A PBF file takes about twice its size in memory for the nodes alone, and XML is ten times as large."""
_JUNCTIONS_PER_BUILDING = 10
"""With fewer buildings than that, the file is an extract of roads with some strays."""


def read_town(source: Source, model: RoadModel, layers: Sequence[Source]) -> Network:
    """The network, with exposure from a layer of people or else from the file's buildings."""
    try:
        return _town(source, OsmFile(_content(source)), model, layers)
    except (RuntimeError, osmium.InvalidLocationError, UnicodeDecodeError) as error:
        cause = str(error)[:100]
        raise source.error(f"it is damaged or cut short ({cause}). Download or export it again.") from None


def _content(source: Source) -> object:
    kind = "osm" if source.xml_root else "osm.bz2" if source.head.startswith(b"BZh") else "pbf"
    if source.size > _MOST_PBF_BYTES:
        raise source.error(
            f"it is too large. The limit is {_MOST_PBF_BYTES // 2**20:,} MB. Download a smaller region, "
            "or cut one out with `osmium extract`."
        )
    if source.path and source.path.suffix.lower() == source.suffix:  # It is not packed, and can stream.
        return osmium.io.File(str(source.path.resolve()), kind)
    return osmium.io.FileBuffer(source.read_bytes(), kind)


def _town(source: Source, file: OsmFile, model: RoadModel, layers: Sequence[Source]) -> Network:
    part = part_to_keep(file, model, source.name)
    if part is None and not source.xml_root and source.size > _WHOLE_PBF_BYTES:
        raise too_large(file, model, source.name)
    name = re.sub(r"(-latest)?(\.osm)?$", "", source.stem)
    if model.around and not re.match(r"[-\d\s]", model.around):
        name = model.around
    try:
        links = read_links(file, name, part, model.footways)
    except TooManyRoadsError:
        raise too_large(file, model, source.name) from None
    if links is None:
        where = " within the part to keep. A box is west, south, east, north, in degrees" if part else ""
        raise source.error(f"it holds no roads{where}.")
    roads = to_roads(links, model)
    network = assemble(roads, model)
    closed = np.setdiff1d(np.flatnonzero(links.tag("highway") != "track"), roads.link)
    assert links.lines is not None
    network = dataclasses.replace(
        network, scenery=read_scenery(file, _main_box(network, 0.5), links.lines[closed])
    )
    if model.costs is not None and EXPOSURE not in model.costs and not layers:
        return network
    box = reach_of(network, model.radius_m)
    grounds = read_grounds(file, box)
    if layers:
        return with_exposure(
            network, read_layer(layers, model, network), model.radius_m, sites_among(grounds)
        )
    counts = estimated_people(file, box, _main_box(network, 0), grounds)
    if counts and _JUNCTIONS_PER_BUILDING * np.count_nonzero(counts.day) >= len(network.nodes):
        counts, notes = with_unmapped_streets(counts, network)
        network = with_exposure(network, counts, model.radius_m, sites_among(grounds))
        return dataclasses.replace(network, notes=(*network.notes, *notes))
    message = (
        f"There is no exposure, because {source.name} holds too few buildings to estimate people from. "
        "Add a layer of population, or use an extract with buildings."
    )
    if model.costs is not None:
        raise InputError(message)
    return dataclasses.replace(network, notes=(*network.notes, Note("exposure-missing", message)))


def _main_box(network: Network, margin: float) -> Box:
    """The bounds of the junctions, without strays that lie this share of their width from all others."""
    assert network.positions is not None
    low, high = np.percentile(network.positions, [1, 99], axis=0, method="nearest")
    rim = margin * (high - low)
    near = network.positions[
        ((network.positions >= low - rim) & (network.positions <= high + rim)).all(axis=1)
    ]
    west, south, east, north = np.append(near.min(axis=0), near.max(axis=0)).tolist()
    return west, south, east, north
