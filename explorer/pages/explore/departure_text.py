"""What the Explore page says of the fronts by departure. All of it is plain, unescaped text."""

from explorer import text
from explorer.session.departures import SAFE, Aims, Sweep
from explorer.text import quality
from explorer.text.units import moment, values_in_words


def description(found: Sweep | None) -> str:
    """How far the search has come, and how good its fronts are."""
    if found is None:
        return "Searching."
    parts = [f"{len(found.fronts)} of {text.count(found.planned, 'departure')}"]
    if found.fronts:
        parts[0] += f", {_proven(found.epsilon)}"
    if without := found.tried - len(found.fronts) - found.timed_out:
        parts.append(f"{without} {'has' if without == 1 else 'have'} no route")
    if found.timed_out:
        parts.append(f"{found.timed_out} ran out of time (see Advanced)")
    return "; ".join(parts) + "."


def _proven(epsilon: float | None) -> str:
    if epsilon is None:
        return "not all proven"
    return f"within ε = {text.proven_percent(epsilon)}" if epsilon else "exact"


def advice(found: Sweep, aims: Aims) -> tuple[str, str]:
    """A headline and a sentence on when to leave. The sweep must have a front."""
    network, noun = found.fronts[0].network, quality.noun(found.fronts[0])
    goal = f"arrive by {moment(network, aims.deadline)} with a chance of at least {SAFE:.0%}"
    remedy = "a later deadline"
    if aims.budget is not None:
        goal, remedy = f"keep the budget and {goal}", f"{remedy} or a larger budget"
    latest = aims.latest(found)
    if latest is None:
        return f"No {noun} shown can {goal}.", f"Try {remedy}, or another range."
    front, index = latest
    earlier = all(aims.met(found, own).any() for own in found.fronts if own.departure < front.departure)
    values = values_in_words(front, front.points[index].values)
    chance = text.percent(found.arrivals[front].chances_by(aims.deadline)[index], 3)
    return (
        f"Leave {'by' if earlier else 'at'} {moment(network, front.departure)} to {goal}.",
        f"Of the points shown, the ringed one is the last to do so: {values}, chance {chance}. "
        "Pale points do not. Click a point to open it.",
    )
