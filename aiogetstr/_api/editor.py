"""The public face of the line editor."""

import functools
import operator
import os
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from .._core.editing.settings import Completer, Suggester
from .._core.result import Reason
from .._history.history import History
from .attributes import Setting, a_flag, a_hook, a_plain_hook, a_str, a_str_or_none
from .key import Key, public_key

if TYPE_CHECKING:
    from .._core.editing.draft.draft import Draft
    from .._core.editing.keymap.bindings import Binding
    from .._core.editing.session import Session
    from .._inputrc.user import UsersSettings

Keys = Mapping[str, str | Callable[["Editor"], object] | None]


class Editor:
    """Readline's keys, history and completion, for the `editor=` of any read.

    It keeps an unfinished draft from one read to the next, and serves one read at a time.
    """

    completer = Setting[Completer | None](a_hook)
    delimiters = Setting[str | None](a_str_or_none)
    multiline = Setting[bool](a_flag)
    is_complete = Setting[Callable[[str], object] | None](a_plain_hook)
    continuation = Setting[str](a_str)
    footer = Setting[str](a_str)
    highlighter = Setting[Callable[[str], str] | None](a_plain_hook)
    suggester = Setting[Suggester | None](a_hook)
    _users: "UsersSettings | None" = None
    _prompts_set = 0
    _last_prompt_set = ""
    _on_change: Callable[["Editor"], object] | None = None

    def __init__(
        self,
        *,
        history: History | None = None,
        completer: Completer | None = None,
        mask: str | None = None,
        keys: Keys | None = None,
        delimiters: str | None = None,
        multiline: bool = False,
        is_complete: Callable[[str], object] | None = None,
        continuation: str = "",
        footer: str = "",
        highlighter: Callable[[str], str] | None = None,
        suggester: Suggester | None = None,
        on_change: Callable[["Editor"], object] | None = None,
        mode: str | None = None,
        inputrc: bool | str | os.PathLike[str] = False,
    ) -> None:
        from .._core.editing.line_editor import LineEditor

        if not isinstance(history, History | None):
            raise TypeError(f"history must be a History, not {type(history).__name__}")
        self._history = History() if history is None else history
        self._core = LineEditor(self._history)
        self.completer, self.delimiters = completer, delimiters
        self.multiline, self.is_complete, self.continuation = multiline, is_complete, continuation
        self.footer, self.highlighter, self.suggester = footer, highlighter, suggester
        self.on_change = on_change
        self.keys = {} if keys is None else keys
        self.mask = mask
        if mode is not None:
            self.mode = mode
        if inputrc is not False:
            from .._inputrc.user import UsersSettings

            self._users = UsersSettings(self._core, inputrc, mode)

    # The core replaces these two after a secret, so they are never kept here.

    @property
    def _session(self) -> "Session":
        return self._core.session

    @property
    def _draft(self) -> "Draft":
        return self._core.draft

    def _bound(self, action: str | Callable[["Editor"], object] | None) -> "Binding":
        from .._core.editing.commands.table import COMMANDS
        from .._core.editing.lookup import command_named

        if callable(action):
            return functools.partial(action, self)
        if action is not None and command_named(a_str("a command's name", action)) is None:
            known = ", ".join(sorted(COMMANDS))
            raise ValueError(f"unknown command {action!r}; the commands are vi's, and {known}")
        return action

    def __repr__(self) -> str:
        text = self._draft.secrecy.disclosed()
        return "<Editor, hidden>" if text is None else f"<Editor {text!r}, cursor {self.cursor}>"

    def _changed(self) -> None:
        self._draft.did(None)
        self._redraw()

    def _redraw(self) -> None:
        if self._session.host is not None:
            self._session.host.redraw_soon()

    @property
    def on_change(self) -> Callable[["Editor"], object] | None:
        return self._on_change

    @on_change.setter
    def on_change(self, hook: Callable[["Editor"], object] | None) -> None:
        if a_plain_hook("on_change", hook) is not self._on_change:
            self._on_change = hook
            bound = None if hook is None else functools.partial(hook, self)
            self._session.settings.change("on_change", bound)
            self._redraw()

    @property
    def keys(self) -> Keys:
        """The application's bindings. To change them, assign a new mapping."""
        return MappingProxyType(self._keys)

    @keys.setter
    def keys(self, keys: Keys) -> None:
        from .._core.keys.names import canonical

        if not isinstance(keys, Mapping):
            raise TypeError(f"keys must be a mapping, not {type(keys).__name__}")
        bindings = {canonical(key): self._bound(action) for key, action in keys.items()}
        self._core.bindings.set_own(bindings)
        self._keys = dict(keys)
        self._changed()

    @property
    def key(self) -> Key | None:
        """The key that last ran a binding from `keys`. It stays until the next read begins."""
        key = self._core.dispatch.bound_key
        return None if key is None else public_key(key)

    @property
    def mode(self) -> str:
        """Either "emacs" or "vi"."""
        return "emacs" if self._session.keymap == "emacs" else "vi"

    @mode.setter
    def mode(self, mode: str) -> None:
        if a_str("mode", mode) not in ("emacs", "vi"):
            raise ValueError(f"mode must be 'emacs' or 'vi': {mode!r}")
        self._core.use_mode(mode)

    @property
    def keymap(self) -> str:
        """One of "emacs", "vi-insert" or "vi-command"."""
        return self._session.keymap

    @property
    def history(self) -> History:
        return self._history

    @property
    def mask(self) -> str | None:
        """The character shown for each one typed; "" shows nothing."""
        return self._draft.secrecy.mask

    @mask.setter
    def mask(self, mask: str | None) -> None:
        if mask is not None and (len(a_str("mask", mask)) > 1 or not mask.isprintable()):
            raise ValueError(f"mask must be one printable character, or empty: {mask!r}")
        self._core.set_mask(mask)
        self._changed()

    @property
    def text(self) -> str:
        """The draft. Setting it puts the cursor at its end."""
        return self._draft.secrecy.for_the_owner()

    @text.setter
    def text(self, text: str) -> None:
        self._core.set_text(a_str("text", text))
        self._changed()

    @property
    def cursor(self) -> int:
        """An index into `text`."""
        return self._draft.buffer.cursor

    @cursor.setter
    def cursor(self, cursor: int) -> None:
        buffer = self._draft.buffer
        buffer.cursor = min(max(operator.index(cursor), 0), len(buffer))
        self._changed()

    @property
    def prompt(self) -> str:
        """The prompt on show. Once set, it also serves later reads that name none."""
        return self._core.prompt

    @prompt.setter
    def prompt(self, prompt: str) -> None:
        self._core.prompt = self._core.own_prompt = a_str("prompt", prompt)
        self._prompts_set, self._last_prompt_set = self._prompts_set + 1, prompt
        self._redraw()

    def insert(self, text: str) -> None:
        """Add text at the cursor, within the read's limits."""
        self._core.insert(a_str("text", text))
        self._changed()

    def accept(self) -> None:
        """End the pending read as Enter does."""
        self._end(Reason.NEWLINE)

    def abort(self) -> None:
        """End the pending read with ERR and `Reason.INTERRUPT`."""
        self._end(Reason.INTERRUPT)

    def pause(self) -> None:
        """End the pending read with ERR and `Reason.PAUSED`, and keep the draft for the next."""
        self._end(Reason.PAUSED)

    def _end(self, reason: Reason) -> None:
        if self._session.host is None:
            raise RuntimeError("this Editor has no pending read")
        self._session.host.end_on_request(reason)
        self._changed()
