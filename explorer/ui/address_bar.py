"""Keeps the view in the address bar. It is read from there once, when a session starts."""

from urllib.parse import urlencode

import streamlit as st

from explorer.session import launch
from explorer.session.sharing import url
from explorer.session.view import View
from explorer.ui.components import registry

# `st.query_params` would add a step to the browser's history at every click.
_SCRIPT = """export default function ({ data }) {
  const others = new URLSearchParams(location.search);
  data.names.forEach((name) => others.delete(name));
  const query = [data.query, others.toString()].filter(Boolean).join("&");
  history.replaceState(history.state, "", location.pathname + (query && `?${query}`));
}"""


def read_address() -> View:
    """The view that the address asks for."""
    query = {name: st.query_params.get_all(name) for name in url.NAMES if name in st.query_params}
    return url.read_link(query, launch.first_view)


def write_address(view: View, page: str) -> None:
    """Put a view in the address bar of a page. Parameters that are not the app's stay as they are.

    `page` is "" for the running example, which writes its own `step` and `part`. That page shows no view, so
    its address holds the view only if it differs from the one that a new session starts on.
    """
    opened = launch.opened_network()
    query, names = url.write_link(view, opened), [*url.NAMES]
    if page:
        names += ["step", "part"]
    elif query == url.write_link(launch.first_view(), opened):
        query = {}
    data = {"query": urlencode(query, doseq=True, safe=":,~"), "names": names, "page": page}
    registry.component("stdn_address", _SCRIPT)(data=data, key="address")
