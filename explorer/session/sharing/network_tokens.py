"""The uploaded and edited networks in use, kept in the server's memory so that a reload finds them."""

import secrets
import threading
from collections import OrderedDict
from dataclasses import replace

from explorer.session.cache import network_bytes
from explorer.session.view import View

MOST_KEPT = 64
MOST_BYTES = 2**29

_kept: OrderedDict[str, View] = OrderedDict()
_lock = threading.Lock()


def keep(view: View) -> str:
    """Keep a view's network, and return its unguessable token. The longest unused are dropped for room."""
    with _lock:
        for token, own in _kept.items():
            if own.network is view.network and own.before is view.before and own.source == view.source:
                _kept.move_to_end(token)
                return token
        token = secrets.token_urlsafe(16)
        _kept[token] = replace(View.of(view.network, view.source), before=view.before)
        while len(_kept) > MOST_KEPT or (len(_kept) > 1 and _bytes_kept() > MOST_BYTES):
            _kept.popitem(last=False)
        return token


def find(token: str) -> View | None:
    """The network with this token under its default settings, if it is still kept."""
    with _lock:
        return _kept.get(token)


def _bytes_kept() -> int:
    networks = {network for view in _kept.values() for network in (view.network, view.before) if network}
    return sum(map(network_bytes, networks))
