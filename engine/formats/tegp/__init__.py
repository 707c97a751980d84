"""The XML of TEGP, the generator that the paper's authors made their instances with."""

from engine.formats.format import Format
from engine.formats.tegp.reader import read_tegp
from engine.formats.tegp.writer import write_tegp
from engine.model.limits import MAX_FILE_BYTES

FORMAT = Format(
    name="tegp",
    title="TEGP XML",
    suffixes=(".xml",),
    recognises=lambda source: source.xml_root == "stdn",
    read=lambda source, _options, _companions: read_tegp(source),
    write=write_tegp,
    most_bytes=MAX_FILE_BYTES,
)
