"""Files that come together: a main file with its companions, or the members of a zip archive."""

import io
import re
import zipfile
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import TypeVar

from engine.errors import InputError
from engine.formats.files.source import MAX_WHOLE_BYTES, File, Source

_MOST_MEMBERS = 200
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")
_NETWORKS = (".tntp", ".graphml", ".json", ".xml")
_MAIN_NAME = re.compile(r"(.*[_ -])?(net(work)?[\d_-]*|links?|readings|legs|edges|ways|trips)")
_SIDE_NAME = re.compile(
    r"(.*[_ -])?(nodes?|flow|config|tod|geometry|positions|waits|penalties|settings|landmarks|identification"
    r"|demand|movement|lane|vertices|population|people)([_ -].*)?"
)
_TOWNS = (".osm", ".pbf", ".bz2")
SHAPEFILE_PARTS = (".shp", ".dbf", ".shx", ".prj", ".cpg")
GIS_FILES = (".gpkg", ".tif", ".tiff", *SHAPEFILE_PARTS)
_DATA = (*_TABLES, *GIS_FILES, ".geojson")
AnyFile = TypeVar("AnyFile", bound=File)


def main_file(files: Iterable[AnyFile]) -> AnyFile:
    """Which of some files that belong together holds the network. The others are its companions."""
    return max(files, key=lambda file: _rank(Source(file)))


def open_files(file: File, encoding: str | None = None) -> tuple[Source, list[Source]]:
    """The main file, and the companions that are packed with it.

    A zip archive stands for its main member, beside which the others lie. If that is a table or a town,
    the archive's other tables and layers are companions.
    """
    main = Source(file, encoding)
    if not (members := _members(main)):
        return main, []
    chosen = max(members, key=_rank)
    chosen.siblings = [member for member in members if member is not chosen]
    kinds = _DATA if chosen.suffix in _TOWNS else (*_TABLES, *GIS_FILES) if chosen.suffix in _TABLES else ()
    return chosen, [file for file in chosen.siblings if file.suffix in kinds]


def open_companion(file: File, encoding: str | None = None) -> list[Source]:
    """The file, or the tables and layers in it if it is a zip archive."""
    source = Source(file, encoding)
    return [member for member in _members(source) if member.suffix in _DATA] or [source]


def _rank(file: Source) -> tuple[int, bool, bool, int]:
    """How likely it is the main file: by its ending, then by its name, and then by its size."""
    stem = file.stem.lower()
    is_side = bool(_SIDE_NAME.fullmatch(stem)) or (file.suffix == ".tntp" and stem.endswith("trips"))
    ending = 2 if file.suffix in _TOWNS else file.suffix in (*_TABLES, *_NETWORKS)
    return ending, not is_side, bool(_MAIN_NAME.fullmatch(stem)), file.size


def _members(source: Source) -> list[Source]:
    """The files in a zip archive; none if it is another kind of file, such as a workbook."""
    if not source.head.startswith((b"PK\x03\x04", b"PK\x05\x06")) or source.suffix in _TABLES[2:]:
        return []
    content = source.read_bytes()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return []
            entries = [entry for entry in archive.infolist() if _is_users_file(entry)]
            if not 0 < len(entries) <= _MOST_MEMBERS:
                raise source.error(f"a zip must hold from 1 to {_MOST_MEMBERS} files, not {len(entries):,}.")
            source.check_unpacked(sum(entry.file_size for entry in entries), MAX_WHOLE_BYTES)
            streams = [io.BytesIO(archive.read(entry)) for entry in entries]
    except InputError:
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise source.error("the zip is damaged, cut short or locked with a password.") from error
    names = [PurePosixPath(entry.filename.replace("\\", "/")).name for entry in entries]
    for stream, name in zip(streams, names, strict=True):
        stream.name = name
    members = [Source(stream, source.chosen_encoding) for stream in streams]
    for member in members:
        if member.suffix in (*_TABLES, *_NETWORKS) and names.count(member.name) > 1:
            raise source.error(f"it holds {member.name} in several folders. Pack one network at a time.")
    return members


def _is_users_file(entry: zipfile.ZipInfo) -> bool:
    """Whether it is neither a folder nor one of the hidden files that macOS and Excel leave."""
    parts = PurePosixPath(entry.filename).parts
    return not entry.is_dir() and not any(part.startswith((".", "__MACOSX", "~$")) for part in parts)
