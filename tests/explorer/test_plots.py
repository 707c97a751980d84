import subprocess
import sys
from dataclasses import replace

import pytest

import engine
from explorer import plots
from tests.explorer.views import solved


@pytest.fixture(scope="module")
def front():
    return solved("town")[1]


def legend(figure):
    return {trace.name: trace for trace in figure.data if trace.name and trace.showlegend is not False}


def test_it_loads_no_streamlit():
    script = "import sys; from explorer import plots; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_front_is_drawn_as_its_frame_gives_it(front):
    figure, table = plots.front(front), front.to_frame()
    drawn = sorted(xy for trace in figure.data if trace.meta for xy in zip(trace.x, trace.y, strict=True))
    assert drawn == list(table.iloc[:, :2].itertuples(index=False, name=None))
    assert [figure.layout.xaxis.title.text, figure.layout.yaxis.title.text] == list(table.columns[:2])
    assert {"Hull", "Triangles", "Supported, extreme"} <= legend(figure).keys()


def test_a_front_that_is_not_exact_says_so(front):
    loose = replace(front, lower_bound=tuple(map(tuple, 0.98 * front.values)))
    assert "Proven band, ε = 2%" in legend(plots.front(loose))
    assert any("Nothing proven" in name for name in legend(plots.front(replace(front, points=()))))


def test_a_route_has_one_name_and_colour_in_every_figure(front):
    routes, names = (front.points[0], front.knee().strategy), ["<b>", "Knee"]
    ring = legend(plots.front(front, *routes, names=names))["Knee"]
    line = legend(plots.routes(*routes, names=names))["Knee"]
    arrivals = legend(plots.arrivals(*routes, names=names))
    assert ring.marker.color == line.line.color == arrivals["Knee"].line.color
    assert arrivals["&lt;b&gt;"].line.color != ring.marker.color
    assert sum(arrivals["Knee"].y) == pytest.approx(1, abs=0.01)


def test_changing_a_figure_leaves_the_next_as_it_was(front):
    for draw in (lambda: plots.front(front), lambda: plots.network(front.network)):
        first = draw().to_json()
        draw().update_traces(opacity=0.1).update_layout(xaxis_title="Mine")
        assert draw().to_json() == first


def test_wrong_arguments_are_named(front):
    elsewhere = solved("running-example")[1].knee()
    for draw, words in (
        (lambda: plots.front(front.network), "takes a Front"),
        (lambda: plots.network(front.network, origin="Nowhere"), "Nowhere"),
        (plots.routes, "at least one"),
        (lambda: plots.routes(front.points), r"Put a \*"),
        (lambda: plots.routes(front.within_budget(0, 0)), "None"),
        (lambda: plots.routes(front.knee(), elsewhere), "same nodes"),
        (lambda: plots.routes(front.knee(), names="A"), "one name for each"),
        (lambda: plots.arrivals(front.knee(), deadline="08:30"), "time_step"),
    ):
        with pytest.raises(engine.InputError, match=words):
            draw()


def test_several_fronts_share_the_axes_and_differ_in_shape(front):
    mine = [point.strategy for point in front.points[::3]]
    drawn = legend(plots.fronts(front, mine, [(30, 900)], names=["exact", "<mine>", "guess"]))
    assert list(drawn) == ["exact", "&lt;mine&gt;", "guess"]
    assert list(drawn["&lt;mine&gt;"].y) == pytest.approx(list(drawn["exact"].y[::3]))
    assert len({trace.marker.symbol for trace in drawn.values()}) == 3
    with pytest.raises(engine.InputError, match="same two criteria"):
        plots.fronts(front, replace(front, criteria=front.criteria[::-1]))
