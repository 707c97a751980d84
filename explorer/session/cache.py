"""Results that are worked out once for a network or a front, and forgotten with it."""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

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
