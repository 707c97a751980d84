"""Our own JSON format, which keeps everything that a network holds."""

from engine.formats.format import Format
from engine.formats.native.reader import read_json
from engine.formats.native.writer import write_json

FORMAT = Format(
    name="json",
    title="stdn JSON",
    suffixes=(".json",),
    recognises=lambda source: source.head_text.lstrip().startswith("{"),
    read=lambda source, _options, _companions: read_json(source),
    write=write_json,
)
