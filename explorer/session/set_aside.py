"""The user's own networks that others have taken the place of."""

from dataclasses import dataclass, replace

from engine import Network
from explorer.session.editor import Editor
from explorer.session.focus import Focus
from explorer.session.view import View

MOST_UPLOADS = 5


@dataclass(frozen=True, eq=False)
class SetAsideNetwork:
    """A view with all that is needed to take it up again: its editor and its map's focus."""

    view: View
    editor: Editor | None = None
    focus: Focus | None = None

    @property
    def is_edited(self) -> bool:
        """Whether it holds typing or edits, which no file does."""
        return self.view.source.kind == "edit" or bool(self.editor and self.editor.problems)

    @property
    def is_own(self) -> bool:
        """Whether it was uploaded or edited, and so cannot be made again like a sample or a grid."""
        return self.is_edited or self.view.source.kind == "upload"


@dataclass(frozen=True)
class Shelf:
    """The networks that were set aside, the latest first: all that were edited, and the last few uploads."""

    entries: tuple[SetAsideNetwork, ...] = ()

    def with_entry(self, entry: SetAsideNetwork) -> "Shelf":
        """A shelf with this entry in front, if its network is the user's own."""
        if not entry.is_own:
            return self
        # After "Start from nothing", the old network stays in view until the new one has an arc.
        same = next((each for each in self.entries if each.view.network is entry.view.network), entry)
        entries = (replace(same, view=entry.view), *self.without(entry.view.network).entries)
        dropped = [each for each in entries if not each.is_edited][MOST_UPLOADS:]
        return Shelf(tuple(each for each in entries if each not in dropped))

    def without(self, network: Network) -> "Shelf":
        """A shelf without the entry for this network."""
        return Shelf(tuple(each for each in self.entries if each.view.network is not network))
