"""What the options of a solve are called on screen, by the names that the engine and the links use."""

import engine
from engine import Routing

ROUTINGS: dict[Routing, str] = {"a-priori": "A priori", "adaptive": "Time-adaptive"}
WAITING_MODES = {
    "off": "No waiting",
    "network": "As the network gives it",
    "all": "At all nodes",
    "chosen": "At chosen nodes",
}
METHODS = {method: "Automatic" if method == "auto" else method.capitalize() for method in engine.METHODS}
