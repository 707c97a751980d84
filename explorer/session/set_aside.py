"""The user's own networks that others have taken the place of."""

from dataclasses import dataclass, replace

from engine import Network
from explorer.session.editor import Editor
from explorer.session.upload import Upload
from explorer.session.view import View

MOST_UPLOADS = 5


@dataclass(frozen=True, eq=False)
class SetAsideNetwork:
    """A view, with what the Network page knew of it. `focus` is where the user was on its map."""

    view: View
    editor: Editor | None = None
    upload: Upload | None = None
    focus: object = None

    @property
    def is_edited(self) -> bool:
        """Whether it holds typing or edits, which no file does."""
        return self.view.source.kind == "edit" or bool(self.editor and self.editor.problems)

    @property
    def is_own(self) -> bool:
        """Whether it is more than a sample or a generated grid."""
        return self.is_edited or self.view.source.kind == "upload"


@dataclass(frozen=True)
class Shelf:
    """SetAsideNetwork that was put aside, the latest first: all that was edited, and the last few uploads."""

    works: tuple[SetAsideNetwork, ...] = ()

    def with_work(self, work: SetAsideNetwork) -> "Shelf":
        """With this work in front, if it is the user's own."""
        if not work.is_own:
            return self
        # After "Start from nothing", the old network stays in view until the new one has an arc.
        same = next((each for each in self.works if each.view.network is work.view.network), work)
        works = (replace(same, view=work.view), *self.without(work.view.network).works)
        dropped = [each for each in works if not each.is_edited][MOST_UPLOADS:]
        return Shelf(tuple(each for each in works if each not in dropped))

    def without(self, network: Network) -> "Shelf":
        """Without the work on this network."""
        return Shelf(tuple(each for each in self.works if each.view.network is not network))
