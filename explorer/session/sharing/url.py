"""The address bar: a view as query parameters. The user's own network is named by a token."""

import dataclasses
import json
from collections.abc import Callable
from typing import Any

from engine import GridSpec, Network, StdnError
from explorer.session.sample_views import grid_view, sample_view
from explorer.session.sharing import network_tokens, view_codec
from explorer.session.sharing.view_codec import Parameters
from explorer.session.view import View
from sample_networks import SAMPLES

NAMES = ("sample", "grid", "own", *view_codec.NAMES)


def write_link(view: View, opened: Network | None) -> dict[str, list[str]]:
    """The query for a view. `opened` is the network named at launch, which needs no name in a link."""
    source = view.source
    if source.kind == "sample":
        return {"sample": [source.name]} | view_codec.write(view)
    if source.spec:
        return {"grid": [_grid_text(source.spec)]} | view_codec.write(view)
    return ({} if view.network is opened else {"own": [network_tokens.keep(view)]}) | view_codec.write(view)


def read_link(query: Parameters, start: Callable[[], View]) -> View:
    """The view for a query. Whatever does not fit falls back to `start()` or a default, with a notice."""
    if "own" in query:
        if kept := network_tokens.find(query["own"][-1]):
            return view_codec.read(kept, query)
        notice = (
            "This link is to an uploaded or edited network that the app no longer holds, so another one "
            "is shown. Open its file or saved view on the Network page."
        )
    elif "grid" in query:
        try:
            return view_codec.read(grid_view(_read_grid(query["grid"][-1])), query)
        except StdnError as error:
            notice = f"The grid in the address cannot be made, so another network is shown. {error}"
    elif "sample" not in query:
        return view_codec.read(start(), query)
    elif (key := query["sample"][-1]) in SAMPLES:
        return view_codec.read(sample_view(key), query)
    else:
        notice = f'There is no sample "{key[:40]}", so another network is shown.'
    return dataclasses.replace(start(), notices=(notice,))


def _grid_text(spec: GridSpec) -> str:
    """The size, then each field that is not at its default: "10x10,seed:2,cost_range:1~50"."""
    usual, parts = dataclasses.asdict(GridSpec()), [f"{spec.base}x{spec.height}"]
    for name, value in dataclasses.asdict(spec).items():
        if value != usual[name] and name not in ("base", "height"):
            items = value if isinstance(value, tuple) else [value]
            parts.append(
                f"{name}:{'~'.join(item if isinstance(item, str) else json.dumps(item) for item in items)}"
            )
    return ",".join(parts)


def _read_grid(given: str) -> GridSpec:
    size, *parts = given.split(",")
    base, _, height = size.partition("x")
    usual, fields = dataclasses.asdict(GridSpec()), {"base": _literal(base), "height": _literal(height)}
    for name, _, value in (part.partition(":") for part in parts):
        if name not in usual:
            raise StdnError(f'A grid has no setting "{name[:40]}".')
        several = isinstance(usual[name], tuple)
        fields[name] = (
            tuple(_literal(item) for item in value.split("~") if item) if several else _literal(value)
        )
    return GridSpec(**fields)


def _literal(given: str) -> Any:
    """A number or a truth value if the text is one, and else the text."""
    try:
        return given if given.lstrip().startswith(("[", "{")) else json.loads(given)
    except ValueError:
        return given
