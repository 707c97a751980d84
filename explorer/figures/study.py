"""One statistic of the study: our instances and their average beside the paper's figure."""

import math

import pandas as pd
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme

_OURS = theme.ROUTING["a-priori"]
_ASIDE = 0.13
"""How far the paper's marker stands to the left of a row's place, and ours to the right."""


def study_chart(summary: pd.DataFrame, instances: pd.DataFrame, table: str, statistic: str) -> go.Figure:
    """A column for each class and cost type of a table. The frames are those of `StudyResults`."""
    cells = summary[(summary["table"] == table) & (summary["statistic"] == statistic)].reset_index()
    solved = instances[instances["status"] == "solved"]
    if table in set(instances["table"]):
        solved = solved[solved["table"] == table]
    places, values, names = [], [], []
    for place, (paper_class, costs) in enumerate(zip(cells["class"], cells["costs"], strict=True)):
        own = solved[(solved["class"] == paper_class) & ((solved["costs"] == costs) | (costs == "all"))]
        own = own.dropna(subset=statistic)
        places += [place + _ASIDE] * len(own)
        values += own[statistic].tolist()
        names += [f"Seed {seed}, {costs}" for seed, costs in zip(own["seed"], own["costs"], strict=True)]
    traces = [
        _markers(
            "The paper", list(cells.index - _ASIDE), cells["paper"].tolist(), theme.MUTED, "middle left"
        ),
        _markers("Our run", list(cells.index + _ASIDE), cells["ours"].tolist(), _OURS, "middle right"),
        go.Scatter(
            name="One of our instances",
            x=places,
            y=values,
            mode="markers",
            marker={"color": theme.translucent(_OURS, 0.35), "size": 7},
            hovertext=[f"{name}: {text.number(value)}" for name, value in zip(names, values, strict=True)],
            hoverinfo="text",
        ),
    ]
    traces[0].update(marker={"symbol": "circle-open", "line": {"width": 2.5}})
    # Times span several powers of ten, and counts do not.
    is_time = "seconds" in statistic
    figure = theme.new_figure(
        showlegend=True,
        uirevision=f"{table} {statistic}",
        xaxis={
            "tickvals": list(cells.index),
            "ticktext": list(map(_heading, cells["class"], cells["costs"])),
            "tickangle": 0,
            "range": [-0.6, len(cells) - 0.4],
            "showgrid": False,
            "fixedrange": True,
        },
        yaxis={"title": {"text": cells["label"].iloc[0]}}
        | ({"type": "log", "dtick": 1} if is_time else {"rangemode": "tozero"}),
    )
    return figure.add_traces([trace for trace in traces if len(trace.x)])


def _markers(name: str, places: list[float], values: list[float], colour: str, side: str) -> go.Scatter:
    known = [(place, value) for place, value in zip(places, values, strict=True) if not math.isnan(value)]
    return go.Scatter(
        name=name,
        x=[place for place, _ in known],
        y=[value for _, value in known],
        mode="markers+text",
        marker={"color": colour, "size": 13},
        text=[text.number(value, 2) for _, value in known],
        textposition=side,
        textfont={"color": colour, "size": 13},
        cliponaxis=False,
        hovertext=[f"{name}: {text.number(value)}" for _, value in known],
        hoverinfo="text",
    )


def _heading(paper_class: str, costs: str) -> str:
    if paper_class == "all":
        return "All"
    return f"Class {paper_class}" + ("" if costs == "all" else f"<br>{costs}")
