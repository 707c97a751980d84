"""Results that are worked out once for a network or a front, and forgotten with it."""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from engine import Network

_BYTES_PER_ARC = 400
"""About what an arc takes in names, in the editor and in the drawings that are kept with its network."""

Owner = TypeVar("Owner")
Others = ParamSpec("Others")
Result = TypeVar("Result")


def kept_with_owner(
    function: Callable[Concatenate[Owner, Others], Result],
) -> Callable[Concatenate[Owner, Others], Result]:
    """Keep a function's latest result for each first argument, for as long as that argument lives.

    A call with other further arguments replaces the result. Neither they nor the result may refer to the
    first argument, which would then never be freed.
    """
    kept: WeakKeyDictionary[Owner, tuple[Any, Result]] = WeakKeyDictionary()

    @functools.wraps(function)
    def call(owner: Owner, /, *args: Others.args, **kwargs: Others.kwargs) -> Result:
        known = kept.get(owner)
        if known is None or known[0] != (args, kwargs):
            known = kept[owner] = (args, kwargs), function(owner, *args, **kwargs)
        return known[1]

    return call


def network_bytes(network: Network) -> int:
    """About how much memory it takes to keep a network."""
    parts = (*vars(network).values(), *vars(network.distributions).values())
    return sum(getattr(part, "nbytes", 0) for part in parts) + _BYTES_PER_ARC * network.arc_count
