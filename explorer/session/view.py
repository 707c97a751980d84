"""Everything that a user is looking at: a network, where it came from, the settings and the routes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from engine import GridSpec, Network
from explorer.session.choice import Choice
from explorer.session.compared import Standpoint
from explorer.session.pins import Pin
from explorer.session.solve_settings import Settings

PANELS = {"front": "Front", "table": "Table", "departures": "When should I leave?"}


@dataclass(frozen=True)
class NetworkSource:
    """Where a network came from. `name` is a sample's key or a file's name; a grid has its `spec`."""

    kind: Literal["sample", "grid", "upload", "edit"]
    name: str = ""
    spec: GridSpec | None = None


@dataclass(frozen=True)
class View:
    """A network, and all that the user has chosen about it.

    Attributes:
        pins: letter → pinned route.
        before: the network as it was before it was edited.
        panel: what the Explore page shows beside the map.
        compared: what the Compare page varies: "routing" or "waiting".
        standpoint: the budget and the points on the Compare page.
        notices: what went wrong in opening the view, until the user closes it.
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

        The user's own deadline always stays. A likely one and a clicked point stay while the criteria
        and the trip do, so that another routing is judged by the same standard.
        """
        old, choice, standpoint = self.settings, self.choice, self.standpoint
        if settings.question == old.question:
            if choice.deadline is None and self.likely_deadline is not None:
                choice = replace(choice, deadline=self.likely_deadline, suggested=True)
        else:
            standpoint = Standpoint(standpoint.limited)
            if settings.criteria != old.criteria:
                choice = replace(choice, budget=None)
            if choice.suggested:
                choice = replace(choice, deadline=None, suggested=False)
            if choice.by == "point":
                choice = replace(choice, by="knee", values=None)
            if settings.deadline is not None:
                choice = replace(choice, deadline=settings.deadline)
        return replace(self, settings=settings, choice=choice, standpoint=standpoint, likely_deadline=None)

    def edited(self, network: Network) -> Self:
        """The view after an edit. It keeps the settings and pins that still apply."""
        settings, old = self.settings, self.network
        # Where the edit changed the network's own trip, that is what the user now wants to see.
        trip = {
            name: getattr(network, name)
            for name in ("origin", "destination", "departure")
            if getattr(network, name) != getattr(old, name)
        }
        moved = {letter: pin.moved(old, network) for letter, pin in self.pins.items()}
        before = self.before or old
        settings = replace(settings, **trip).fitted(network)
        choice = self.with_settings(settings).choice
        if choice.deadline is not None:
            choice = replace(choice, deadline=min(choice.deadline, network.horizon - 1))
        return replace(
            self,
            network=network,
            source=NetworkSource("edit", self.source.name),
            settings=settings,
            pins={letter: pin for letter, pin in moved.items() if pin},
            choice=choice,
            before=None if before is network else before,
            notices=(),
            likely_deadline=None,
        )
