"""Reading an inputrc file into an editor, line by line.

Two things carry over from line to line, and into included files. `_keymap` is the keymap that
bindings go to. `_conditions` has one bool for each open `$if`, and a line counts only if all are
true. A line that cannot be used raises `_Skipped`, which is logged, and reading goes on.
"""

import logging
import operator
import os
import re
import stat
from typing import Final

from .._core.editing.keymap.macros import Macro
from .._core.editing.line_editor import LineEditor
from .._core.editing.lookup import command_named
from .._core.editing.settings import VARIABLES, Settings, spelled
from .._core.keys.events import ESC
from .._core.keys.piped import split_byte_order_mark
from . import spelling

log = logging.getLogger("aiogetstr")

_MOST_BYTES: Final = 131_072
"""The most bytes that are read, from all files together."""
_MOST_FILES: Final = 32
"""The most files that are read, counting the first."""
_LONGEST_CHORD: Final = 16
"""The most keys in one binding."""
# The names for which `$if name` is true
_APPLICATIONS: Final = ("python", "aiogetstr")
_VERSION: Final = 8, 2
"""The version of readline that `$if version` compares with."""
# For each of readline's keymap names: our keymap, and the keys that its bindings start with
_KEYMAPS: Final = {
    "emacs": ("emacs", ""), "emacs-standard": ("emacs", ""), "emacs-meta": ("emacs", ESC),
    "emacs-ctlx": ("emacs", "\x18"), "vi": ("vi-command", ""), "vi-move": ("vi-command", ""),
    "vi-command": ("vi-command", ""), "vi-insert": ("vi-insert", ""),
}  # fmt: skip
_BELL_STYLES: Final = {
    "": "audible", "on": "audible", "audible": "audible", "off": "none", "none": "none",
    "visible": "visible",
}  # fmt: skip
_COMPARISONS: Final = {
    "=": operator.eq, "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
# An Editor takes C-j for Enter and C-h for Backspace, but readline tells them apart. So when the
# user rebinds Enter or Backspace, its twin is bound to the command that it has in readline.
_TWINS: Final = {"Enter": ("C-j", "accept-line"), "Backspace": ("C-h", "backward-delete-char")}

_QUOTED: Final = r""""((?:\\.|[^"\\])*+)\""""
# A quoted sequence or a key's name; then a macro in double or single quotes, or a command.
_BINDING: Final = (
    rf"""(?:{_QUOTED}[^:\s]*+|([^:\s]++))\s*+:?\s*+(?:{_QUOTED}|'((?:\\.|[^'\\])*+)'|(\S+))"""
)


class _Skipped(Exception):
    """A line or a file that we have no use for. The reason is logged at `level`."""

    level = logging.DEBUG


class _Undecodable(_Skipped):
    """A line or a file whose bytes are not valid text. The user is warned of this."""

    level = logging.WARNING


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
        self._path = _usual_path() if isinstance(path, bool) else os.fspath(path)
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


def _usual_path() -> str:
    """Return the file that readline would read: $INPUTRC, ~/.inputrc or /etc/inputrc."""
    if path := os.environ.get("INPUTRC"):
        return path
    home = os.path.expanduser("~/.inputrc")
    return home if os.path.exists(home) else "/etc/inputrc"


class Inputrc:
    """The mode, variables and bindings that a file sets, for one type of terminal.

    Making one reads the file, and `was_read` says whether that worked. `term` is the name that
    `$if term=` compares with. A `mode` of "emacs" or "vi" overrides the file's editing mode, and
    None leaves the choice to the file.
    """

    def __init__(self, path: str, term: str, mode: str | None) -> None:
        self.mode = mode or "emacs"
        self.variables: dict[str, object] = {}
        """The values that the file sets, by the names of the attributes of Settings."""
        self.keymaps: dict[str, dict[str, str | Macro]] = {}
        """For each of our keymaps, the command's name or the macro of each bound key."""
        self._term = term.lower()
        self._is_mode_given = mode is not None
        self._keymap = "vi-insert" if mode == "vi" else "emacs"
        self._conditions: list[bool] = []
        self._bytes_left = _MOST_BYTES
        self._files_left = _MOST_FILES
        self._open_files: list[str] = []
        self.was_read = self._include(path)

    # Files and lines

    def _include(self, path: str) -> bool:
        """Follow every line of a file. Return False if it could not be read."""
        try:
            path = os.path.realpath(os.path.expanduser(path))
            text = self._text_of(path)
        except (OSError, ValueError, _Skipped) as error:
            level = error.level if isinstance(error, _Skipped) else logging.DEBUG
            log.log(level, "inputrc: skipped %s: %s", path, error)
            return False
        self._open_files.append(path)
        depth = len(self._conditions)
        for number, line in enumerate(re.split("\r\n?|\n", text), 1):
            try:
                self._follow(line.lstrip("\ufeff").strip())  # joined files have a mark each
            except _Skipped as reason:
                log.log(reason.level, "inputrc: skipped line %d of %s: %s", number, path, reason)
        del self._conditions[depth:]  # an $if that is left open ends with its file
        self._open_files.pop()
        return True

    def _text_of(self, path: str) -> str:
        self._files_left -= 1
        if self._files_left < 0 or path in self._open_files:
            raise _Skipped("it includes itself, or too many files are included")
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a pipe could wait for ever
            raise _Skipped("not a regular file")
        with open(path, "rb") as file:
            data = file.read(self._bytes_left + 1)
        if len(data) > self._bytes_left:
            log.debug("inputrc: skipped the end of %s: too long", path)
            data = data[: data.rfind(b"\n") + 1]
        self._bytes_left = max(self._bytes_left - len(data), 0)
        encoding, data = split_byte_order_mark(data)
        if encoding is None and data.count(0) * 3 > len(data):
            raise _Undecodable("it is full of NUL bytes, like UTF-16 with no byte-order mark")
        return data.decode(encoding or "utf-8", "replace")

    def _follow(self, line: str) -> None:
        if line.startswith("$"):
            directive, rest = _first_word(line[1:].lstrip())
            self._follow_directive(directive.lower(), _without_comment(rest))
        elif line and not line.startswith("#") and all(self._conditions):
            word, rest = _first_word(line)
            if word.lower() == "set":
                name, value = _first_word(rest)
                self._set(name.lower(), value)
            else:
                self._bind(line)

    # Directives

    def _follow_directive(self, directive: str, rest: str) -> None:
        conditions = self._conditions
        if directive == "if":
            conditions.append(self._holds(rest.lower()))
        elif directive == "else" and conditions:
            conditions[-1] = not conditions[-1]
        elif directive == "endif" and conditions:
            conditions.pop()
        elif directive != "include":
            raise _Skipped(f"${directive} means nothing here")
        elif all(conditions):
            self._include(rest)

    def _holds(self, test: str) -> bool:
        """Return whether an `$if`'s test is true. It is a comparison or an application's name."""
        comparison = re.match(r"([\w-]++)\s*+(==|!=|<=|>=|[=<>])\s*(\S*)", test)
        if comparison is None:
            return _first_word(test)[0] in _APPLICATIONS
        name = comparison[1]
        compare = _COMPARISONS[comparison[2]]
        value = comparison[3]
        if name == "version":
            numbers = re.fullmatch(r"([0-9]{1,4})(?:\.([0-9]{0,4}))?", value)
            if numbers is None:
                return False
            version = int(numbers[1]), int(numbers[2] or 0)
            return bool(compare(_VERSION, version))
        if name == "term":
            family = self._term.partition("-")[0]  # xterm, for xterm-256color
            matches = value in (self._term, family)
            return bool(compare(matches, True))
        known = self._current_value(name)
        return bool(known and compare(known, value))

    def _current_value(self, name: str) -> str:
        """Return what `$if` compares for this name, or "" if the name is unknown."""
        if name in VARIABLES:
            attribute = name.replace("-", "_")
            default = getattr(Settings, attribute)
            return spelled(self.variables.get(attribute, default)).lower()
        if name in ("mode", "editing-mode"):
            return self.mode
        if name == "keymap":
            return self._keymap
        return ""

    # Variables

    def _set(self, name: str, value: str) -> None:
        word = _first_word(_without_comment(value))[0].strip('"').lower()
        if name == "editing-mode" and word in ("emacs", "vi"):
            if not self._is_mode_given:
                self.mode = word
            self._keymap = "vi-insert" if word == "vi" else "emacs"
        elif name == "keymap" and word in _KEYMAPS:
            self._keymap = word
        elif name in VARIABLES:
            self.variables[name.replace("-", "_")] = _value_of(name, word, value)
        else:
            raise _Skipped(f"no variable {name}, or no such value for it")

    # Bindings

    def _bind(self, line: str) -> None:
        found = re.match(_BINDING, line)
        if found is None:
            raise _Skipped("not a binding")
        sequence, key_name, macro, other_macro, command = found.groups()
        keymap, prefix = _KEYMAPS[self._keymap]
        keys = spelling.named(key_name) if key_name else spelling.unescaped(sequence)
        _decoded(key_name or sequence)  # only to skip the line if it is not valid text
        name = spelling.chord_name(prefix + keys, keymap) if keys else None
        if name is None or name.count(" ") >= _LONGEST_CHORD:
            raise _Skipped("unknown keys")
        if command is None:
            text = _decoded(spelling.unescaped(macro or other_macro or ""))
            if spelling.chord_name(text, keymap) == name:
                raise _Skipped("the macro is one more spelling of its own key")
            action: str | Macro = spelling.keys_in(text, keymap)
        else:
            action = _command_called(command)
        bindings = self.keymaps.setdefault(keymap, {})
        bindings[name] = action
        # In vi's command mode C-h deletes nothing, so there Backspace has no twin.
        if name in _TWINS and (name == "Enter" or keymap != "vi-command"):
            bindings.setdefault(*_TWINS[name])


def _first_word(text: str) -> tuple[str, str]:
    parts = text.split(maxsplit=1)
    word = parts[0] if parts else ""
    rest = parts[1] if len(parts) > 1 else ""
    return word, rest


def _without_comment(text: str) -> str:
    """Return `text` up to any # that starts a word."""
    return re.split(r"(?:^|\s)#", text, maxsplit=1)[0].rstrip()


def _value_of(name: str, word: str, value: str) -> object:
    """Convert a variable's value to the type of its setting.

    `value` is all the text after the name, and `word` is its first word in lower case.
    """
    if name == "bell-style" and word in _BELL_STYLES:
        return _BELL_STYLES[word]
    if name == "keyseq-timeout" and re.fullmatch("-?[0-9]{1,9}", word):
        return int(word)
    if name in ("bell-style", "keyseq-timeout"):
        raise _Skipped(f"no such value for {name}")
    if isinstance(getattr(Settings, name.replace("-", "_")), bool):
        return word in ("", "on", "1")
    quoted = re.match(_QUOTED, value)
    text = quoted[1] if quoted else re.split(r"\s#", value, maxsplit=1)[0].rstrip()
    return _decoded(text if name == "comment-begin" else spelling.unescaped(text))


def _decoded(text: str) -> str:
    """Return `text`, or raise `_Undecodable` if some of its bytes could not be decoded."""
    if "\ufffd" in text:
        raise _Undecodable("it is not valid UTF-8")
    return text


def _command_called(name: str) -> str:
    """Return our spelling of a command's name, or raise `_Skipped` if there is no such command.

    Case matters only where it tells two commands apart, as in vi-bWord.
    """
    for spelled_so in (name, name.lower()):
        if command_named(spelled_so):
            return spelled_so
    raise _Skipped(f"no command {name}")
