from dataclasses import replace

from explorer.session.editor import Editor
from explorer.session.sample_views import sample_view
from explorer.session.set_aside import MOST_UPLOADS, SetAsideNetwork, Shelf
from explorer.session.view import NetworkSource, View
from tests.engine.formats.tables.examples import TABLE_1, read

SAMPLE = Editor.of(sample_view("running-example"))
EDITED = SAMPLE.changed(lambda draft: draft.close(0))


def test_a_sample_is_kept_only_once_something_was_typed_into_it():
    assert Shelf().with_entry(SetAsideNetwork(SAMPLE.view, SAMPLE)).entries == ()
    editor = SAMPLE.opened("legs")
    wrong = editor.typed(editor.table.rows.assign(probability=0.1))
    assert Shelf().with_entry(SetAsideNetwork(wrong.view, wrong)).entries[0].editor is wrong


def test_uploads_push_out_older_uploads_but_never_edits():
    shelf = Shelf().with_entry(SetAsideNetwork(EDITED.view))
    views = [View.of(read(TABLE_1), NetworkSource("upload")) for _ in range(MOST_UPLOADS + 2)]
    for view in views:
        shelf = shelf.with_entry(SetAsideNetwork(view))
    assert [entry.view for entry in shelf.entries] == [*views[:1:-1], EDITED.view]


def test_an_empty_new_start_does_not_take_the_place_of_the_edits_before_it():
    later = replace(EDITED.view, panel="table")
    (entry,) = (
        Shelf()
        .with_entry(SetAsideNetwork(EDITED.view, EDITED))
        .with_entry(SetAsideNetwork(later, EDITED.cleared()))
        .entries
    )
    assert (entry.view, entry.editor) == (later, EDITED)
