import pytest

import engine
from engine import InputError
from tests.engine.formats.files import CALM, arcs, file, note, seconds

TIME = '<key id="t" attr.name="time" attr.type="double"><default>2</default></key>'


def load(body, keys=TIME, default="directed", after=""):
    text = f"""<?xml version="1.0"?>
    <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
    {keys}<graph edgedefault="{default}">{body}</graph>{after}</graphml>"""
    return engine.load(file(text), CALM)


def edge(ends, more="", content=""):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {more}>{content}</edge>'


@pytest.mark.parametrize(
    ("default", "first", "second"),
    [
        ("directed", "", 'directed="false"'),
        ("directed", "", 'directed="0"'),
        ("undirected", 'directed="1"', ""),
    ],
)
def test_an_edge_overrules_the_default_direction(default, first, second):
    assert arcs(load(edge("ab", first) + edge("cb", second), default=default)) == ["ab", "bc", "cb"]


def test_the_default_of_a_key_for_all_domains_holds():
    network = load(edge("ab") + edge("bc", content='<data key="t">3</data>'))
    assert (seconds(network, "ab"), seconds(network, "bc")) == pytest.approx((120, 180))


def test_parallel_edges_with_one_id_stay_apart():
    assert arcs(load(edge("ab", 'id="0"') * 2)) == ["ab", "ab"]


def test_a_second_graph_is_not_dropped_in_silence():
    network = load(edge("ab"), after=f"<graph>{edge('xy')}</graph>")
    assert (arcs(network), note(network, "unused-graphs").level) == (["ab"], "warning")


def test_labels_stand_for_nodes_and_ids_keep_working():
    names = {"a": "Depot", "b": "Ford", "c": "Ford", "d": "a"}
    nodes = "".join(f'<node id="{node}"><data key="n">{name}</data></node>' for node, name in names.items())
    network = load(nodes + edge("ab") + edge("cd"), TIME + '<key id="n" for="node" attr.name="name"/>')
    assert (network.nodes, network.node_label("a")) == (tuple("abcd"), "Depot")
    assert network.node_index("Depot") == network.node_index("a") == 0
    front = engine.solve(network, origin="Depot", destination="b")
    assert (front.points[0].path, front.to_frame()["Path"][0]) == (("a", "b"), "Depot → Ford")
    with pytest.raises(InputError, match=r'"Ford" fits 2 places. Give one of "Ford \(b\)", "Ford \(c\)"'):
        network.node_index("Ford")


def test_a_yed_drawing_gives_labels_positions_and_arrows():
    def node(name, label, y):
        shape = (
            f'<y:Geometry x="0" y="{y}" width="30" height="20"/><y:NodeLabel>{label}<y:Model/></y:NodeLabel>'
        )
        return f'<node id="{name}"><data key="g"><y:ShapeNode>{shape}</y:ShapeNode></data></node>'

    def arrows(ends, source, target):
        return edge(
            ends,
            content=f'<data key="g"><y:Line><y:Arrows source="{source}" target="{target}"/></y:Line></data>',
        )

    inner = node("b", "Old\n Mill", 100) + node("c", "", 200)
    group = f'<node id="g"><graph>{inner}</graph></node>'
    edges = arrows("ab", "none", "standard") + arrows("bc", "none", "none") + arrows("ac", "standard", "none")
    network = load(node("a", "Top", 0) + group + edges, TIME + '<key id="g" yfiles.type="nodegraphics"/>')
    assert dict(network.node_labels) == {"a": "Top", "b": "Old Mill"}
    assert network.positions.tolist() == [[15, -10], [15, -110], [15, -210]]
    assert (arcs(network), network.cost_names) == (["ab", "bc", "ca", "cb"], ())


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (edge("ab", 'directed="perhaps"'), "line 3: directed must be"),
        ('<edge source="a"/>', '"target" is missing'),
        ("<hyperedge/>", "no road"),
        ("<desc>" * 200, "nested too deeply"),
    ],
)
def test_bad_structure_is_refused(body, message):
    with pytest.raises(InputError, match=message):
        load(body)
