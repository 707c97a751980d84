from explorer.session.editor import Editor, with_changes
from explorer.session.sample_views import sample_view

START = Editor.of(sample_view("running-example"))


def typed(editor, **changes):
    return editor.typed(with_changes(editor.table.rows, changes, 1000 + len(editor.history)))


def test_an_edit_keeps_the_first_network_for_comparison_and_undo_brings_it_back():
    edited = START.changed(lambda draft: draft.close(0)).changed(lambda draft: draft.close(2))
    assert edited.view.before is START.view.network
    assert edited.undone().view.network.travel_times(2, 1)
    assert edited.undone().undone().view == START.view


def test_a_wrong_entry_stays_in_the_table_and_so_do_the_edits_before_and_after_it():
    editor = typed(START.opened("legs"), edited_rows={2: {"c1": 30}})
    editor = typed(editor, edited_rows={0: {"probability": 0.1}})
    editor = typed(editor, edited_rows={3: {"c1": 20}})
    assert "sum to 0.6" in editor.problems[0].message
    assert editor.view.network.costs[0].max() == 30
    assert editor.opened("nodes").table.kind == "legs"
    editor = typed(editor, edited_rows={1: {"probability": 0.9}})
    assert editor.problems == ()
    assert {20, 30} < set(editor.view.network.costs[0].ravel())


def test_a_corrected_name_leaves_no_stray_node():
    editor = typed(START.cleared(), edited_rows={0: {"from": "a", "to": "bb"}})
    editor = typed(editor, edited_rows={0: {"to": "b"}})
    assert (editor.view.network.nodes, editor.view.before) == (("a", "b"), None)


def test_a_row_that_was_only_just_added_is_no_mistake():
    assert typed(START.opened("nodes"), added_rows=[{"pass_through": True}]).problems == ()


def test_starting_from_nothing_keeps_the_old_network_until_there_is_a_new_one():
    cleared = START.cleared()
    assert (cleared.draft.is_complete, cleared.view) == (False, START.view)
    assert cleared.undone().draft is START.draft


def test_a_node_that_is_deleted_and_one_that_is_added_are_not_taken_for_a_renaming():
    editor = typed(START.opened("nodes"), deleted_rows=[3], added_rows=[{"node": "e", "pass_through": True}])
    assert editor.view.network.nodes == ("a", "b", "c", "e")
    assert editor.view.network.arc_count == START.view.network.arc_count - 2


def test_a_short_sum_asks_for_the_other_outcome_and_shows_the_rows_that_it_names():
    short = typed(START.opened("legs"), edited_rows={0: {"probability": 0.2}})
    assert short.why_unapplied.startswith("Travel times, rows 1 and 2:")
    assert short.why_unapplied.endswith("another travel time, and probability 0.3.")
    assert short.wrong_rows()["probability"].to_dict() == {1: 0.2, 2: 0.5}
    assert "Add a row" not in typed(short, edited_rows={0: {"probability": 0.7}}).why_unapplied
    assert short.undone().why_unapplied == ""
    assert "no arc" in START.cleared().why_unapplied


def test_every_wrong_row_is_marked_although_the_message_lists_only_some():
    editor = typed(START.opened("legs"), added_rows=[{"from": "a", "to": "b"}] * 20)
    first = len(editor.table.rows) - 19
    assert "and 8 more" in editor.why_unapplied
    assert list(editor.wrong_rows().index) == list(range(first, first + 20))
