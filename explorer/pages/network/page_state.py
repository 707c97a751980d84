"""What several parts of the Network page must know of each other."""

from dataclasses import dataclass
from typing import Literal

from explorer.ui import navigation, state

Panel = Literal["Samples", "Generate", "Upload", "Edit"]


@dataclass
class NetworkPage:
    """The panel that is open, how many times files have been uploaded, and why an option was just refused."""

    panel: Panel
    uploads: int = 0
    refusal: str = ""


def page_state() -> NetworkPage:
    """This session's Network page. It opens on the panel that the network in view came from."""
    first: dict[str, Panel] = {"grid": "Generate", "upload": "Upload"}
    kind = "upload" if state.session().unread else state.view().source.kind
    page = state.kept(NetworkPage, lambda: NetworkPage(first.get(kind, "Samples")))
    if (errand := state.kept(navigation.Errand)).show == "upload":
        page.panel, errand.show = "Upload", None
    return page
