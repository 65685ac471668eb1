"""Applying an inputrc to an Editor."""

import os

from .._core.editing.line_editor import LineEditor
from .._core.editing.settings import VARIABLES, Settings
from .reader import Inputrc, usual_path


class UsersSettings:
    """Reads an inputrc into an editor: at once, and again on request or for another terminal.

    A `path` of True means the file that readline would read. False never comes here, since the
    Editor then makes no UsersSettings. A `mode` other than None overrides the file's editing mode.
    """

    def __init__(
        self, editor: LineEditor, path: "bool | str | os.PathLike[str]", mode: str | None
    ) -> None:
        if not isinstance(path, bool | str | os.PathLike):
            raise TypeError(f"inputrc must be a bool or a path, not {type(path).__name__}")
        self._editor = editor
        self._given_mode = mode
        self._path = usual_path() if isinstance(path, bool) else os.fspath(path)
        self._term = os.environ.get("TERM", "")
        self._files_mode = mode or "emacs"  # the mode that the last reading gave
        editor.session.settings.read_inputrc = self._read
        self._read()

    def adapt_to(self, term_type: str | None) -> None:
        """Read the file again if `term_type` differs from the one that it was read for.

        This is called before each read, since `$if term=` is about that read's terminal, which may
        be a remote client's. None means that the type is unknown.
        """
        if (term_type or "") != self._term:
            self._term = term_type or ""
            self._read()

    def _read(self) -> bool:
        """Read the file and apply it. Return False if it could not be read.

        A variable that the file does not set goes back to its default.
        """
        editor = self._editor
        inputrc = Inputrc(self._path, self._term, self._given_mode)
        settings = editor.session.settings
        for variable in VARIABLES:
            name = variable.replace("-", "_")
            default = getattr(Settings, name)
            settings.change(name, inputrc.variables.get(name, default))
        settings.user_keymaps = inputrc.keymaps
        if inputrc.mode != self._files_mode:
            self._files_mode = inputrc.mode
            editor.use_mode(inputrc.mode)
        editor.follow_keymap()
        if editor.session.host is not None:
            editor.session.host.redraw_soon()
        return inputrc.was_read
