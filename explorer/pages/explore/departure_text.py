"""What the Explore page says on when to leave. All of it is plain, unescaped text."""

from engine import DepartureAdvice, DepartureSweep, Network, Strategy
from explorer import text
from explorer.session.departures import Aims, goal, leaving_times
from explorer.session.solve_settings import Settings
from explorer.text import quality
from explorer.text.units import Measure, measures, moment

_MOST_GAPS = 3
_NOTABLE = 1.05


def description(found: DepartureSweep | None) -> str:
    """How far the search has come, and how good its fronts are."""
    if found is None:
        return "Searching."
    parts = [f"{len(found.fronts)} of {text.count(found.planned, 'departure')}"]
    if found.fronts:
        parts[0] += f", {_proven(found.epsilon)}"
    towns = (front for front in found.fronts if front.network.by_period)  # Others' notes take time to make.
    if note := next(filter(None, map(quality.narrowing, towns)), None):
        parts[0] += f" for routes of at most {note.values['slowdown']:g} times the least travel time"
    if without := found.tried - len(found.fronts) - found.timed_out:
        parts.append(f"{without} {'has' if without == 1 else 'have'} no route")
    if found.timed_out:
        parts.append(f"{found.timed_out} ran out of time (see Advanced)")
    return f"{'; '.join(parts)}. {_by_the_hour(found)}".strip()


def _by_the_hour(found: DepartureSweep) -> str:
    """What the departure does to the cost of the quickest route, if the criteria are a time and a cost."""
    units = measures(found.fronts[0]) if found.fronts else ()
    costs = [axis for axis, unit in enumerate(units) if unit.criterion.cost]
    if len(costs) != 1:
        return ""
    network, unit = found.fronts[0].network, units[costs[0]]
    values = {front.departure: float(front.values[:, costs[0]].max()) for front in found.fronts}
    low, high = (pick(values, key=values.__getitem__) for pick in (min, max))
    if values[high] <= _NOTABLE * values[low]:
        return ""
    ends = (f"{unit.show(values[time], 3)} at {moment(network, time)}" for time in (low, high))
    return "The quickest route's {} goes from {} to {}.".format(unit.subject, *ends)


def _proven(epsilon: float | None) -> str:
    if epsilon is None:
        return "not all proven"
    return f"within ε = {text.proven_percent(epsilon)}" if epsilon else "exact"


def advice(network: Network, settings: Settings, aims: Aims, found: DepartureAdvice) -> tuple[str, str]:
    """A headline and some sentences on when to leave."""
    aim, remedy = goal(network, aims), "a later deadline or a smaller chance"
    if aims.budget is not None:
        remedy = "a later deadline, a smaller chance or a larger budget"
    doubt = ""
    if found.undecided is not None:
        doubt = (
            f"The search ended before it could rule out departures up to {moment(network, found.undecided)}. "
            "A longer time limit under Advanced may settle that."
        )
    route = found.route
    if route is None:
        if doubt:
            return f"No departure was found to {aim}.", doubt
        if network.repeats and network.clock:
            return f"No departure lets you {aim}.", f"Try {remedy}."
        first = moment(network, leaving_times(network, settings.origin)[0])
        return f"No departure lets you {aim}.", f"The network has none before {first}. Try {remedy}."
    units = [Measure.of(network, criterion) for criterion in settings.criteria]
    values = [f"{unit.name} = {unit.show(route.value(unit.criterion))}" for unit in units]
    all_work = not (doubt or found.failing) and found.checked == len(found.earlier)
    return (
        f"Leave {'by' if all_work else 'at'} {moment(network, route.departure)} to {aim}.",
        f"The route on the map: {', '.join(values)}. "
        + (doubt or f"{_no_later(network, route)} {_earlier(network, found)}".strip()),
    )


def _no_later(network: Network, route: Strategy) -> str:
    if route.leeway:
        return f"No departure after {moment(network, route.departure + route.leeway)} does it."
    return f"No later {'minute' if network.modelled else 'departure'} does it."


def _earlier(network: Network, found: DepartureAdvice) -> str:
    """Which earlier departures do not work, and which were checked."""
    gaps, sentences = found.gaps(), []
    if gaps:
        spans = [
            f"at {moment(network, first)}"
            if first == last
            else f"from {moment(network, first)} to {moment(network, last)}"
            for first, last in gaps[:_MOST_GAPS]
        ]
        if len(gaps) > _MOST_GAPS:
            spans.append(f"at {text.count(len(gaps) - _MOST_GAPS, 'earlier stretch', 'earlier stretches')}")
        sentences.append(f"Nor does leaving {text.listed(spans, 'or')}.")
    if not found.checked:
        return "Earlier ones have not been checked." if found.earlier else ""
    limits = []
    unit = Measure.of(network, "MET")
    if -found.earlier.step > (1 / unit.scale if network.modelled else 1):
        limits.append(f"every {unit.exactly(-found.earlier.step, 3)}")
    if found.checked < len(found.earlier):
        limits.append(f"back to {moment(network, found.earlier[found.checked - 1])}")
    if limits:
        sentences.append(f"Earlier ones were checked {', '.join(limits)}.")
    return " ".join(sentences)
