"""All state that outlives a run of the script. Unlike a widget's, it also outlives a change of page.

There are three places for it, and none is a string key of `st.session_state`:

- What a link or a saved view should bring back is a field of `View`. Change it with `change_view`.
- What else two pages need is a field of `Session`. Get it from `session()`, and assign to it.
- What one page needs is a dataclass of that page. Get it from `kept(TheClass)`, and assign to it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import streamlit as st

from explorer.session import launch
from explorer.session.user_session import Session
from explorer.session.view import View
from explorer.ui.address_bar import read_address

T = TypeVar("T")


def kept(kind: type[T], make: Callable[[], T] | None = None) -> T:
    """This session's one instance of a class. The first call makes it with `make()`, or else `kind()`."""
    key = f"{kind.__module__}.{kind.__qualname__}"
    if key not in st.session_state:
        st.session_state[key] = make() if make else kind()
    return cast("T", st.session_state[key])


def session() -> Session:
    """What this session has open. A new one starts on the view that its address asks for."""
    return kept(Session, _new_session)


def _new_session() -> Session:
    return Session(read_address(), unread=launch.unread_files())


def view() -> View:
    """What this session is looking at."""
    return session().view


def set_view(new: View) -> None:
    """Look at the same network in another way, or at an edit of it. For another, use `session().open`."""
    session().view = new


def change_view(**changes: Any) -> None:
    """Change fields of the view."""
    set_view(replace(view(), **changes))


def change_settings(**changes: Any) -> None:
    """Change fields of the settings."""
    set_view(view().with_settings(replace(view().settings, **changes)))


def change_choice(**changes: Any) -> None:
    """Change fields of the rule that picks a route."""
    change_view(choice=view().choice.changed(**changes))


@dataclass
class _Widgets:
    """The keys of the bound widgets: in the last run that ended, and in those that have begun since."""

    on_page: set[str] = field(default_factory=set)
    since: set[str] = field(default_factory=set)


def run_has_ended() -> None:
    """Call this last in a run. The widgets that it did not draw are gone."""
    widgets = kept(_Widgets)
    widgets.on_page, widgets.since = widgets.since, set()


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and hand the user's changes to `on_change`."""
    # Even if it is unchanged: a widget that the browser mounts anew shows its default unless told otherwise.
    st.session_state[key] = value
    (widgets := kept(_Widgets)).since.add(key)

    def changed() -> None:
        # A poll may still bring the value of a widget that has just gone, which Streamlit takes for a change.
        if key in widgets.on_page or key in widgets.since:
            on_change(st.session_state[key])

    return {"key": key, "on_change": changed}
