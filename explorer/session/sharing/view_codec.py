"""Settings, choice and pins as named lists of text: the form they take in a link and in a saved view."""

import base64
import json
import math
import zlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine import Criterion, Network
from explorer.session.choice import Choice
from explorer.session.compared import Standpoint
from explorer.session.pins import PIN_LETTERS, Pin
from explorer.session.solve_settings import Settings
from explorer.session.view import PANELS, View
from explorer.text.labels import METHODS, ROUTINGS, WAITING_MODES

Parameters = Mapping[str, Sequence[str]]

_PLAIN = (
    "origin",
    "destination",
    "departure",
    "routing",
    "waiting",
    "epsilon",
    "time_limit",
    "method",
    "slowdown",
)
_CHOICE = {
    "choose": "by",
    "weight": "weight",
    "limit": "limited",
    "budget": "budget",
    "deadline": "deadline",
    "chance": "chance",
}
_STANDPOINT = {"compare_limit": "limited", "compare_budget": "budget"}
NAMES = (
    "first",
    "second",
    *_PLAIN,
    "wait_at",
    "wait_cost",
    *_CHOICE,
    "suggested",
    "point",
    "route",
    "advised",
    "pin",
    "panel",
    "all",
    "compare",
    *_STANDPOINT,
    "restricted",
    "free",
    "details",
)
_MOST_PIN_BYTES = 2**23


def write(view: View) -> dict[str, list[str]]:
    """The parameters of a view. Those that hold their default are left out, except for the criteria."""
    settings, usual, choice = view.settings, Settings.default(view.network), view.choice
    single = {"first": settings.criteria[0], "second": settings.criteria[1]}
    single |= {
        name: getattr(settings, name) for name in _PLAIN if getattr(settings, name) != getattr(usual, name)
    }
    single |= {
        name: getattr(choice, key)
        for name, key in _CHOICE.items()
        if getattr(choice, key) != getattr(Choice, key)
    }
    single |= {
        name: getattr(view.standpoint, key)
        for name, key in _STANDPOINT.items()
        if getattr(view.standpoint, key) != getattr(Standpoint, key)
    }
    lists = {
        "wait_at": list(settings.wait_nodes),
        "wait_cost": [f"{name}={price}" for name, price in settings.wait_costs],
        "suggested": ["1"] if choice.suggested else [],
        "point": [f"{value:.12g}" for value in choice.values or ()] if choice.by == "point" else [],
        "restricted": [f"{value:.12g}" for value in view.standpoint.restricted or ()],
        "free": [f"{value:.12g}" for value in view.standpoint.free or ()],
        "all": ["1"] if view.all_routes else [],
        "details": ["1"] if view.standpoint.detailed else [],
        "route": [_pin_text(choice.held)] if choice.held else [],
        "advised": ["1"] if choice.advised else [],
        "pin": [f"{letter}.{_pin_text(pin)}" for letter, pin in sorted(view.pins.items())],
        "panel": [view.panel] if view.panel != View.panel else [],
        "compare": [str(view.compared)] if view.compared != View.compared else [],
    }
    return {name: [str(value)] for name, value in single.items()} | {
        name: v for name, v in lists.items() if v
    }


def read(view: View, parameters: Parameters) -> View:
    """The view with these parameters. One that does not fit is left out, and named in `notices`."""
    network, notices = view.network, list(view.notices)
    rules = _rules(network)

    def every(name: str) -> list[Any]:
        values = []
        for given in parameters.get(name, ()):
            try:
                values.append(rules[name](given))
            except (ValueError, TypeError, KeyError, OverflowError, RecursionError, zlib.error):
                shown = given if len(given) <= 40 else f"{given[:40]}…"
                notices.append(f'"{shown}" is no valid value for {name}, so the default is used.')
        return values

    def last(name: str, default: Any) -> Any:
        values = every(name)
        return values[-1] if values else default

    def pair(name: str, default: tuple[float, float] | None) -> tuple[float, float] | None:
        values = every(name)
        return (values[0], values[1]) if len(values) == 2 else default

    old = view.settings
    settings = replace(
        old,
        criteria=(last("first", old.criteria[0]), last("second", old.criteria[1])),
        wait_nodes=tuple(dict.fromkeys(every("wait_at"))) or old.wait_nodes,
        wait_costs=tuple(sorted(dict(every("wait_cost")).items())) or old.wait_costs,
        **{name: last(name, getattr(old, name)) for name in _PLAIN},
    )
    rules["route"] = lambda given: _read_pin(network, settings, given)
    rules["pin"] = lambda given: (_one_of(list(PIN_LETTERS))(given[:1]), rules["route"](given[2:]))
    held = last("route", view.choice.held if settings == old else None)
    choice = replace(
        view.choice,
        held=held,
        advised=bool(last("advised", view.choice.advised) and held),
        values=pair("point", view.choice.values),
        suggested=bool(last("suggested", view.choice.suggested)),
        **{key: last(name, getattr(view.choice, key)) for name, key in _CHOICE.items()},
    )
    pins, panel = dict(every("pin")) or view.pins, last("panel", view.panel)
    standpoint = Standpoint(
        detailed=bool(last("details", view.standpoint.detailed)),
        restricted=pair("restricted", view.standpoint.restricted),
        free=pair("free", view.standpoint.free),
        **{key: last(name, getattr(view.standpoint, key)) for name, key in _STANDPOINT.items()},
    )
    view = replace(view, all_routes=bool(last("all", view.all_routes)))
    view = replace(view, compared=last("compare", view.compared), standpoint=standpoint)
    return replace(view, settings=settings, choice=choice, pins=pins, panel=panel, notices=tuple(notices))


def _rules(network: Network) -> dict[str, Callable[[str], Any]]:
    """For each parameter but the routes, a function that reads its text or raises ValueError."""
    node, step, amount = (
        _one_of(network.nodes),
        _between(int, 0, network.last_step),
        _between(float, 0, 1e300),
    )

    def criterion(given: str) -> str:
        return str(Criterion.parse(given).fitted(network))

    def place(given: str) -> str:
        return network.nodes[network.node_index(given)]

    def price(given: str) -> tuple[str, float]:
        name, _, number = given.rpartition("=")
        return _one_of(network.cost_names)(name), amount(number)

    return {
        "first": criterion,
        "second": criterion,
        "origin": place,
        "destination": place,
        "departure": step,
        "routing": _one_of(ROUTINGS),
        "waiting": _one_of([mode for mode in WAITING_MODES if mode != "network" or network.has_waits]),
        "wait_at": node,
        "wait_cost": price,
        "epsilon": _between(float, 0, 0.99),
        "time_limit": _between(float, 0.01, 1e9),
        "slowdown": _between(float, 1, math.inf),
        "method": _one_of(METHODS),
        "choose": _one_of(("knee", "weight", "budget", "point", "none")),
        "weight": _between(float, 0, 1),
        "limit": _between(int, 0, 1),
        "budget": amount,
        "deadline": _between(int, 0, 10**9),  # that of LATE may lie past the horizon
        "chance": _between(float, 0.01, 1),
        "suggested": _between(int, 0, 1),
        "point": amount,
        "advised": _between(int, 0, 1),
        "all": _between(int, 0, 1),
        "details": _between(int, 0, 1),
        "panel": _one_of(PANELS),
        "compare": _one_of(("routing", "waiting")),
        "compare_limit": _between(int, 0, 1),
        "compare_budget": amount,
        "restricted": amount,
        "free": amount,
    }


def _one_of(options: Collection[str]) -> Callable[[str], str]:
    def check(given: str) -> str:
        if given not in options:
            raise ValueError(given)
        return given

    return check


def _between(kind: type[int] | type[float], least: float, most: float) -> Callable[[Any], Any]:
    def check(given: Any) -> Any:
        if not least <= kind(given) <= most:
            raise ValueError(given)
        return kind(given)

    return check


def _pin_text(pin: Pin) -> str:
    """A path is its arcs, "3.17.20". A strategy is "~" and its rules, packed to fit in a link."""
    if pin.arcs:
        return ".".join(map(str, pin.arcs))
    content = {"rules": pin.rules, "wait_costs": pin.wait_costs}
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
    return "~" + base64.urlsafe_b64encode(packed).decode()


def _read_pin(network: Network, settings: Settings, given: str) -> Pin:
    """Up to version 2, a strategy was its rules alone, and its waits cost what the settings say."""
    arc, step = _between(int, 0, network.arc_count - 1), _between(int, 0, network.last_step)
    if not given.startswith("~"):
        return Pin(arcs=tuple(map(arc, given.split("."))))
    content = json.loads(
        zlib.decompressobj().decompress(base64.urlsafe_b64decode(given[1:]), _MOST_PIN_BYTES)
    )
    rules = tuple(
        (network.nodes[network.node_index(node)], step(first), step(last), None if to is None else arc(to))
        for node, first, last, to in (content["rules"] if isinstance(content, dict) else content)
    )
    if not isinstance(content, dict):
        return Pin.of_rules(rules, settings)
    if content["wait_costs"] is None:
        return Pin(rules=rules)
    cost, amount = _one_of(network.cost_names), _between(float, 0, 1e300)
    return Pin(
        rules=rules, wait_costs=tuple((cost(name), amount(own)) for name, own in content["wait_costs"])
    )
