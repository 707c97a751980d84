import io

import networkx as nx
import pytest
from click.testing import CliRunner

import engine
from explorer.cli import main
from sample_networks.running_example import running_example

TABLE = "Start,Ziel,Ab,Dauer,toll,risk,noise\na,b,0,2,1,2,3\nb,c,2,1,4,5,6\n"
COLUMNS = [f"--column={pair}" for pair in ("Start=from", "Ziel=to", "Ab=depart", "Dauer=travel_time")]


@pytest.fixture
def stdn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    engine.save(running_example(), "example.json")
    (tmp_path / "table.csv").write_text(TABLE)
    roads = nx.DiGraph()
    nx.add_path(roads, "abc", length=1000.0, toll=2.0)
    nx.write_graphml(roads, "roads.graphml")
    return lambda *arguments: CliRunner().invoke(main, ["convert", *arguments], catch_exceptions=False)


def test_a_chain_of_formats_keeps_the_network_and_tells_what_it_does_not(stdn):
    assert stdn("example.json", "a.xlsx").stdout == "Wrote a.xlsx: 4 nodes, 6 arcs, 8 time steps.\n"
    assert "Note: Nodes are numbered" in stdn("a.xlsx", "b.xml.xz").stderr
    piped = engine.load(io.BytesIO(stdn("b.xml.xz", "-").stdout_bytes))
    assert (piped.costs.sum(), piped.penalties.sum()) == (running_example().costs.sum(), 8)


def test_a_table_takes_columns_a_step_further_files_costs_and_ends(stdn, tmp_path):
    (tmp_path / "nodes.csv").write_text("node,x,y\na,0,0\nb,1,0\nc,1,1\n")
    choices = ["--step", "5min", "--with", "nodes.csv", "--cost", "noise", "--cost", "toll", "--origin", "b"]
    assert stdn("table.csv", "out.json", *COLUMNS, *choices).exit_code == 0
    network = engine.load("out.json")
    assert (network.cost_names, network.costs[:, 0, 0].tolist()) == (("noise", "toll"), [3, 1])
    assert (network.origin, network.clock.step_seconds, network.positions[2].tolist()) == ("b", 300, [1, 1])


def test_a_road_network_takes_its_model(stdn):
    model = ["--step", "30s", "--speed", "60", "--spread", "0", "--leave", "12:00", "--cost", "toll"]
    assert "not measured" in stdn("roads.graphml", "free.json", *model, "--no-peaks").stderr
    stdn("roads.graphml", "busy.json", *model, "--peak", "11:00-13:00", "--congestion", "5")
    free, busy = engine.load("free.json"), engine.load("busy.json")
    assert (free.cost_names, free.time_label(free.departure)) == (("toll",), "12:00:00")
    assert free.travel_times(0, free.departure) == {2: 1}
    assert min(busy.travel_times(0, busy.departure)) > 2


@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_a_template_is_a_network_and_replaces_nothing(stdn, name):
    assert stdn("--template", "mean-sd", name).exit_code == 0
    assert engine.load(name).arc_count > 3
    assert "exists already" in stdn("--template", "trips", name).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.xml", "out.json"], "Cannot read missing.xml"),
        (["example.json"], "SOURCE and a TARGET"),
        (["example.json", "example.json"], "another name"),
        (["example.json", "out.pdf"], "The formats are"),
        (["example.json", "out.json", "--spread", "0"], "--spread cannot be used"),
        (["example.json", "out.json", "--origin", "z"], 'no node "z"'),
        (["example.json", "out.json", "--cost", "toll"], 'no cost "toll"'),
        (["table.csv", "out.json", "--day", "monday"], "is a table, so --day"),
        (["table.csv", "out.json", "--step", "5"], "with its unit"),
        (["table.csv", "out.json", "--column", "Ab"], "such as Toll=cost"),
        (["table.csv", "out.xml", *COLUMNS], "holds two costs"),
        (["roads.graphml", "out.json", "--peak", "8"], "such as 07:30-08:30"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(stdn, tmp_path, arguments, message):
    result = stdn(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not list(tmp_path.glob("out*"))
