"""A route's observed days in words, beside what the model promises. All of it is plain, unescaped text."""

from engine import ObservedDays
from explorer import text
from explorer.text.units import Measure, moment


def count(days: ObservedDays, deadline: int) -> str:
    """In a few words: "148 of 166 days"."""
    return f"{days.on_time(deadline):,} of {text.count(len(days.dates), 'day')}"


def sentences(days: ObservedDays, deadline: int) -> str:
    """How often the route was on time, and the days' 95th percentile, each beside the model's."""
    strategy, total = days.strategy, len(days.dates)
    if not total:
        return "No observed day has a record of every arc of this route, so none can be replayed."
    unit, on_time = Measure.of(strategy.network, "MET"), days.on_time(deadline)
    chance = text.percent(strategy.chance_by(deadline), 3)
    return (
        f"It was on time on {on_time:,} of your {text.count(total, 'day')} "
        f"({text.percent(on_time / total, 3)}); the model gives {chance}. "
        f"95% of those days took at most {unit.show(days.percentile(95), 3)}; "
        f"the model gives {unit.show(strategy.value('PCT:95'), 3)}."
    )


def rule(days: ObservedDays) -> str:
    """How a day is replayed, and how many days lacked a record."""
    words = (
        "Each arc takes its record of that date that is nearest in time. A day on which an arc of the "
        f"route has no record is left out: {days.left_out:,} {'was' if days.left_out == 1 else 'were'}."
    )
    if days.far_apart:
        words += f" On {text.count(days.far_apart, 'day')}, a record was more than two hours away."
    return words


def warning(days: ObservedDays, deadline: int) -> str:
    """Why to distrust the model, if the days contradict it; or ""."""
    if (time := days.contradiction(deadline)) is None:
        return ""
    chance = days.strategy.chance_by(time)
    too_sure = days.on_time(time) < chance * len(days.dates)
    cause = "It takes arcs as independent, but a jam covers many at once. " if too_sure else ""
    return (
        f"The model is {'surer' if too_sure else 'less sure'} than your days, by more than "
        f"chance: it gives {text.percent(chance, 3)} for arriving by "
        f"{moment(days.strategy.network, time)}, and this route did so on {count(days, time)}. "
        f"{cause}Plan with the observed days."
    )
