import numpy as np

from engine import Draft
from explorer.figures.maps.geometry import geometry
from explorer.figures.traffic import arc_profile, traffic_map
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"].load()


def test_an_arc_shows_its_band_its_mean_and_each_cost_only_when_it_can_be_entered():
    *bands, mean, first, second = arc_profile(EXAMPLE, EXAMPLE.arcs_between("b", "d")[0]).data
    assert [(min(band.y), max(band.y)) for band in bands] == [(2, 2), (3, 4)]
    np.testing.assert_array_equal(mean.y[:5], [np.nan, 2, np.nan, 3.5, np.nan])
    assert (first.y[[1, 3]].tolist(), second.y[[1, 3]].tolist()) == ([3, 3], [8, 6])


def test_a_closed_arc_has_an_empty_chart():
    figure = arc_profile(Draft.of(EXAMPLE).close(0).network(), 0)
    assert all(np.isnan(np.array(trace.y, float)).all() for trace in figure.data)


def test_the_colour_scale_is_the_same_all_day():
    def scale(time):
        figure = traffic_map(EXAMPLE, ("a", "d"), "c2", time, 0, "arc")
        return [(t.marker.cmin, t.marker.cmax) for t in figure.data if t.marker.cmax is not None]

    assert scale(0) == scale(3) == [(0, 8)]


def test_an_arc_can_be_clicked_along_its_length():
    (spots,) = [t for t in traffic_map(EXAMPLE, ("a", "d"), None, 0, 0, "arc").data if t.meta == "arc"]
    for arc, line in enumerate(geometry(EXAMPLE).lines):
        for share in (0.2, 0.5, 0.8):
            x, y = line[0] + share * (line[-1] - line[0])
            distances = np.hypot(spots.x - x, spots.y - y)
            assert spots.customdata[distances.argmin()] == arc
            assert distances.min() < 0.02


def test_the_colour_bar_stands_beside_the_map_with_its_title_away_from_the_names():
    figure = traffic_map(EXAMPLE, ("a", "d"), None, 0, 0, "arc")
    (bar,) = [trace.marker.colorbar for trace in figure.data if trace.marker.cmin is not None]
    assert bar.orientation != "h"
    assert bar.title.side == "right"


def test_the_leaving_time_is_marked_inside_each_panel_and_not_across_the_titles():
    lines = arc_profile(EXAMPLE, 0, time=1).layout.shapes
    assert [(line.x0, line.yref) for line in lines] == [(1, f"{y} domain") for y in ("y", "y2", "y3")]
