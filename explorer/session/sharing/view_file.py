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

FORMAT_VERSION = 3
"""From version 2, "before" may share the network's distributions. Version 3 holds the chosen route, and
what each pin's waits cost."""
_MOST_BYTES = 2**30


def write_view(view: View) -> bytes:
    """The file, with the network from before any edit. Any reader of networks can open it too."""
    saved = json.dumps({"version": FORMAT_VERSION, "parameters": view_codec.write(view)}).encode()
    network = _network_json(view.network)
    if view.before:
        saved = _with_key(saved, b"before", _without_repeats(_network_json(view.before), network))
    return _with_key(network, b"view", saved)


def read_view(file: BinaryIO) -> View | None:
    """The view in a file, or None if it is no saved view. The file is left at its start."""
    name = Path(str(getattr(file, "name", "The saved view"))).name
    if not _may_hold_view(file):
        return None
    network = engine.load(file)  # first, because it refuses a file that would fill the memory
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
    view = View.of(network, NetworkSource("upload", name))
    if "before" in saved:
        view = replace(view, before=_read_before(saved["before"], document, name))
    return view_codec.read(view, {key: [str(value) for value in values] for key, values in given.items()})


def _network_json(network: Network) -> bytes:
    stream = io.BytesIO()
    engine.save(network, stream, format="json")
    return stream.getvalue()


def _with_key(json_object: bytes, key: bytes, value: bytes) -> bytes:
    return b'%b,\n"%b": %b\n}\n' % (json_object.rstrip().removesuffix(b"}").rstrip(), key, value.rstrip())


def _without_repeats(before: bytes, after: bytes) -> bytes:
    """The network from before, with each distribution that the other lists too as its index there.

    Distributions are most of a city's file, and an edit changes few.
    """
    known = {json.dumps(entry): index for index, entry in enumerate(json.loads(after)["distributions"])}
    document = json.loads(before)
    document["distributions"] = [known.get(json.dumps(entry), entry) for entry in document["distributions"]]
    return json.dumps(document, separators=(",", ":")).encode()


def _read_before(document: object, after: dict[str, Any], name: str) -> Network:
    place = f'{name}: "before" in "view"'
    if not isinstance(document, dict):
        raise InputError(f"{place} must be a network.")
    if isinstance(own := document.get("distributions"), list):
        shared = dict(enumerate(after.get("distributions", ())))
        document["distributions"] = [
            shared.get(entry, entry) if type(entry) is int else entry for entry in own
        ]
    stream = io.BytesIO(json.dumps(document).encode())
    stream.name = place
    return engine.load(stream)


def _unpacked(file: BinaryIO) -> IO[bytes]:
    file.seek(0)
    opener = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}.get(file.read(2))
    file.seek(0)
    return cast("IO[bytes]", opener(file) if opener else file)  # type: ignore[operator]


def _may_hold_view(file: BinaryIO) -> bool:
    """Whether it is JSON with "view" in it. What is wrong with other files is for `load` to say."""
    try:
        stream = _unpacked(file)
        text = stream.read(4096).replace(b"\0", b"")  # so that UTF-16 reads like ASCII
        if not text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{"):
            return False
        while b'"view"' not in text and stream.tell() < _MOST_BYTES and (chunk := stream.read(2**20)):
            text = text[-8:] + chunk.replace(b"\0", b"")
    except (OSError, EOFError, lzma.LZMAError, zlib.error):
        return False
    finally:
        file.seek(0)
    return b'"view"' in text


def _json_object(file: BinaryIO) -> dict[str, Any]:
    """The object in a file that `load` has accepted."""
    content = _unpacked(file).read()
    file.seek(0)
    try:
        return dict(json.loads(content))
    except UnicodeDecodeError:
        return dict(json.loads(content.decode("cp1252", "replace")))
