"""Keeps Streamlit from naming a message that the browser has just thrown away.

With each click the browser lists the large messages that it has cached, and the server then sends their
hashes in their place. But when a run ends, the browser drops those that it has not seen lately. After two
quick clicks the second list is out of date, and one hash that the browser lacks ends the connection for good.
What the last finished run has used is never dropped, so only that is trusted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from streamlit.runtime.scriptrunner import get_script_run_ctx

from explorer.ui import state


@dataclass
class _LastRun:
    used: frozenset[object] = frozenset()


class _Trusted(frozenset[str]):
    """Hashes that note what they are asked about, which is every large message of a run."""

    asked: set[object]

    def __contains__(self, item: object) -> bool:
        self.asked.add(item)
        return super().__contains__(item)


@contextmanager
def only_sure_references() -> Iterator[None]:
    """Put this around a whole run of the script."""
    context, last = get_script_run_ctx(), state.kept(_LastRun)
    assert context
    trusted = context.cached_message_hashes = _Trusted(context.cached_message_hashes & last.used)
    trusted.asked = set()
    try:
        yield
    except BaseException:  # The browser may count this run as finished, or the one before.
        last.used &= trusted.asked
        raise
    last.used = frozenset(trusted.asked)
