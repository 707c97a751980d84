"""The four criteria of section 2.1: expected or worst-case, travel time or cost."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.errors import InputError
from engine.model.cost_names import adds_up
from engine.model.network import Network


@dataclass(frozen=True)
class Criterion:
    """What to minimise. `cost` is the name of a cost, or None for travel time in steps."""

    worst_case: bool
    cost: str | None = None

    def __post_init__(self) -> None:
        if self.worst_case not in (False, True):
            raise InputError(
                f"`worst_case` must be True or False, not {self.worst_case!r}. Criterion.parse reads text."
            )

    @classmethod
    def parse(cls, text: "str | Criterion") -> "Criterion":
        """Read "MET", "MMT", "MEC:<cost name>" or "MMC:<cost name>"."""
        if isinstance(text, Criterion):
            return text
        code, colon, cost = str(text).partition(":")
        code = code.strip().upper()
        if code in ("MET", "MMT") and not colon:
            return cls(code == "MMT")
        if code in ("MEC", "MMC") and cost:
            return cls(code == "MMC", cost)
        raise InputError(f'"{text}" is no criterion. Use MET, MMT, MEC:<cost name> or MMC:<cost name>.')

    @classmethod
    def all_for(cls, network: Network) -> list["Criterion"]:
        """Every criterion that the network has: time first, then each cost."""
        return [cls(worst, cost) for cost in (None, *network.cost_names) for worst in (False, True)]

    @classmethod
    def defaults_for(cls, network: Network) -> tuple["Criterion", "Criterion"]:
        """Expected time, against the last cost that adds up along a route, or else worst-case time."""
        costs = [name for name in network.cost_names if adds_up(name)]
        return cls(False), cls(False, costs[-1]) if costs else cls(True)

    @classmethod
    def pair_for(
        cls, network: Network, criteria: "Sequence[str | Criterion] | None" = None
    ) -> tuple["Criterion", "Criterion"]:
        """The two criteria that `solve` takes for this argument: checked, or else the network's default."""
        return criterion_pair(network, criteria)

    def unit_in(self, network: Network) -> tuple[float, str]:
        """The factor that takes a value to the unit that people use, and that unit: (0.5, "min"), say."""
        if self.cost is not None:
            return 1.0, network.cost_unit(self.cost)
        return (network.clock.minutes(1), "min") if network.clock else (1.0, "steps")

    @property
    def code(self) -> str:
        """The paper's abbreviation: MET, MMT, MEC or MMC."""
        return f"M{'M' if self.worst_case else 'E'}{'T' if self.cost is None else 'C'}"

    @property
    def label(self) -> str:
        """Words first, symbol second: "Expected travel time (MET)"."""
        return f"{'Worst-case' if self.worst_case else 'Expected'} {self.cost or 'travel time'} ({self.code})"

    def __str__(self) -> str:
        return self.code if self.cost is None else f"{self.code}:{self.cost}"


def criterion_pair(
    network: Network, criteria: Sequence[str | Criterion] | None
) -> tuple[Criterion, Criterion]:
    """Two checked criteria. None stands for the network's defaults."""
    if criteria is None:
        return Criterion.defaults_for(network)
    if isinstance(criteria, str):
        # A cost's name may hold a comma, so prefer one that a criterion follows.
        parts = re.split(r",\s*(?=M[EM][TC]\b)", criteria, flags=re.IGNORECASE)
        criteria = parts if len(parts) > 1 else criteria.split(",")
    if isinstance(criteria, set | frozenset):
        raise InputError("The criteria have an order, so give them as a tuple or a list, not as a set.")
    criteria = list(criteria) if isinstance(criteria, Iterable) else [criteria]
    if len(criteria) != 2:
        raise InputError(f"Give two criteria, such as MET and MEC:<cost name>; found {len(criteria)}.")
    first, second = (_checked(network, Criterion.parse(criterion)) for criterion in criteria)
    return first, second


def _checked(network: Network, criterion: Criterion) -> Criterion:
    if criterion.cost is None:
        return criterion
    return Criterion(criterion.worst_case, network.cost_names[network.cost_index(criterion.cost)])
