"""What all browser sessions of one server share: the file named at launch."""

import threading

import engine
from explorer.session.sample_views import DEFAULT_SAMPLE, sample_view
from explorer.session.upload import Upload
from explorer.session.view import View

_opened: list[View] = []
_files: list[Upload] = []
_building = threading.Lock()


def start_on(opened: View | Upload) -> None:
    """Make every new session start on this view, or on the question that these files have raised."""
    _opened[:], _files[:] = ([opened], []) if isinstance(opened, View) else ([], [opened])


def unread_files() -> Upload | None:
    """The files named at launch, if they wait for an answer."""
    return _files[0] if _files else None


def first_view() -> View:
    """What a new session shows: the file named at launch, or else a sample."""
    with _building:  # The launch asks for it too, while the browser loads.
        return _opened[0] if _opened else sample_view(DEFAULT_SAMPLE)


def opened_network() -> engine.Network | None:
    """The network of the file named at launch, if there was one."""
    return _opened[0].network if _opened else None
