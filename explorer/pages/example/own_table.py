"""The lesson's last step: the reader changes Table 1, and the front moves."""

import functools
from collections.abc import Mapping
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import engine
from engine import Network, NetworkBuilder, Strategy, dominates
from explorer import text
from explorer.pages.example import data
from explorer.pages.example.data import values
from explorer.pages.example.front_figures import moved_picture
from explorer.pages.example.widgets import Lesson, draw, leave_for, task
from explorer.session.sample_views import sample_view
from explorer.session.worked import new_exercise
from explorer.ui import navigation, state
from explorer.ui.components import registry

_KEY = "lesson-table"
_SCRIPT = (Path(__file__).parent / "table.js").read_text(encoding="utf-8")
_LATEST, _DEAREST = 12, 99


def your_turn(picture: DeltaGenerator) -> None:
    """Table 1 with a field for each number, beside the front of the table as it stands."""
    lesson = state.kept(Lesson)
    if typed := (st.session_state.get(_KEY) or {}).get("changed"):
        lesson.changed = {cell: new for cell, new in typed["cells"].items() if _fits(cell, new)}
    task("Change a time or a cost, and watch the front move.")
    fields = {"html": _table_html(), "changed": lesson.changed}
    registry.component("stdn_lesson_table", _SCRIPT)(key=_KEY, data=fields, on_changed_change=lambda: None)
    network = changed_network(lesson.changed)
    strategies = engine.all_strategies(network)
    with st.container(horizontal=True):
        if st.button("Work out the recursion", type="primary"):
            sample = sample_view(data.SAMPLE)
            state.session().open(sample.edited(network) if lesson.changed else sample)
            _leave_for_the_recursion()
        if st.button("Try a random exercise"):
            state.session().open(new_exercise())
            _leave_for_the_recursion()
    draw(picture, moved_picture(strategies), room=70)
    picture.container(key="lesson-verdict").markdown(" ".join([*_dead_ends(network), *_changes(strategies)]))


def _leave_for_the_recursion() -> None:
    state.kept(navigation.Errand).show = "recursion"
    leave_for("method")


@functools.cache
def _cells() -> dict[str, tuple[float, int, int]]:
    """A cell's name → the paper's number, and the least and the most that it may be.

    Leg 3 has the cells "3-early" and "3-late" for its arrivals, and "3-c1" and "3-c2".
    """
    cells: dict[str, tuple[float, int, int]] = {}
    for row, leg in enumerate(data.legs()):
        for name, time in (("early", min(leg.arrivals)), ("late", max(leg.arrivals))):
            cells[f"{row}-{name}"] = time, leg.time + 1, _LATEST
        cells |= {f"{row}-c{at}": (cost, 0, _DEAREST) for at, cost in enumerate(leg.costs, 1)}
    for time, fines in data.penalties().items():
        cells |= {f"at{time}-c{at}": (fine, 0, _DEAREST) for at, fine in enumerate(fines, 1)}
    return cells


def _fits(cell: str, new: object) -> bool:
    return cell in _cells() and isinstance(new, int | float) and _cells()[cell][1] <= new <= _cells()[cell][2]


def changed_network(changed: Mapping[str, float]) -> Network:
    """The example with other numbers in these cells."""
    paper, builder = data.network(), NetworkBuilder(data.network().cost_names)
    number = {cell: own for cell, (own, _, _) in _cells().items()} | dict(changed)
    assert paper.positions is not None
    for node, (x, y) in zip(paper.nodes, paper.positions.tolist(), strict=True):
        builder.node(node, (x, y))
    for row, leg in enumerate(data.legs()):
        steps = {round(number[f"{row}-{name}"]) - leg.time: 1 for name in ("early", "late")}
        builder.leg(leg.tail, leg.head, leg.time, steps, [number[f"{row}-c1"], number[f"{row}-c2"]])
    for time in data.penalties():
        builder.penalty(paper.destination, time, [number[f"at{time}-c1"], number[f"at{time}-c2"]])
    return builder.build(origin=paper.origin, destination=paper.destination, name=paper.name)


def _table_html() -> str:
    def field(cell: str, label: str, step: str = "1") -> str:
        own, least, most = _cells()[cell]
        limits = f'min="{least}" max="{most}" step="{step}" required'
        return f'<input type="number" name="{cell}" value="{own:g}" {limits} aria-label="{label}">'

    def costs(row: object, label: str) -> str:
        return "".join(
            f"<td>{field(f'{row}-{cost}', f'{label}: {cost}', 'any')}</td>" for cost in ("c1", "c2")
        )

    rows = []
    for row, leg in enumerate(data.legs()):
        arc = f"{leg.tail} → {leg.head}"
        label = f"{arc} at {leg.time}"
        times = (field(f"{row}-{name}", f"{label}: {name} arrival") for name in ("early", "late"))
        rows.append(f"<td>{arc}</td><td>{leg.time}</td><td>{' or '.join(times)}</td>{costs(row, label)}")
    rows += [
        f"<td colspan='2'>Penalty at d</td><td>{time}</td>{costs(f'at{time}', f'Penalty at {time}')}"
        for time in data.penalties()
    ]
    head = "".join(f"<th>{name}</th>" for name in ("Arc", "Leave at", "Arrive at", "c1", "c2"))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table class='lesson-table'><tr>{head}</tr>{body}</table><button type='reset'>Reset</button>"


def _dead_ends(network: Network) -> list[str]:
    """A sentence for the legs that can arrive where the table has no way on."""
    legs = data.legs(network)
    known = {(leg.tail, leg.time) for leg in legs}
    stuck = {
        (leg.head, time) for leg in legs for time in leg.arrivals if leg.head != network.destination
    } - known
    places = text.listed((f"{node} at time {time}" for node, time in sorted(stuck)), "or") if stuck else ""
    return [f"No arc leaves {places}, so a route that may arrive there is out."] if stuck else []


def _changes(strategies: list[Strategy]) -> list[str]:
    """How the paths' points and their front differ from the paper's."""
    before = {data.name(path): values(path) for path in data.paths()}
    now = {data.name(path): values(path) for path in strategies if path.path}
    if not now:
        return ["**No path is left.**"]
    moved = [
        f"{name} moves to {text.pair(now[name])}"
        for name in before
        if now.get(name, before[name]) != before[name]
    ]
    beaten = [name for name in now if any(dominates(other, now[name]) for other in now.values())]
    sentences = [f"{'; '.join(moved)}."] if moved else []
    if gone := [name for name in before if name not in now]:
        sentences.append(f"**Gone: {text.listed(gone)}.**")
    if beaten:
        sentences.append(f"**Now dominated: {text.listed(beaten)}.**")
    return sentences or [
        "The paths are where the paper has them. Can you make a–c–b–d dominated? Or supported?"
    ]
