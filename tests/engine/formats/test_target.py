import pytest

import engine
from engine.formats.files.target import writing

GRID = engine.generate(engine.GridSpec(2, 2))


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.json", b"{"), ("a.XML", b"<?xml"), ("a.xml.gz", b"\x1f\x8b"), ("a.json.xz", b"\xfd7zXZ")],
)
def test_the_name_decides_the_format_and_the_packing(name, start, tmp_path):
    engine.save(GRID, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert (engine.load(tmp_path / name).costs == GRID.costs).all()


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    def write_half():
        with writing(path) as stream:
            stream.write(b"half")
            raise OSError(28, "No space left on device")

    path = tmp_path / "kept.json"
    path.write_bytes(b"old")
    with pytest.raises(engine.InputError, match=r"Cannot write .*kept.json: No space left"):
        write_half()
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(("name", "message"), [("a.pdf", "The formats are"), ("no/a.json", "Cannot write")])
def test_a_bad_target_is_refused(name, message, tmp_path):
    with pytest.raises(engine.InputError, match=message):
        engine.save(GRID, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_swapped_arguments_are_refused(tmp_path):
    with pytest.raises(engine.InputError, match="a Network and then a file"):
        engine.save(tmp_path / "a.json", GRID)
