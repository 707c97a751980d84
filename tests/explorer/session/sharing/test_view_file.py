import gzip
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from explorer.session.choice import Choice
from explorer.session.pins import Pin
from explorer.session.selected_routes import Selection
from explorer.session.sharing.view_file import read_view, write_view
from tests.explorer.views import solved

KEPT = Path(__file__).parent / "data" / "view-1.json"


def open_view(path):
    with path.open("rb") as file:
        return read_view(file)


def test_a_file_of_version_1_opens():
    view = open_view(KEPT)
    assert view.network.nodes == ("a", "b", "c", "d")
    assert view.settings.criteria == ("MEC:c1", "MEC:c2")
    assert view.choice == Choice("budget", budget=7.0)
    assert view.pins == {
        "A": Pin(arcs=(0, 3)),
        "B": Pin(rules=(("a", 0, 0, 0), ("b", 1, 1, 2), ("b", 3, 3, 3), ("c", 2, 2, 5))),
    }
    assert view.notices == ()


def test_a_file_of_version_2_opens():
    assert open_view(KEPT.with_name("view-2.json")).choice == Choice(deadline=6, suggested=True)


def test_a_file_of_version_3_opens():
    view = open_view(KEPT.with_name("view-3.json"))
    assert (view.choice.held, view.notices) == (Pin(arcs=(0, 3)), ())
    assert view.pins["A"].wait_costs == (("c1", 0.25),)


def test_the_saved_route_is_chosen_whatever_the_next_search_finds():
    view, front = solved("grid-5x8", routing="adaptive", epsilon=0.2)
    saved = Selection.of(view, front)
    again = read_view(io.BytesIO(write_view(saved.view_to_save())))
    other = replace(again.settings, routing="a-priori").solve(again.network)
    assert Selection.of(again, other).chosen.strategy.values() == pytest.approx(
        saved.chosen.strategy.values()
    )
    assert (Selection.of(again, front).index, Selection.of(again, front).rule) == (saved.index, "knee")


@pytest.mark.parametrize("resave", [bytes, gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_a_view_reads_back_the_same(resave):
    view = open_view(KEPT)
    again = read_view(io.BytesIO(resave(write_view(view))))
    assert replace(again, network=view.network, source=view.source) == view
    assert again.network.costs.tolist() == view.network.costs.tolist()


def test_an_edited_view_keeps_the_network_from_before():
    view = open_view(KEPT)
    file = io.BytesIO(write_view(view.edited(engine.Draft.of(view.network).close(3).network())))
    again = read_view(file)
    assert again.before.legs.tolist() == view.network.legs.tolist()
    assert again.network.legs[3].max() == engine.load(file).legs[3].max() == -1
    assert (view.title, again.title) == (view.network.name, f"{view.network.name}, edited")


def test_other_files_are_left_to_the_loader():
    network = io.BytesIO()
    engine.save(open_view(KEPT).network, network, format="json")
    for file in (network, io.BytesIO(b"from,to"), io.BytesIO(b'{"arcs": '), io.BytesIO(b"")):
        assert read_view(file) is None
        assert file.tell() == 0


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"version": 4}, "version 4"),
        ([], "version None"),
        ({"version": 1, "parameters": 3}, "parameters"),
        ({"version": 1, "parameters": {}, "before": 3}, '"before" in "view" must be a network'),
        (
            {"version": 1, "parameters": {}, "before": {"format": "stdn-network"}},
            '"before" in "view".*version',
        ),
    ],
)
def test_a_view_that_cannot_be_understood_is_refused(saved, message):
    document = json.loads(KEPT.read_bytes()) | {"view": saved}
    with pytest.raises(engine.InputError, match=message):
        read_view(io.BytesIO(json.dumps(document).encode()))


def test_pins_follow_their_arcs_through_an_edit():
    view = open_view(KEPT)
    builder = engine.NetworkBuilder(["c1", "c2"])
    builder.leg("b", "d", 1, {1: 1}, [1, 1])
    builder.leg("a", "b", 0, {1: 1}, [1, 1])
    edited = view.edited(builder.build(origin="a", destination="d"))
    assert edited.pins == {"A": Pin(arcs=(1, 0))}
    assert edited.before is view.network
    assert edited.edited(view.network).before is None
