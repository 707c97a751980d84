"""Files of other tools, which cannot be read here: naming them, and saying what to do."""

import re

from engine.formats.files.source import Source
from engine.notes import Note

_TABLE = 'a table with the columns "from", "to"'
_LAYER = "If it is a layer of people, give it together with the roads."
_NETWORKX = "Save it as GraphML, or load it with NetworkX and pass the graph to engine.load."
_ADVICE = {
    "a MATSim network": f'Save its links as {_TABLE}, "length (m)" and "speed (km/h)": 3.6 × freespeed.',
    "a SUMO network": (
        f'Save its edges as {_TABLE}, "length (m)" and "speed (km/h)": 3.6 × speed. The tool xml2csv.py, '
        "which comes with SUMO, lists them."
    ),
    "a DIMACS graph": f'Save the lines that start with "a" as {_TABLE} and "travel_time".',
    "GeoJSON": (
        f"It has lines and points, but does not say which are joined. Export {_TABLE} and a time or a "
        f"length from your GIS, or make GraphML with OSMnx or momepy. {_LAYER}"
    ),
    "a shapefile": f"Export its attributes as {_TABLE} and a time or a length. {_LAYER}",
    "a GeoPackage or SQLite database": f"Export its roads as {_TABLE} and a time or a length. {_LAYER}",
    "a GEXF graph": _NETWORKX,
    "a GML graph": _NETWORKX,
}


def foreign_format(source: Source) -> Note | None:
    """A problem that names the tool whose file this is, or None if it is not known."""
    if (title := _title(source)) is None:
        return None
    message = f"{source.name} is {title}, which cannot be read here. {_ADVICE[title]}"
    return Note("foreign-format", message, "problem", source.name, values={"format": title})


def _title(source: Source) -> str | None:
    text, root = source.head_text, source.xml_root
    signs = {
        "a MATSim network": root == "network" and re.search(r"(?i)matsim|<nodes\b|<links\b", text),
        "a SUMO network": root == "net" or (root in ("edges", "nodes") and re.search(r"<(edge|node) ", text)),
        "a DIMACS graph": re.match(r"(?:\s*+c(?:[ \t].*)?\n)*+\s*+p (sp|edge|max|min|aux sp co) +\d", text),
        "GeoJSON": text.lstrip().startswith("{")
        and '"stdn-network"' not in text
        and re.search(r'"type"\s*:\s*"Feature(Collection)?"', text),
        "a shapefile": source.head.startswith(b"\x00\x00\x27\x0a") or source.suffix == ".dbf",
        "a GeoPackage or SQLite database": source.head.startswith(b"SQLite format 3"),
        "a GEXF graph": root == "gexf",
        "a GML graph": source.suffix == ".gml" and re.search(r"\bgraph\s*\[", text),
    }
    return next((title for title, found in signs.items() if found), None)
