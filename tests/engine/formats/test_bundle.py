import pytest

import engine
from engine.formats.files.bundle import open_files
from tests.engine.formats.files import file, zipped


def test_the_main_member_is_told_by_its_name_before_its_size():
    members = {"nodes.csv": "x" * 999, "roads.csv": "y", "notes.pdf": "z" * 9999, "__MACOSX/._roads.csv": "?"}
    main, others = open_files(zipped(members))
    assert (main.name, [other.name for other in others]) == ("roads.csv", ["nodes.csv"])
    assert [other.name for other in main.beside(r"NOTES\.pdf")] == ["notes.pdf"]


@pytest.mark.parametrize(
    ("archive", "message"),
    [
        (zipped({}), "from 1 to 200 files"),
        (zipped({"a/link.csv": "x", "b/link.csv": "y"}), "link.csv in several folders"),
        (file(zipped({"link.csv": "x"}).read()[:-9], "cut.zip"), "damaged, cut short"),
    ],
)
def test_a_bad_zip_is_refused(archive, message):
    with pytest.raises(engine.InputError, match=message):
        engine.load(archive)
