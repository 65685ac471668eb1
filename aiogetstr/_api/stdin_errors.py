"""Finding the error handler, such as "replace", that the user has chosen for decoding stdin."""

import locale
import os
import sys

# In these locales, as in UTF-8 mode and on Windows, Python's default is "surrogateescape".
_LENIENT_LOCALES = ("C", "POSIX", "C.UTF-8", "C.utf8", "UTF-8")


def chosen_errors() -> str | None:
    """Return the error handler of `sys.stdin`, or None if it is only Python's default.

    In some locales that default is "surrogateescape", which lets bad bytes through in silence. With
    None we decode strictly, so the read of a line with bad bytes raises UnicodeDecodeError.
    """
    errors = getattr(sys.stdin, "errors", None)
    if not isinstance(errors, str) or errors == "strict":
        return None
    if errors == "surrogateescape" and _is_lenient_by_default():
        is_asked_for = os.environ.get("PYTHONIOENCODING", "").endswith(":surrogateescape")
        return errors if is_asked_for else None
    return errors


def _is_lenient_by_default() -> bool:
    """Return whether Python gives stdin "surrogateescape" here without being asked."""
    if sys.platform == "win32" or sys.flags.utf8_mode:
        return True
    return locale.setlocale(locale.LC_CTYPE) in _LENIENT_LOCALES
