"""What one browser session has open, whichever page it is on."""

from dataclasses import dataclass, field

from explorer.session.editor import Editor
from explorer.session.focus import Focus
from explorer.session.set_aside import SetAsideNetwork, Shelf
from explorer.session.upload import Upload
from explorer.session.view import View


@dataclass
class Session:
    """The state that two pages or more need. A page keeps its own with `ui.state.kept`.

    Attributes:
        view: the network in view, with its settings, choice and pins.
        editor: the latest editing session.
        upload: the latest upload, whether or not it gave a network.
        focus: where the user is on the Network page's map.
        shelf: the user's own networks that are not in view.
    """

    view: View
    editor: Editor | None = None
    upload: Upload | None = None
    focus: Focus | None = None
    shelf: Shelf = field(default_factory=Shelf)

    @property
    def in_view(self) -> SetAsideNetwork:
        """The view as it would be set aside: with the editor and the upload, if they are of its network."""
        network, editor, upload = self.view.network, self.editor, self.upload
        return SetAsideNetwork(
            self.view,
            editor if editor and editor.view.network is network else None,
            upload if upload and upload.last_network is network else None,
            self.focus,
        )

    def open(self, view: View) -> None:
        """Switch to another network. The one in view goes on the shelf, if it is the user's own."""
        self.set_aside()
        self.view, self.editor = view, None

    def set_aside(self) -> None:
        """Put the network in view on the shelf, if it is the user's own."""
        self.shelf = self.shelf.with_entry(self.in_view)

    def take_back(self) -> None:
        """Take the network in view off the shelf."""
        self.shelf = self.shelf.without(self.view.network)

    def resume(self, entry: SetAsideNetwork) -> None:
        """Go back to a network on the shelf, as it was left."""
        self.open(entry.view)
        self.take_back()
        self.editor, self.upload, self.focus = entry.editor, entry.upload, entry.focus
