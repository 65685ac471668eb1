"""What the application, and the user's inputrc, have set on an Editor."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from .keymap.bindings import UserBindings

Completer = Callable[[str], Iterable[str] | Awaitable[Iterable[str]]]
Suggester = Callable[[str], str | Awaitable[str | None] | None]

VARIABLES: Final = (
    "bell-style", "comment-begin", "completion-ignore-case", "emacs-mode-string",
    "enable-bracketed-paste", "keyseq-timeout", "menu-complete-display-prefix",
    "show-all-if-ambiguous", "show-mode-in-prompt", "vi-cmd-mode-string", "vi-ins-mode-string",
)  # fmt: skip
"""Readline's variables that we have. Each is an attribute below."""


class Settings:
    """The defaults are the class's, so that what is not used takes no memory."""

    # The application's
    completer: Completer | None = None
    delimiters: str | None = None
    multiline = False
    is_complete: Callable[[str], object] | None = None
    continuation = ""
    footer = ""
    highlighter: Callable[[str], str] | None = None
    suggester: Suggester | None = None
    on_change: Callable[[], object] | None = None
    read_inputrc: Callable[[], bool] | None = None

    # The user's
    user_keymaps: Mapping[str, "UserBindings"] = {}
    bell_style = "audible"
    comment_begin = "#"
    completion_ignore_case = False
    enable_bracketed_paste = True
    keyseq_timeout: int | None = None
    menu_complete_display_prefix = False
    show_all_if_ambiguous = False
    show_mode_in_prompt = False
    emacs_mode_string, vi_ins_mode_string, vi_cmd_mode_string = "@", "(ins)", "(cmd)"

    revision = 0
    """Goes up with each change that may show: to these, or to what their hooks have answered."""
    follows_the_text = False
    """Whether there is a hook to call when the text changes."""
    wants_lines = False

    def change(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self.revision += 1
        self.follows_the_text = (self.highlighter, self.suggester, self.on_change) != (None,) * 3
        self.wants_lines = self.multiline or self.is_complete is not None

    def mode_string(self, keymap: str) -> str:
        if keymap == "emacs":
            return self.emacs_mode_string
        return self.vi_ins_mode_string if keymap == "vi-insert" else self.vi_cmd_mode_string

    def as_inputrc(self) -> list[str]:
        values = {name: getattr(self, name.replace("-", "_")) for name in VARIABLES}
        return [
            f"set {name} {spelled(value)}" for name, value in values.items() if value is not None
        ]


def spelled(value: object) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else str(value)
