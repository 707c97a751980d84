"""The rows of `engine.sweep` as a line or a heat map, a table of means, and a sentence."""

import math
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme


class Field(NamedTuple):
    """A setting of the generator that the page offers to vary, with the values that it suggests."""

    label: str
    values: str


FIELDS = {
    "spread": Field("Spread of times", "0, 0.1, 0.25, 0.5, 0.75"),
    "peak_increase": Field("Increase in a peak", "0, 0.5, 1, 2"),
    "perturbation": Field("Cost perturbation", "0, 0.1, 0.25, 0.5"),
    "correlation": Field("Correlation of costs", "-0.9, -0.5, 0, 0.5, 0.9"),
    "peaks": Field("Peaks in a cycle", "0, 1, 2"),
    "peak_ramp": Field("Peak's rise, steps", "0, 5, 10, 20"),
    "peak_hold": Field("Peak's top, steps", "0, 10, 20"),
    "penalty": Field("Arrival penalty", "0, 1000, 5000"),
    "base": Field("Columns", "3, 5, 7, 9"),
    "height": Field("Rows", "4, 6, 8, 10"),
}
MEASURES = {"saving": "Saving", "beyond_mixing": "Beyond mixing", "epsilon": "The paper's ε"}
TERMS = (
    "Means over the seeds. The saving is the share by which the second criterion falls at the same budget on "
    "the first, averaged over budgets. Beyond mixing is the part that no mix of the restricted routes gives. "
    "A spread of 0 means certain times. Adapting can then gain only by driving in circles, as a way to wait."
)
_TITLES = {
    "saving": "Mean saving from {}, %",
    "beyond_mixing": "Mean saving from {} beyond mixing, %",
    "epsilon": "The paper's ε for {}, %",
}
_COLOURS = {"adapting": theme.ROLES["adaptive"], "waiting": theme.ROLES["waiting"]}


def sweep_chart(table: pd.DataFrame, fields: list[str], measure: str, freedom: str) -> go.Figure:
    """A line for one varied field, and a heat map for two. A click gives the row of a grid."""
    solved, title = table[table["status"] == "solved"], _TITLES[measure].format(freedom)
    means = _means(table, fields)
    # A mean stands for the grid that is nearest to it.
    gaps = (solved[measure] - solved.groupby(fields)[measure].transform("mean")).abs()
    typical = gaps.groupby([solved[field] for field in fields]).idxmin().tolist()
    tips = [
        f"{_setting(row, fields)}<br>{_summary(row, measure)}<br>Click to open a typical grid"
        for _, row in means.iterrows()
    ]
    targets = {"meta": "mean", "customdata": typical, "hovertext": tips, "hoverinfo": "text"}
    draw = _line if len(fields) == 1 else _heat_map
    figure = draw(table, fields, measure, _COLOURS[freedom], title)
    figure.update_traces(targets, selector={"name": MEASURES[measure]})
    return figure.update_layout(xaxis_title_text=FIELDS[fields[0]].label)


def _line(table: pd.DataFrame, fields: list[str], measure: str, colour: str, title: str) -> go.Figure:
    solved, means, (field,) = table[table["status"] == "solved"], _means(table, fields), fields
    figure = theme.new_figure(
        **theme.WIDE_LEGEND,
        showlegend=True,
        xaxis={"tickvals": table[field].unique()},
        yaxis={"title": {"text": title}, "rangemode": "tozero"},
    )
    x = means[field].tolist()
    if f"{measure}_most" in means:
        figure.add_scatter(
            name="Proven range of the mean",
            x=[*x, *x[::-1]],
            y=[100 * y for y in (*means[f"{measure}_least"], *means[f"{measure}_most"][::-1])],
            mode="none",
            fill="toself",
            fillcolor=theme.translucent(colour, 0.22),
            hoverinfo="skip",
            legendrank=4,
        )
    if measure == "saving":
        line = {"color": colour, "width": 2, "dash": "dot"}
        beyond = (100 * means["beyond_mixing"]).tolist()
        figure.add_scatter(
            name="Beyond mixing", x=x, y=beyond, mode="lines", line=line, hoverinfo="skip", legendrank=2
        )
    figure.add_scatter(
        name=MEASURES[measure],
        x=x,
        y=(100 * means[measure]).tolist(),
        mode="lines+markers",
        line={"color": colour, "width": 3},
        marker={"size": 13},
        cliponaxis=False,
        legendrank=1,
    )
    return figure.add_scatter(
        name="One seed",
        x=solved[field].tolist(),
        y=(100 * solved[measure]).tolist(),
        mode="markers",
        marker={"color": theme.INK, "opacity": 0.6, "size": 7},
        cliponaxis=False,
        meta="grid",
        customdata=solved.index.tolist(),
        hovertext=[f"Seed {row['seed']}<br>{_summary(row, measure)}" for _, row in solved.iterrows()],
        hoverinfo="text",
        legendrank=3,
    )


def _heat_map(table: pd.DataFrame, fields: list[str], measure: str, colour: str, title: str) -> go.Figure:
    means, (across, up) = _means(table, fields), (sorted(set(table[field])) for field in fields)
    cells = means.pivot_table(measure, fields[1], fields[0]).reindex(index=up, columns=across)
    x, y = (
        {"tickvals": list(range(len(own))), "ticktext": [f"{value:g}" for value in own], "showgrid": False}
        | {"range": [-0.5, len(own) - 0.5], "fixedrange": True}
        for own in (across, up)
    )
    figure = theme.new_figure(
        xaxis=x,
        yaxis=y | {"title": {"text": FIELDS[fields[1]].label}},
        title={"text": title.removesuffix(", %"), "x": 0, "y": 0.99, "font": {"size": 15}},
        showlegend=False,
    )
    # Translucent, so that the figures stay readable on a light and on a dark page.
    shades = [[0, theme.translucent(colour, 0.05)], [1, theme.translucent(colour, 0.75)]]
    most = max(means[measure].max(), 0.01)
    figure.add_heatmap(
        z=cells.to_numpy().tolist(),
        zmin=0,
        zmax=most,
        colorscale=shades,
        showscale=False,
        xgap=2,
        ygap=2,
        hoverinfo="skip",
    )
    return figure.add_scatter(
        name=MEASURES[measure],
        x=list(map(across.index, means[fields[0]])),
        y=list(map(up.index, means[fields[1]])),
        mode="markers+text",
        text=list(map(_percent, means[measure])),
        marker={
            "size": 280 / max(len(across), len(up), 4),
            "color": theme.translucent(colour, 0),
            "opacity": 1,
        },
    )


def means_table(table: pd.DataFrame, fields: list[str]) -> str:
    """The means over the seeds, as Markdown."""
    head = [*(FIELDS[field].label for field in fields), "Saving", "Proven", "Beyond mixing", "ε"]
    rows = [
        [
            *(f"{row[field]:g}" for field in fields),
            _percent(row["saving"]),
            _range(row, "saving"),
            _percent(row["beyond_mixing"]),
            _percent(row["epsilon"]),
        ]
        for _, row in _means(table, fields).iterrows()
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["--:"] * len(head), *rows))


def finding(table: pd.DataFrame, fields: list[str], freedom: str) -> str:
    """Where the freedom pays most, as Markdown."""
    means, solved = _means(table, fields), int((table["status"] == "solved").sum())
    if means.empty:
        return "No grid was solved."
    best, least = means.iloc[means["saving"].argmax()], means["saving"].min()
    partly = "" if solved == len(table) else f" {solved:,} of {text.count(len(table), 'grid')} are solved."
    if best["saving"] < 0.0005:
        most = text.proven_percent(means["saving_most"].max())
        return f"**No saving from {freedom} was found here.** It is at most {most}.{partly}"
    where = _setting(best, fields).lower()
    return (
        f"**{freedom.capitalize()} saves most, {_percent(best['saving'])}, at {where}.** "
        f"The least is {_percent(least)}.{partly}"
    )


def _means(table: pd.DataFrame, fields: list[str]) -> pd.DataFrame:
    return table[table["status"] == "solved"].groupby(fields).mean(numeric_only=True).reset_index()


def _setting(row: "pd.Series[float]", fields: list[str]) -> str:
    return " and ".join(f"{FIELDS[field].label} = {row[field]:g}" for field in fields)


def _summary(row: "pd.Series[float]", measure: str) -> str:
    proven = f", proven {_range(row, measure)}" if f"{measure}_most" in row else ""
    return f"{MEASURES[measure]}: <b>{_percent(row[measure])}</b>{proven}"


def _range(row: "pd.Series[float]", measure: str) -> str:
    """Rounded outwards, so that it stays true."""
    least, most = (
        math.floor(1000 * row[f"{measure}_least"] + 1e-6),
        math.ceil(1000 * row[f"{measure}_most"] - 1e-6),
    )
    return f"{most / 10:.1f}%" if least == most else f"{least / 10:.1f}–{most / 10:.1f}%"


def _percent(share: float) -> str:
    return f"{100 * share:.1f}%"
