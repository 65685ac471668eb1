"""How one kind of terminal differs from others, as far as its name and its variables tell."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Final, NamedTuple

from ...._core.text import graphemes, width

# TYPES are prefixes of TERM, and PROGRAMS are values of TERM_PROGRAM. A wrapping terminal wraps its
# rows again when it shrinks. A clustering one draws a whole grapheme cluster as one glyph.
_WRAPPING_TYPES: Final = (
    "screen", "alacritty", "foot", "wezterm", "xterm-kitty", "xterm-ghostty",
)  # fmt: skip
_WRAPPING_PROGRAMS: Final = ("iTerm.app", "Apple_Terminal")
_WRAPPING_VARIABLES: Final = ("VTE_VERSION", "WT_SESSION")  # the second is Windows Terminal's
# A terminal inherits the variables of the one that it was started from. These terminals leave even
# TERM_PROGRAM as it was, and add a variable of their own: xterm, JetBrains', and those of editors.
_INHERITING_VARIABLES: Final = (
    "XTERM_VERSION", "TERMINAL_EMULATOR", "VIM_TERMINAL", "NVIM", "INSIDE_EMACS",
)  # fmt: skip
TERMINAL_VARIABLES: Final = ("TERM_PROGRAM", "STY", *_WRAPPING_VARIABLES, *_INHERITING_VARIABLES)
"""The variables, besides TERM, by which `traits_of` tells one terminal from another."""
_CLUSTERING_TYPES: Final = ("foot", "wezterm", "xterm-kitty", "xterm-ghostty")
_CLUSTERING_PROGRAMS: Final = ("iTerm.app", "WezTerm")
_FIRST_CLUSTERING_TMUX: Final = 3, 4

Glyphs = Callable[[str], Iterable[tuple[str, int]]]
"""Divides text into what a terminal places at once, each with its width in cells."""


@functools.lru_cache(maxsize=4096)
def _cells(char: str) -> int:
    """Return the width of one code point alone, by the rules of C's `wcwidth`."""
    import unicodedata  # only output that is not ASCII pays for it

    category = unicodedata.category(char)
    if category == "Cn":  # newer than this Python
        return width(char)
    # Marks and format characters take no cell, except for the soft hyphen (U+00AD).
    is_end_of_a_syllable = "\u1160" <= char <= "\u11ff"  # Hangul's vowels and final consonants
    if is_end_of_a_syllable or (category in ("Mn", "Me", "Cf") and char != "\xad"):
        return 0
    return 2 if unicodedata.east_asian_width(char) in ("W", "F") else 1


def by_code_point(text: str) -> Iterable[tuple[str, int]]:
    """Divide text as xterm and most others do: an emoji and its skin tone take two cells each."""
    return zip(text, map(_cells, text), strict=True)


def by_joined_code_point(text: str) -> Iterable[tuple[str, int]]:
    """Divide text as tmux 3.3 does: by code point, but what follows a joiner takes no cell."""
    glyphs = re.findall("(?s).(?:\u200d[^\0-\x7f]?)*", text)
    return ((glyph, _cells(glyph[0])) for glyph in glyphs)


def by_cluster(text: str) -> Iterable[tuple[str, int]]:
    """Divide text as kitty and a few others do: an emoji with all its parts takes two cells."""
    return ((cluster, width(cluster)) for cluster in graphemes(text))


class Traits(NamedTuple):
    """How a terminal treats a resize, and how it measures text. The defaults are xterm's."""

    reflows: bool = False
    """Whether the terminal wraps its rows again when it shrinks. If not, it cuts them."""
    keeps_blanks: bool = False
    """Whether blanks that were written at the end of a row count when it is wrapped again."""
    glyphs: Glyphs = by_code_point


def traits_of(term_type: str, environment: Mapping[str, str]) -> Traits:
    """Return the traits of a terminal, from its TERM and its environment variables.

    Many terminals call themselves xterm or screen. Only a local one has variables that say more.
    """
    may_inherit = any(name in environment for name in _INHERITING_VARIABLES)
    is_named_by_variables = term_type.startswith("xterm") and not may_inherit
    program = environment.get("TERM_PROGRAM")
    is_tmux_as_screen = program == "tmux" and "STY" not in environment  # GNU screen sets that
    if term_type.startswith("tmux") or (term_type.startswith("screen") and is_tmux_as_screen):
        return _tmux_traits(environment)
    if is_named_by_variables and program == "tmux":
        return _tmux_traits(environment)._replace(keeps_blanks=False)  # it may be inherited

    reflows = term_type.startswith(_WRAPPING_TYPES)
    clusters = term_type.startswith(_CLUSTERING_TYPES)
    if is_named_by_variables and program:  # VS Code sets this, and inherits the other variables
        reflows = reflows or program in _WRAPPING_PROGRAMS
        clusters = clusters or program in _CLUSTERING_PROGRAMS
    elif is_named_by_variables:
        reflows = reflows or any(name in environment for name in _WRAPPING_VARIABLES)
    return Traits(reflows, glyphs=by_cluster if clusters else by_code_point)


def _tmux_traits(environment: Mapping[str, str]) -> Traits:
    """Return the traits of tmux, whose way of measuring text depends on its version."""
    version = re.search(r"(\d+)\.(\d+)", environment.get("TERM_PROGRAM_VERSION", ""))
    clusters = version is not None and tuple(map(int, version.groups())) >= _FIRST_CLUSTERING_TMUX
    glyphs = by_cluster if clusters else by_joined_code_point
    return Traits(reflows=True, keeps_blanks=True, glyphs=glyphs)
