"""One statistic of the study: our instances and their average beside the paper's figure."""

import math
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme

_OURS = theme.ROUTING["a-priori"]
_ASIDE = 0.18
"""How far the paper's figure stands to the left of a row's place, and ours to the right."""


def study_chart(summary: pd.DataFrame, instances: pd.DataFrame, table: str, statistic: str) -> go.Figure:
    """A column for each class and cost type of a table. The frames are those of `StudyResults`."""
    cells = summary[(summary["table"] == table) & (summary["statistic"] == statistic)].reset_index()
    solved = instances[instances["status"] == "solved"]
    if table in set(instances["table"]):
        solved = solved[solved["table"] == table]
    aside = _ASIDE * (cells["paper"].notna() & bool(cells["ours"].notna().any()))
    our_places = list(cells.index + aside)
    places, values, names = [], [], []
    for place, paper_class, costs in zip(our_places, cells["class"], cells["costs"], strict=True):
        in_class = (solved["class"] == paper_class) | (paper_class == "all")
        own = solved[in_class & ((solved["costs"] == costs) | (costs == "all"))].dropna(subset=statistic)
        places += [place] * len(own)
        values += own[statistic].tolist()
        names += [f"Seed {seed}, {costs}" for seed, costs in zip(own["seed"], own["costs"], strict=True)]
    is_time = "seconds" in statistic
    traces = [
        _figures("The paper", list(cells.index - aside), cells["paper"].tolist(), theme.MUTED, is_time),
        _figures("Our run", our_places, cells["ours"].tolist(), _OURS, is_time),
        go.Scatter(
            name="One of our instances",
            x=places,
            y=values,
            mode="markers",
            marker={"color": theme.INK, "opacity": 0.7, "size": 6},
            hovertext=[f"{name}: {text.number(value)}" for name, value in zip(names, values, strict=True)],
            hoverinfo="text",
        ),
    ]
    figure = theme.new_figure(
        **theme.WIDE_LEGEND,
        showlegend=True,
        barmode="overlay",
        uirevision=f"{table} {statistic}",
        xaxis={
            "tickvals": list(cells.index),
            "ticktext": list(map(_heading, cells["class"], cells["costs"])),
            "tickangle": 0,
            "tickfont": {"size": 12},
            "range": [-0.6, len(cells) - 0.4],
            "showgrid": False,
            "fixedrange": True,
        },
        yaxis={"title": {"text": cells["label"].iloc[0]}}
        | ({"type": "log", "dtick": 1} if is_time else {"rangemode": "tozero"}),
    )
    return theme.shrinking(figure, 500).add_traces([trace for trace in traces if len(trace.x)])


def _figures(name: str, places: list[float], values: list[float], colour: str, is_time: bool) -> Any:
    """Bars; but markers for times, which span so many powers of ten that their axis has no zero."""
    known = [(place, value) for place, value in zip(places, values, strict=True) if not math.isnan(value)]
    common = {
        "name": name,
        "x": [place for place, _ in known],
        "y": [value for _, value in known],
        "hovertext": [f"{name}: {text.number(value)}" for _, value in known],
        "hoverinfo": "text",
    }
    if is_time:
        return go.Scatter(mode="markers", marker={"color": colour, "size": 14}, cliponaxis=False, **common)
    marker = {"color": theme.translucent(colour, 0.4), "line": {"color": colour, "width": 1.5}}
    return go.Bar(marker=marker, width=1.8 * _ASIDE, **common)


def _heading(paper_class: str, costs: str) -> str:
    if paper_class == "all":
        return "All"
    return f"Class {paper_class}" + ("" if costs == "all" else f"<br>{costs}")
