"""What one browser session has open, whichever page it is on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine import InputError
from explorer.session.editor import Editor
from explorer.session.focus import Focus
from explorer.session.set_aside import SetAsideNetwork, Shelf
from explorer.session.sharing.view_file import read_view
from explorer.session.upload import Upload, are_layer, opened
from explorer.session.view import NetworkSource, View


@dataclass
class Session:
    """The state that two pages or more need. A page keeps its own with `ui.state.kept`.

    Attributes:
        view: the network in view, with its settings, choice and pins.
        editor: the latest editing session.
        unread: the latest upload, if it has a problem or a question and so is not in view.
        focus: where the user is on the Network page's map.
        shelf: the user's own networks that are not in view.
    """

    view: View
    editor: Editor | None = None
    unread: Upload | None = None
    focus: Focus | None = None
    shelf: Shelf = field(default_factory=Shelf)

    @property
    def in_view(self) -> SetAsideNetwork:
        """The view as it would be set aside: with the editor, if that is of its network."""
        network, editor = self.view.network, self.editor
        return SetAsideNetwork(
            self.view,
            editor if editor and editor.view.network is network else None,
            self.focus,
        )

    def current_editor(self) -> Editor:
        """The editor of the network in view, with the view as it is now; a new one if there is none."""
        editor = self.in_view.editor
        return replace(editor, view=self.view) if editor else Editor.of(self.view)

    def edit(self, editor: Editor) -> Editor:
        """Go on with this editor and its view."""
        self.editor, self.view = editor, editor.view
        return editor

    def open(self, view: View) -> None:
        """Switch to another network. The one in view goes on the shelf, if it is the user's own."""
        self.set_aside()
        self.view, self.editor, self.unread = view, None, None

    def open_files(self, files: Mapping[str, bytes]) -> None:
        """Switch to the network or the saved view in these files. A layer alone joins the town in view."""
        is_town = self.view.network.geographic and (self.in_view.is_own or self.view.network.people)
        if is_town and (are_layer(files) or all(name.lower().endswith(".geojson") for name in files)):
            self.add_layer(files)
            return
        first, *others = opened(files)
        try:
            saved = None if others or isinstance(first, Path) else read_view(first)
        except InputError as error:
            self.unread = Upload(files, problems=error.details)
            return
        if saved:
            self.open(saved)
        else:
            self.take(Upload.of(files))

    def add_layer(self, files: Mapping[str, bytes]) -> None:
        """Give the town in view the people of this layer."""
        source = self.view.source
        upload = source.upload if source.kind == "upload" else None
        if self.unread and self.is_of_view(self.unread):
            upload = self.unread
        self.take((upload or Upload.holding(self.view.network, self.view.title)).with_layer(files))

    def is_of_view(self, upload: Upload) -> bool:
        """Whether these are the files of the network in view, read in any way or with more of them."""
        shown = self.view.source.upload
        return upload.identity is self.view.network or (
            shown is not None and shown.identity is upload.identity
        )

    def take(self, upload: Upload) -> None:
        """Show what came of reading files. Another reading of those in view keeps the user's question."""
        if upload.network is None:
            self.unread = upload
            return
        new = View.of(upload.network, NetworkSource("upload", upload.name, upload=upload))
        if not self.is_of_view(upload):
            self.open(new)
            return
        if self.in_view.is_edited:
            self.set_aside()
        self.view, self.editor, self.unread = self.view.reread(new), None, None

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
        self.editor, self.focus = entry.editor, entry.focus
