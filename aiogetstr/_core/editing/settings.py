"""What the application, and the user's inputrc, have set on an Editor."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Final, Literal, TypeAlias

if TYPE_CHECKING:
    from .keymap.bindings import UserBindings

_Candidates: TypeAlias = Iterable[str | tuple[str, str]]
Completer = Callable[[str], _Candidates | Awaitable[_Candidates]]
"""The type of `Editor.completer`: a plain or async function from a word to its completions."""
Suggester = Callable[[str], str | Awaitable[str | None] | None]
MenuMode: TypeAlias = Literal["tab", "typing"]

VARIABLES: Final = (
    "bell-style", "bind-tty-special-chars", "comment-begin", "completion-ignore-case",
    "emacs-mode-string", "enable-bracketed-paste", "keyseq-timeout", "menu-complete-display-prefix",
    "search-ignore-case", "show-all-if-ambiguous", "show-mode-in-prompt", "skip-completed-text",
    "vi-cmd-mode-string", "vi-ins-mode-string",
)  # fmt: skip
"""The readline variables that we support. Each is an attribute of Settings, with underscores."""


class Settings:
    """One editor's settings. Set them with `change`. No key may set them.

    The attributes of `Editor` explain the application's settings, and readline's manual explains
    the user's. The defaults are class attributes, so a setting that is not used takes no memory.
    """

    # The application's
    completer: Completer | None = None
    menu: MenuMode | None = None
    delimiters: str | None = None
    multiline = False
    is_complete: Callable[[str], object] | None = None
    continuation = ""
    footer = ""
    placeholder = ""
    highlighter: Callable[[str], str] | None = None
    suggester: Suggester | None = None
    on_change: Callable[[], object] | None = None
    on_insert: Callable[[str], str] | None = None
    read_inputrc: Callable[[], bool] | None = None
    """Reads the inputrc again, and returns whether it could."""

    # The user's
    user_keymaps: Mapping[str, "UserBindings"] = {}
    """The inputrc's bindings, by the name of their keymap."""
    bell_style = "audible"
    bind_tty_special_chars = True
    comment_begin = "#"
    completion_ignore_case = False
    enable_bracketed_paste = True
    keyseq_timeout: int | None = None
    menu_complete_display_prefix = False
    search_ignore_case = False
    show_all_if_ambiguous = False
    show_mode_in_prompt = False
    skip_completed_text = False
    emacs_mode_string = "@"
    vi_ins_mode_string = "(ins)"
    vi_cmd_mode_string = "(cmd)"

    revision = 0
    """Goes up when a setting or a hook's answer changes, so that the field is drawn again."""
    wants_lines = False
    """Whether the application wants drafts of several lines (`multiline`, `is_complete`)."""

    def change(self, name: str, value: object) -> None:
        """Set one attribute, and update those that are derived from it."""
        setattr(self, name, value)
        self.revision += 1
        self.wants_lines = self.multiline or self.is_complete is not None

    def mode_string(self, keymap: str) -> str:
        """Return what `show-mode-in-prompt` puts before the prompt in this keymap."""
        if keymap == "emacs":
            return self.emacs_mode_string
        if keymap == "vi-insert":
            return self.vi_ins_mode_string
        return self.vi_cmd_mode_string

    def as_inputrc(self) -> list[str]:
        """Return an inputrc line for each of readline's variables that has a value."""
        lines = []
        for name in VARIABLES:
            value = getattr(self, name.replace("-", "_"))
            if value is not None:
                lines.append(f"set {name} {spelled(value)}")
        return lines


def spelled(value: object) -> str:
    """Return a variable's value as an inputrc writes it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value)
