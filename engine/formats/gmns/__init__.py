"""GMNS, the General Modeling Network Specification: a table of links, with further tables beside it."""

from engine.formats.format import Format
from engine.formats.gmns.reader import read_gmns
from engine.formats.gmns.tables import is_link_table
from engine.formats.roads.model import RoadModel

FORMAT = Format(
    name="gmns",
    title="a GMNS road network",
    suffixes=(),
    recognises=is_link_table,
    read=read_gmns,
    options=RoadModel,
    takes_companions=True,
)
