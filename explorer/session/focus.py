"""Where the user is on the Network page's map. It is set aside together with its network."""

from dataclasses import dataclass

import numpy as np

from engine import Network


@dataclass
class Focus:
    """The arc and the leaving time that the map shows.

    Attributes:
        cost: what the arcs are coloured by; None for travel time.
        picks: what the next click on the map picks: "arc", "origin" or "destination".
    """

    network: Network
    arc: int
    time: int
    cost: str | None = None
    picks: str = "arc"

    def fits(self, network: Network) -> bool:
        """Whether a network has the same arcs, as when a file is read again with other options."""
        return network.nodes == self.network.nodes and np.array_equal(network.heads, self.network.heads)
