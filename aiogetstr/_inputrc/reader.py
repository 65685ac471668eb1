"""Following an inputrc file, line by line."""

import logging
import operator
import os
import re
import stat
from typing import Final

from .._core.editing.keymap.macros import Macro
from .._core.editing.lookup import command_named
from .._core.editing.settings import VARIABLES, Settings, spelled
from .._core.keys.events import ESC
from .._core.keys.piped import split_byte_order_mark
from . import spelling

log = logging.getLogger("aiogetstr")

_MOST_BYTES: Final = 131_072
_MOST_FILES: Final = 32
_LONGEST_CHORD: Final = 16
_APPLICATIONS: Final = ("python", "aiogetstr")
_VERSION: Final = 8, 2
# Each name, with our keymap and the keys that its bindings start with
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
# Keys that an Editor takes for one, and readline for two: rebinding the first leaves the second.
_TWINS: Final = {"Enter": ("C-j", "accept-line"), "Backspace": ("C-h", "backward-delete-char")}

_QUOTED: Final = r""""((?:\\.|[^"\\])*+)\""""
_BINDING: Final = (
    rf"""(?:{_QUOTED}[^:\s]*+|([^:\s]++))\s*+:?\s*+(?:{_QUOTED}|'((?:\\.|[^'\\])*+)'|(\S+))"""
)


class _Skipped(Exception):
    """A line that we have no use for."""

    level = logging.DEBUG


class _Undecodable(_Skipped):
    """A line that we would use, if we knew what its text is."""

    level = logging.WARNING


def usual_path() -> str:
    home = os.path.expanduser("~/.inputrc")
    return os.environ.get("INPUTRC") or (home if os.path.exists(home) else "/etc/inputrc")


class Inputrc:
    """What a file says, for one terminal. A `mode` that is given wins over the file's."""

    def __init__(self, path: str, term: str, mode: str | None) -> None:
        self.mode = mode or "emacs"
        self.variables: dict[str, object] = {}
        """By the names of the attributes of Settings."""
        self.keymaps: dict[str, dict[str, str | Macro]] = {}
        self._term, self._is_mode_given = term.lower(), mode is not None
        self._keymap = "vi-insert" if mode == "vi" else "emacs"
        self._conditions: list[bool] = []
        self._bytes_left, self._files_left = _MOST_BYTES, _MOST_FILES
        self._open_files: list[str] = []
        self.was_read = self._include(path)

    # Files and lines

    def _include(self, path: str) -> bool:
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
                self._follow(line.strip())
            except _Skipped as reason:
                log.log(reason.level, "inputrc: skipped line %d of %s: %s", number, path, reason)
        del self._conditions[depth:]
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
            self._direct(directive.lower(), _without_comment(rest))
        elif line and not line.startswith("#") and all(self._conditions):
            word, rest = _first_word(line)
            if word.lower() == "set":
                name, value = _first_word(rest)
                self._set(name.lower(), value)
            else:
                self._bind(line)

    # Directives

    def _direct(self, directive: str, rest: str) -> None:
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
        comparison = re.match(r"([\w-]++)\s*+(==|!=|<=|>=|[=<>])\s*(\S*)", test)
        if comparison is None:
            return _first_word(test)[0] in _APPLICATIONS
        name, compare, value = comparison[1], _COMPARISONS[comparison[2]], comparison[3]
        if name == "version":
            numbers = re.fullmatch(r"([0-9]{1,4})(?:\.([0-9]{0,4}))?", value)
            return bool(numbers and compare(_VERSION, (int(numbers[1]), int(numbers[2] or 0))))
        if name == "term":
            return bool(compare(value in (self._term, self._term.partition("-")[0]), True))
        if name in VARIABLES:
            attribute = name.replace("-", "_")
            known = spelled(self.variables.get(attribute, getattr(Settings, attribute))).lower()
        else:
            known = {"mode": self.mode, "editing-mode": self.mode, "keymap": self._keymap}.get(
                name, ""
            )
        return bool(known and compare(known, value))

    # Variables

    def _set(self, name: str, value: str) -> None:
        word = _first_word(_without_comment(value))[0].strip('"').lower()
        if name == "editing-mode" and word in ("emacs", "vi"):
            self.mode = self.mode if self._is_mode_given else word
            self._keymap = "vi-insert" if word == "vi" else "emacs"
        elif name == "keymap" and word in _KEYMAPS:
            self._keymap = word
        elif name in VARIABLES:
            self.variables[name.replace("-", "_")] = _value_of(name, word, value)
        else:
            raise _Skipped(f"no variable {name}, or no such value for it")

    # Bindings

    def _bind(self, line: str) -> None:
        if (found := re.match(_BINDING, line)) is None:
            raise _Skipped("not a binding")
        sequence, key_name, macro, other_macro, command = found.groups()
        keymap, prefix = _KEYMAPS[self._keymap]
        keys = spelling.named(key_name) if key_name else spelling.unescaped(sequence)
        _decoded(key_name or sequence)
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
        if name in _TWINS and (name == "Enter" or keymap != "vi-command"):
            bindings.setdefault(*_TWINS[name])


def _first_word(text: str) -> tuple[str, str]:
    word, rest, *_ = *text.split(None, 1), "", ""
    return word, rest


def _without_comment(text: str) -> str:
    return re.split(r"(?:^|\s)#", text, maxsplit=1)[0].rstrip()


def _value_of(name: str, word: str, value: str) -> object:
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
    """Return the text, unless some of its bytes could not be decoded."""
    if "\ufffd" in text:
        raise _Undecodable("it is not valid UTF-8")
    return text


def _command_called(name: str) -> str:
    """Case matters only where it tells two commands apart, as in vi-bWord."""
    for spelled_so in (name, name.lower()):
        if command_named(spelled_so):
            return spelled_so
    raise _Skipped(f"no command {name}")
