"""Everything that a user is looking at: a network, where it came from, the settings and the routes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from engine import GridSpec, Network, Strategy
from explorer import text
from explorer.session.choice import Choice
from explorer.session.compared import Standpoint
from explorer.session.counterparts import Counterparts
from explorer.session.pins import Pin
from explorer.session.solve_settings import Settings
from explorer.session.upload import Upload
from explorer.text.units import Measure, moment

PANELS = {"front": "Front", "table": "Table", "departures": "When should I leave?"}
_QUESTION = ("criteria", "origin", "destination", "departure")
_CHOSEN_ANEW = "After this change the route is chosen anew, and may not be the one that"
_ADVICE_ENDED = f'{_CHOSEN_ANEW} "{PANELS["departures"]}" advised.'
_HOLD_ENDED = f"{_CHOSEN_ANEW} was kept."


@dataclass(frozen=True)
class NetworkSource:
    """Where a network came from. `name` is a sample's key or a file's name.

    A grid has its `spec`. Files that can be read in another way are the `upload`, also after an edit.
    """

    kind: Literal["sample", "grid", "upload", "edit"]
    name: str = ""
    spec: GridSpec | None = None
    upload: Upload | None = None


@dataclass(frozen=True)
class View:
    """A network, and all that the user has chosen about it.

    Attributes:
        pins: letter → pinned route.
        before: the network as it was before it was edited.
        panel: what the Explore page shows beside the map.
        all_routes: whether it shows all routes alike, and not those that really differ first.
        compared: what the Compare page varies: "routing" or "waiting".
        standpoint: the budget on the Compare page.
        notices: what could not be opened or kept, until the user closes it.
        likely_deadline: the deadline that Explore has suggested for these settings, if the choice has none.

    A link or a saved view holds all but the last two.
    """

    network: Network
    source: NetworkSource
    settings: Settings
    pins: Mapping[str, Pin] = field(default_factory=dict)
    choice: Choice = field(default_factory=Choice)
    before: Network | None = None
    panel: str = "front"
    all_routes: bool = False
    compared: Literal["routing", "waiting"] = "routing"
    standpoint: Standpoint = field(default_factory=Standpoint)
    notices: tuple[str, ...] = ()
    likely_deadline: int | None = None

    def __post_init__(self) -> None:
        # The criterion LATE and the choice have one deadline: the choice's, if it has one.
        if self.settings.deadline is not None:
            deadline = self.settings.deadline if self.choice.deadline is None else self.choice.deadline
            object.__setattr__(self, "settings", self.settings.with_deadline(deadline))
            object.__setattr__(self, "choice", replace(self.choice, deadline=deadline, suggested=False))

    @classmethod
    def of(cls, network: Network, source: NetworkSource, criteria: tuple[str, str] | None = None) -> Self:
        """The view of a network under its default settings, or with these criteria."""
        return cls(network, source, Settings.default(network, criteria).fitted(network))

    @property
    def title(self) -> str:
        """The network's name, which says whether it was edited."""
        return (self.network.name or self.source.name or "Your network") + (", edited" if self.before else "")

    @property
    def settings_fit_before(self) -> bool:
        """Whether the network from before an edit has the nodes, costs and time of the settings."""
        if self.before is None:
            return False
        return self.settings.fitted(self.before) == self.settings.fitted(self.network)

    def with_settings(self, settings: Settings) -> Self:
        """The view under other settings, without the parts of the choice that lose their meaning.

        The user's own deadline always stays, and a budget while its criterion does. A likely deadline and
        a clicked point stay while the criteria and the trip do, so that another routing is judged by the
        same standard. A held route stays at another accuracy.
        """
        old, standpoint = self.settings, self.standpoint
        if settings == old:
            return self
        is_same_question = settings.question == old.question
        view = (
            self
            if is_same_question and settings.trip == old.trip
            else self._released(is_expected_to_stay=is_same_question)
        )
        choice = view.choice
        if is_same_question:
            if choice.deadline is None and self.likely_deadline is not None:
                choice = replace(choice, deadline=self.likely_deadline, suggested=True)
        else:
            standpoint = Standpoint(standpoint.limited, detailed=standpoint.detailed)
            if settings.criteria[choice.limited] != old.criteria[choice.limited]:
                choice = replace(choice, budget=None)
            if choice.suggested:
                choice = replace(choice, deadline=None, suggested=False)
            if choice.by == "point":
                choice = replace(choice, by="knee", values=None)
            if settings.deadline is not None:
                choice = replace(choice, deadline=settings.deadline)
        return replace(view, settings=settings, choice=choice, standpoint=standpoint, likely_deadline=None)

    def _released(self, *, is_expected_to_stay: bool) -> Self:
        """The view without its held route, and a notice if that was advised or is expected to stay."""
        notice = _ADVICE_ENDED if self.choice.advised else _HOLD_ENDED
        is_told = self.choice.held and (self.choice.advised or is_expected_to_stay)
        notices = tuple(dict.fromkeys([*self.notices, notice])) if is_told else self.notices
        return replace(self, choice=self.choice.released(), notices=notices)

    def holding(self, route: Strategy, *, advised: bool = False) -> Self:
        """The view with this route as the chosen one, at its departure."""
        view = self.with_settings(replace(self.settings, departure=route.departure))
        choice = replace(view.choice, held=Pin.of(route, view.settings), advised=advised)
        notices = tuple(own for own in view.notices if own not in (_ADVICE_ENDED, _HOLD_ENDED))
        return replace(view, choice=choice, notices=notices)

    def edited(self, network: Network) -> Self:
        """The view after an edit. It keeps the question, and its notices say what it could not keep."""
        before = self.before or self.network
        source = NetworkSource("edit", self.source.name, upload=self.source.upload)
        return replace(self.carried_to(network), source=source, before=None if before is network else before)

    def reread(self, new: "View") -> Self:
        """The view once its files are read in another way, given a `new` view of that reading.

        Criteria and a departure that the user has left at the file's defaults follow these, with a notice.
        """
        usual = View.of(self.network, self.source).settings
        untouched = (name for name in ("criteria", "departure") if self._has(name, usual))
        view = self.carried_to(new.network, {name: getattr(new.settings, name) for name in untouched})
        return replace(view, source=new.source, before=None)

    def typed_on(self, network: Network) -> Self:
        """The view of a network that is being typed from nothing. What the user has not set follows it."""
        usual, new = Settings.default(self.network), Settings.default(network)
        untouched = (name for name in _QUESTION if self._has(name, usual) and not self.pins)
        view = self.carried_to(network, {name: getattr(new, name) for name in untouched})
        is_untouched = self.settings.question == usual.question and not self.pins
        return replace(view, notices=() if is_untouched else view.notices)

    def _has(self, name: str, settings: Settings) -> bool:
        return bool(getattr(self.settings, name) == getattr(settings, name))

    def carried_to(self, network: Network, changes: Mapping[str, Any] | None = None) -> Self:
        """The same question and pins on a changed network, but for these `changes` to the settings.

        This is the one way by which a view gets another network. Each difference that the user would see
        has a notice.
        """
        to, old = Counterparts(self.network, network), self.settings
        same = replace(
            old,
            criteria=tuple(to.criterion(own) or own for own in old.criteria),  # type: ignore[arg-type]
            origin=to.nodes.get(old.origin, old.origin),
            destination=to.nodes.get(old.destination, old.destination),
            departure=to.time(old.departure),
            wait_nodes=tuple(to.nodes.get(node, node) for node in old.wait_nodes),
            wait_costs=to.wait_costs(old.wait_costs),
        )
        settings = replace(same, **(changes or {})).fitted(network)

        def budget(limited: int, most: float | None) -> float | None:
            return None if most is None else to.value(old.criteria[limited], most)

        choice, standpoint = self.choice.released(), self.standpoint
        choice = replace(
            choice,
            budget=budget(choice.limited, choice.budget),
            values=choice.values and tuple(map(to.value, old.criteria, choice.values)),  # type: ignore[arg-type]
            deadline=None if choice.deadline is None else to.time(choice.deadline),
        )
        most = budget(standpoint.limited, standpoint.budget)
        pins = {letter: moved for letter, pin in self.pins.items() if (moved := to.pin(pin))}
        notices = _differences(self, same, settings, network)
        if lost := sorted(self.pins.keys() - pins.keys()):
            notices.append(
                f"{'Pins' if lost[1:] else 'Pin'} {text.listed(lost)} could not be kept on this network."
            )
        notices += replace(self, notices=())._released(is_expected_to_stay=True).notices
        view = replace(
            self,
            network=network,
            settings=same,
            pins=pins,
            choice=choice,
            standpoint=Standpoint(standpoint.limited, most, detailed=standpoint.detailed),
            notices=tuple(notices),
            likely_deadline=None if self.likely_deadline is None else to.time(self.likely_deadline),
        )
        return view.with_settings(settings)


def _differences(view: View, same: Settings, new: Settings, network: Network) -> list[str]:
    """How the `new` settings on a network differ from the view's, which would be the `same` there."""
    old, sentences = view.settings, []
    for end, verb in (("origin", "starts"), ("destination", "ends")):
        if getattr(new, end) != getattr(same, end):
            was, now = view.network.node_label(getattr(old, end)), network.node_label(getattr(new, end))
            sentences.append(f"The trip now {verb} at {now}, not at {was}.")
    if new.departure != same.departure:
        was, now = moment(view.network, old.departure), moment(network, new.departure)
        sentences.append(f"The trip now leaves at {now}, not at {was}.")
    for axis, place in enumerate(("first", "second")):
        if new.criteria[axis] != same.criteria[axis]:
            was = Measure.of(view.network, old.criteria[axis]).name
            now = Measure.of(network, new.criteria[axis]).name
            sentences.append(f"The {place} criterion is now {now}, not {was}.")
    if new.waiting != same.waiting:
        sentences.append("Waiting is now off, since the network offers no waits.")
    if new.waiting == "chosen" and (lost := [own for own in same.wait_nodes if own not in new.wait_nodes]):
        sentences.append(f"There is no more waiting at {text.listed(lost)}.")
    return sentences
