"""Whatever is done to a file, it gives a network or an InputError. Tables have a fuzz of their own."""

import gzip
import os
import random
import re
from pathlib import Path

import pytest

import engine
from tests.engine.formats.files import file, zipped
from tests.engine.formats.links import test_gmns as gmns
from tests.engine.formats.links import test_graphs, test_tntp

FILES = Path(__file__).parent / "files"
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
# Coarse and short, so that a round is quick.
MODEL = engine.RoadModel(peaks=(), step_seconds=30, trip_minutes=60)
SAMPLES = {
    "json": {"n.json": (FILES / "network-version-1.json").read_bytes()},
    "tegp": {"n.xml": (FILES / "three-nodes.xml").read_bytes()},
    "graphml": {"n.graphml": test_graphs.graphml(test_graphs.streets())},
    "tntp": {"n_net.tntp": test_tntp.NET, "n_flow.tntp": test_tntp.FLOW, "n_node.tntp": test_tntp.NODES},
    "geojson": {"n_net.tntp": test_tntp.NET, "n_node.geojson": test_tntp.GEOJSON},
    "gmns": {"link.csv": gmns.LINKS, "a": gmns.NODES, "b": gmns.CONFIG, "c": gmns.TOD, "d": gmns.NIGHT},
}
ODD = [b"", b"0", b"-1", b"inf", b"nan", b"1e308", b"1e-320", b"9" * 30, b"true", b"null", b"[]", b"[1, 'x']"]
ODD += [b"{}", b'"', b"<", b",", b"\n", b"\x00", b"\xff", "é²٣".encode(), b" "]


def mutated(content, rng):
    """The content with a word swapped, a line dropped or doubled, or its end cut off."""
    words, lines = list(re.finditer(rb"[\w.+-]+", content)), content.splitlines(keepends=True)
    if not words:
        return content
    word, line, way = rng.choice(words), rng.randrange(len(lines)), rng.random()
    if way < 0.75:
        new = rng.choice(ODD) if way < 0.55 else rng.choice(words)[0]
        return content[: word.start()] + new + content[word.end() :]
    if way < 0.95:
        return b"".join([*lines[:line], *[lines[line]] * rng.choice([0, 2]), *lines[line + 1 :]])
    return content[: word.start()]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_changed_file_is_read_or_refused(kind):
    rng, read = random.Random(kind), 0
    for _ in range(ROUNDS):
        files = {name: own.encode() if isinstance(own, str) else own for name, own in SAMPLES[kind].items()}
        for name in rng.choices(list(files), k=rng.randint(1, 3)):
            files[name] = mutated(files[name], rng)
        main, *others = map(file, files.values(), files)
        try:
            engine.load(main, None if kind in ("json", "tegp") else MODEL, companions=others)
            read += 1
        except engine.InputError:
            pass
        except Exception as error:
            error.add_note(repr(files))
            raise
    assert 0 < read < ROUNDS


def test_a_damaged_zip_is_read_or_refused():
    rng, refused = random.Random(1), 0
    for _ in range(ROUNDS):
        content = bytearray(zipped(SAMPLES["json"]).read())
        content[rng.choice([rng.randrange(60), -rng.randrange(1, 80)])] = rng.randrange(256)
        try:
            engine.load(file(bytes(content), "n.zip"))
        except engine.InputError:
            refused += 1
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize(
    ("start", "filler", "megabytes", "message"),
    [
        (b'{"arcs": [', b"{},", 6, "a flood of entries"),
        (b'{"arcs": [', b"0,", 6, "a flood of entries"),
        (b'{"arcs": [', b"\n", 70, "as only filler does"),
        (b"<NUMBER OF LINKS> 1\n", b"\n", 6, "lists 0"),
        (b"<NUMBER OF LINKS> 1\n", b"1\n", 6, "it needs the columns"),
        (b"<NUMBER OF LINKS> 1\n", b"~\n", 6, "too many lines"),
        (b"<graphml><graph>", b'<node id="a"/>', 6, "a flood of elements"),
        (b'<stdn nodes="2" arcs="1" timeHorizon="5">', b"\n", 20, "no node, arc or leg"),
    ],
)
def test_packed_filler_is_refused_before_it_is_parsed(start, filler, megabytes, message):
    piece = gzip.compress(filler * (2**20 // len(filler)))
    with pytest.raises(engine.InputError, match=message):
        engine.load(file(gzip.compress(start) + piece * megabytes))
