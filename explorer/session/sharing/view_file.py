"""A saved view: a network in our JSON format, with its settings and pins under the key "view"."""

import gzip
import io
import json
import lzma
import zlib
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, BinaryIO, cast

import engine
from engine import InputError, Network
from explorer.session.sharing import view_codec
from explorer.session.view import NetworkSource, View

FORMAT_VERSION = 2
"""Version 2 has more parameters than version 1, and is otherwise the same."""
_MOST_BYTES = 2**30


def write_view(view: View) -> bytes:
    """The file, with the network from before any edit. Any reader of networks can open it too."""
    saved = json.dumps({"version": FORMAT_VERSION, "parameters": view_codec.write(view)}).encode()
    if view.before:
        saved = _with_key(saved, b"before", _network_json(view.before))
    return _with_key(_network_json(view.network), b"view", saved)


def read_view(file: BinaryIO) -> View | None:
    """The view in a file, or None if it is no saved view. The file is left at its start."""
    name = Path(str(getattr(file, "name", "The saved view"))).name
    document = _json_object(file)
    if "view" not in document:
        return None
    saved = document["view"]
    version = saved.get("version") if isinstance(saved, dict) else None
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{name}: the view has version {version}, and this release reads versions 1 to {FORMAT_VERSION}."
        )
    given = saved.get("parameters")
    if not (isinstance(given, dict) and all(isinstance(values, list) for values in given.values())):
        raise InputError(f'{name}: "parameters" in "view" must give a list of values for each name.')
    view = View.of(engine.load(file), NetworkSource("upload", name))
    file.seek(0)
    if "before" in saved:
        view = replace(view, before=_read_before(saved["before"], name))
    return view_codec.read(view, {key: [str(value) for value in values] for key, values in given.items()})


def open_view(path: Path) -> View:
    """A saved view, or a first look at any other network file."""
    with path.open("rb") as file:
        return read_view(file) or View.of(engine.load(path), NetworkSource("upload", path.name))


def _network_json(network: Network) -> bytes:
    stream = io.BytesIO()
    engine.save(network, stream, format="json")
    return stream.getvalue()


def _with_key(json_object: bytes, key: bytes, value: bytes) -> bytes:
    return b'%b,\n"%b": %b\n}\n' % (json_object.rstrip().removesuffix(b"}").rstrip(), key, value.rstrip())


def _read_before(document: object, name: str) -> Network:
    place = f'{name}: "before" in "view"'
    if not isinstance(document, dict):
        raise InputError(f"{place} must be a network.")
    stream = io.BytesIO(json.dumps(document).encode())
    stream.name = place
    return engine.load(stream)


def _json_object(file: BinaryIO) -> dict[str, Any]:
    """The file's JSON object if it may hold a view. What is wrong with other files is for `load` to say."""
    file.seek(0)
    opener = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}.get(file.read(2))
    file.seek(0)
    try:
        stream = cast("IO[bytes]", opener(file) if opener else file)  # type: ignore[operator]
        head = stream.read(4096)
        if not head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
            return {}
        content = head + stream.read(_MOST_BYTES)
        if b'"view"' not in content.replace(b"\0", b""):
            return {}
        try:
            return dict(json.loads(content))
        except UnicodeDecodeError:
            return dict(json.loads(content.decode("cp1252")))
    except (ValueError, OSError, EOFError, RecursionError, lzma.LZMAError, zlib.error):
        return {}
    finally:
        file.seek(0)
