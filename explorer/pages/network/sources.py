"""Picking a sample, and generating a grid."""

import dataclasses
import functools
import itertools
from typing import Any

import streamlit as st

from engine import GridSpec, StdnError
from explorer import text
from explorer.pages.network import messages
from explorer.session.sample_views import grid_view, sample_view
from explorer.ui import state
from sample_networks import SAMPLES

_COSTS = {
    "negative": "Negatively correlated",
    "uncorrelated": "Uncorrelated",
    "time-cost": "Travel time and a cost",
}
_CLASSES = {1: "5×8", 2: "10×10", 3: "5×8, waits", 4: "10×10, waits"}
_NUMBERS = {
    "horizon": "Horizon, steps",
    "cycle": "Cycle, steps",
    "peaks": "Peaks in a cycle",
    "first_peak": "First peak at step",
    "peak_ramp": "Peak's rise, steps",
    "peak_hold": "Peak's top, steps",
    "peak_increase": "Increase in a peak",
    "spread": "Spread of times",
    "perturbation": "Cost perturbation",
    "penalty": "Arrival penalty",
    "correlation": "Correlation of costs",
}
_RANGES = {
    "off_peak_times": "Off-peak time",
    "cost_range": "Off-peak cost",
    "wait_cost_range": "Waiting cost",
}
_SWITCHES = {
    "fresh_costs": "Draw costs afresh for every leaving time",
    "second_cost_falls": "The second cost falls in peaks",
    "steady_off_peak": "No uncertainty outside peaks",
    "certain_times": "Travel times are certain",
    "symmetric": "Opposite arcs are alike",
    "lettered": "Label the nodes with letters",
}


def description() -> None:
    """What the network says of itself."""
    if words := state.view().network.description:
        st.caption(text.markdown(words))


def sample_panel() -> None:
    """The samples."""
    source = state.view().source
    chosen: Any = source.name if source.kind == "sample" else None
    st.pills(
        "Sample",
        list(SAMPLES),
        required=True,
        format_func=lambda key: SAMPLES[key].title,
        wrap=True,
        label_visibility="collapsed",
        **state.bound("sample", chosen, lambda key: state.session().open(sample_view(key))),
    )
    description()


@dataclasses.dataclass
class GridForm:
    """The fields of a `GridSpec` as they stand on the page. They are checked when the grid is made."""

    recipe: dict[str, Any]


def _recipe() -> dict[str, Any]:
    first = state.view().source.spec or GridSpec.preset(1)
    return state.kept(GridForm, lambda: GridForm(dataclasses.asdict(first))).recipe


def has_new_recipe() -> bool:
    """Whether the network in view is another than the grid that the form shows."""
    spec = state.view().source.spec
    return spec is None or dataclasses.asdict(spec) != _recipe()


def make_grid() -> bool:
    """Open the grid that the settings ask for, or say why there is none. Returns whether it was made."""
    try:
        with st.spinner("Generating the grid"):
            state.session().open(grid_view(GridSpec(**_recipe())))
    except StdnError as error:
        messages.listing(st.error, "No grid was made.", getattr(error, "problems", [str(error)]))
        return False
    if _recipe()["waiting"]:
        state.change_settings(waiting="network")
    return True


def _field(name: str) -> dict[str, Any]:
    return state.bound(f"grid-{name}", _recipe()[name], lambda new: _recipe().update({name: new}))


def _size(name: str) -> dict[str, Any]:
    """A preset's horizon suits its size only, so another size gets the automatic one."""
    return state.bound(
        f"grid-{name}", _recipe()[name], lambda new: _recipe().update({name: new, "horizon": None})
    )


def grid_panel() -> None:
    """The generator's settings, and its button."""
    recipe = _recipe()
    kept = {name: recipe[name] for name in ("costs", "seed")}
    specs = {f"Class {number}: {name}": GridSpec.preset(number) for number, name in _CLASSES.items()}
    specs["Exercise: 3×3, to solve by hand"] = GridSpec.exercise()
    presets = {name: dataclasses.asdict(spec) | kept for name, spec in specs.items()}
    st.selectbox(
        "Preset",
        presets,
        index=None,
        placeholder="Settings of your own",
        help="The paper's four classes, or an exercise. Method has its sheet and its solution.",
        **state.bound(
            "grid-class",
            next((name for name, preset in presets.items() if preset == recipe), None),
            lambda name: recipe.update(presets[name] if name else {}),
        ),
    )
    columns, rows, seed = st.columns(3, gap="xsmall")
    columns.number_input("Columns", min_value=1, **_size("base"))
    rows.number_input("Rows", min_value=1, **_size("height"))
    seed.number_input("Seed", min_value=0, help="The same seed gives the same grid.", **_field("seed"))
    st.selectbox(
        "The two costs",
        _COSTS,
        format_func=_COSTS.__getitem__,
        help="Costs that conflict more give more efficient routes.",
        **_field("costs"),
    )
    st.checkbox("Offer waits at the nodes", **_field("waiting"))
    if st.button("Generate grid", type="primary") and make_grid():
        st.rerun()
    hint = st.empty()
    if has_new_recipe():
        hint.caption(
            "These settings are not on the map yet. **Generate grid** or **Find routes** applies them."
        )
    if (advanced := st.expander("Advanced", key="grid-advanced", on_change="rerun")).open:
        with advanced:
            _advanced()


def _advanced() -> None:
    recipe = _recipe()
    for column, (name, label) in zip(itertools.cycle(st.columns(2, gap="xsmall")), _NUMBERS.items()):
        if name == "horizon":
            column.number_input(label, min_value=2, value=None, placeholder="Automatic", **_field(name))
        elif name == "correlation":
            column.number_input(label, -1.0, 1.0, None, 0.1, placeholder="As above", **_field(name))
        else:
            real = isinstance(recipe[name], float)
            column.number_input(label, min_value=0.0 if real else 0, step=0.05 if real else 1, **_field(name))

    def change(name: str, end: int, new: int) -> None:
        recipe[name] = (recipe[name][0], new) if end else (new, recipe[name][1])

    for name, label in _RANGES.items():
        for end, column in enumerate(st.columns(2, gap="xsmall")):
            binding = state.bound(
                f"grid-{name}-{end}", recipe[name][end], functools.partial(change, name, end)
            )
            column.number_input(f"{label}, {'to' if end else 'from'}", min_value=0, **binding)
    st.pills(
        "Directions that have peaks",
        GridSpec.DIRECTIONS,
        selection_mode="multi",
        **state.bound(
            "grid-directions",
            list(recipe["peak_directions"]),
            lambda new: recipe.update(peak_directions=tuple(new)),
        ),
    )
    for name, label in _SWITCHES.items():
        st.checkbox(label, **_field(name))
