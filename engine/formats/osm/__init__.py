"""OpenStreetMap's own files: .osm.pbf, .osm and .osm.bz2."""

from collections.abc import Sequence

from engine.formats.files.source import Source
from engine.formats.format import Format
from engine.model.network import Network
from engine.roads.model import RoadModel


def _recognises(source: Source) -> bool:
    return b"\x0a\x09OSMHeader" in source.head[:32] or source.xml_root == "osm"


def _read(source: Source, model: RoadModel | None, layers: Sequence[Source]) -> Network:
    from engine.formats.osm.reader import read_town  # osmium is slow to import

    return read_town(source, model or RoadModel(), layers)


FORMAT = Format(
    name="osm",
    title="OpenStreetMap data",
    suffixes=(".pbf", ".osm", ".bz2"),
    recognises=_recognises,
    read=_read,
    options=RoadModel,
    companions="layers",
)
