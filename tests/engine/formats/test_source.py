import codecs
import gzip
import io
import lzma
from pathlib import Path

import pytest

import engine
from engine.formats.files.source import Source
from tests.engine.formats.random_networks import contents

FILES = Path(__file__).parent / "files"
TEXTS = {
    "xml": (FILES / "three-nodes.xml").read_text().replace("Arhus", "Århus €"),
    "json": (FILES / "network-version-1.json").read_text("utf-8"),
}
SAVED_AS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz of utf-16": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("kind", TEXTS)
def test_the_content_decides_however_it_was_saved(kind, way, tmp_path):
    path = tmp_path / "no-hint.dat"
    path.write_bytes(SAVED_AS[way](TEXTS[kind]))
    network = engine.load(path)
    assert network.name.startswith("Århus")
    assert contents(network) == contents(engine.load(io.BytesIO(TEXTS[kind].encode())))


def test_another_declared_encoding_is_honoured():
    text = TEXTS["xml"].replace("ISO-8859-1", "windows-1250").replace("Århus €", "Łódź")
    assert engine.load(io.BytesIO(text.encode("cp1250"))).name == "Łódź"


def test_a_character_may_lie_across_two_chunks():
    text = "a" * (2**20 - 1) + "Å\r\nb"
    assert Source(io.BytesIO(text.encode())).read_text() == text.replace("\r", "")


def test_text_that_does_not_fit_the_chosen_encoding_is_refused():
    with pytest.raises(engine.InputError, match="not valid utf-8"):
        Source(io.BytesIO(b"\xc5rhus"), "utf-8").read_text()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_is_on_the_unpacked_size(pack):
    with pytest.raises(engine.InputError, match="too large"):
        Source(io.BytesIO(pack(b" " * 2**22))).read_bytes(limit=2**21)


def test_a_stream_need_not_be_seekable():
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    assert engine.load(Pipe(TEXTS["xml"].encode())).arc_count == 2


@pytest.mark.parametrize("name", ["missing.xml", "."])
def test_a_path_that_cannot_be_read_is_named(name, tmp_path):
    with pytest.raises(engine.InputError, match=f"Cannot read .*{tmp_path.name}"):
        engine.load(tmp_path / name)


def test_options_and_companions_are_not_passed_over_in_silence():
    with pytest.raises(engine.InputError, match="does not apply"):
        engine.load(FILES / "three-nodes.xml", object())
    with pytest.raises(engine.InputError, match="no further files"):
        engine.load(FILES / "three-nodes.xml", companions=[FILES / "network-version-1.json"])


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Łódź,Poznań", "cp1250"),
        ("Plzeň,Přerov", "cp1250"),
        ("České Budějovice,Třebíč", "cp1250"),
        ("Győr,Pécs,Hódmezővásárhely", "cp1250"),
        ("İzmir,Muğla,Eskişehir", "cp1254"),
        ("Москва", "cp1251"),
        ("北京南站", "gbk"),
        ("Πειραιάς", "cp1253"),
        ("港通り,海岸通り,駅前通り", "cp932"),
        ("서울,부천,인천", "cp949"),
        ("Forlì,Cantù", "cp1252"),
        ("Århus,München,Orléans", "cp1252"),
        ("toll (£),fare (€),m³", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_told(names, encoding):
    source = Source(io.BytesIO(f"from\n{names}".encode(encoding)))
    assert source.read_text() == f"from\n{names}"
    assert [note.values["option"] for note in source.notes] == ["encoding"]


def test_a_chosen_encoding_is_used_and_checked():
    source = Source(io.BytesIO("Köln".encode("cp850")), "cp850")
    assert (source.read_text(), source.notes) == ("Köln", [])
    with pytest.raises(engine.InputError, match='"rot13" is unknown'):
        Source(io.BytesIO(), "rot13")


def test_a_misleading_name_is_shown_as_it_came_out():
    content = "from;to;minutes;km\nDepot;Logroño;5;3\nLogroño;Plant;5;3\n".encode("cp1252")
    network = engine.load(io.BytesIO(content))
    (note,) = (own for own in network.notes if own.kind == "encoding")
    assert f'"{network.nodes[1]}"' in note.message
    assert engine.load(io.BytesIO(content), engine.TableOptions(encoding="cp1252")).nodes[1] == "Logroño"
