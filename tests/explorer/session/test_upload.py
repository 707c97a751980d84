import io
import zipfile
from dataclasses import replace

import pytest

import engine
from explorer.export.network import network_file
from explorer.session.sample_views import sample_view
from explorer.session.sharing.view_file import write_view
from explorer.session.upload import Upload
from explorer.session.user_session import Session
from explorer.session.view import NetworkSource, View


def test_files_that_belong_together_are_read_together_in_any_order():
    nodes = b"node,x,y\nDepot,0,0\nPlant,5,1"
    upload = Upload.of({"nodes.csv": nodes, "roads.csv": engine.table_template("trips", "csv")})
    assert (upload.name, upload.preview.form) == ("roads.csv", "trips")
    assert upload.network.positions[1].tolist() == [5, 1]


def test_a_table_with_problems_keeps_its_preview_and_can_be_read_again():
    upload = Upload.of({"t.csv": b"fra,to,depart,travel_time\na,b,0,1"})
    assert upload.network is None
    assert upload.problems[0].kind == "missing-columns"
    assert upload.read(replace(upload.options, columns={"fra": "from"})).network.nodes == ("a", "b")


def test_a_saved_view_brings_its_settings():
    view = sample_view("running-example")
    view = replace(view, settings=replace(view.settings, destination="c"))
    session = Session(sample_view("running-example"))
    session.open_files({"view.json": write_view(view)})
    assert session.view.settings == view.settings


def test_a_packed_download_uploads_again_unless_it_is_cut_short():
    content, _ = network_file(sample_view("running-example").network, "example.xml.gz")
    assert Upload.of({"example.xml.gz": content}).network.arc_count == 6
    assert "cut short" in Upload.of({"example.xml.gz": content[:-20]}).problems[0].message


def layer(people):
    rows = (f"{10 + x / 200},{56 + y / 200},{people}" for x in range(-3, 8) for y in range(-3, 4))
    return "\n".join(["lon,lat,population", *rows]).encode()


def test_a_layer_joins_a_saved_town_and_a_second_takes_its_place():
    roads = b"from,to,minutes\na,b,1\nb,c,1\n[nodes]\nnode,lon,lat\na,10,56\nb,10.01,56\nc,10.02,56"
    view = View.of(Upload.of({"town.csv": roads}).network, NetworkSource("upload"))
    session = Session(sample_view("running-example"))
    session.open_files({"town.json": write_view(view.with_settings(replace(view.settings, destination="b")))})
    exposures = []
    for name, people in (("few.csv", 10), ("many.csv", 30)):
        session.add_layer({name: layer(people)})
        network = session.view.network
        exposures.append(network.costs[network.cost_index("exposure"), 0, 0])
    assert exposures[1] == pytest.approx(3 * exposures[0], rel=0.01)
    assert (session.view.settings.destination, len(session.view.source.upload.files)) == ("b", 2)


def test_a_layer_alone_joins_the_town_in_view_in_any_form_and_replaces_the_last():
    roads = b"from,to,minutes\na,b,1\nb,c,1"
    session = Session(sample_view("running-example"))
    session.open_files({"town.csv": roads, "nodes.csv": b"node,lon,lat\na,10,56\nb,10.01,56\nc,10.02,56"})
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("grid.csv", layer(20))
    for name, content in {"a.csv": layer(10), "a.zip": packed.getvalue(), "b.csv": layer(30)}.items():
        session.open_files({name: content})
        assert list(session.view.source.upload.files) == ["town.csv", "nodes.csv", name]
        assert session.view.network.people
