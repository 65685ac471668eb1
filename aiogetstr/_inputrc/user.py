"""Applying an inputrc to an Editor."""

import os

from .._core.editing.line_editor import LineEditor
from .._core.editing.settings import VARIABLES, Settings
from .reader import Inputrc, usual_path


class UsersSettings:
    def __init__(
        self, editor: LineEditor, path: "bool | str | os.PathLike[str]", mode: str | None
    ) -> None:
        if not isinstance(path, bool | str | os.PathLike):
            raise TypeError(f"inputrc must be a bool or a path, not {type(path).__name__}")
        self._editor, self._given_mode = editor, mode
        self._path = usual_path() if isinstance(path, bool) else os.fspath(path)
        self._term = os.environ.get("TERM", "")
        self._files_mode = mode or "emacs"
        editor.session.settings.read_inputrc = self._read
        self._read()

    def suit(self, term_type: str | None) -> None:
        """`$if term=` is about the terminal of the read, which may be a client's."""
        if (term_type or "") != self._term:
            self._term = term_type or ""
            self._read()

    def _read(self) -> bool:
        editor, inputrc = self._editor, Inputrc(self._path, self._term, self._given_mode)
        settings = editor.session.settings
        for name in (variable.replace("-", "_") for variable in VARIABLES):
            settings.change(name, inputrc.variables.get(name, getattr(Settings, name)))
        settings.user_keymaps = inputrc.keymaps
        if inputrc.mode != self._files_mode:
            self._files_mode = inputrc.mode
            editor.use_mode(inputrc.mode)
        editor.follow_keymap()
        if editor.session.host is not None:
            editor.session.host.redraw_soon()
        return inputrc.was_read
