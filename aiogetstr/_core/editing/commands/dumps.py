"""Commands that list bindings, macros and settings for the user."""

from collections.abc import Iterable

from ...keys.events import KeyPress
from ..session import Session


def dump_functions(session: Session) -> bool:
    """List each command that is bound, with its key."""
    bound = {**session.bindings.keymap.commands, **session.user_bindings}
    lines = [f"{name}: {key}" for key, name in bound.items() if isinstance(name, str)]
    return _show(session, sorted(lines))


def dump_macros(session: Session) -> bool:
    """List each key that is bound to a macro, with the macro's keys."""
    bound = session.user_bindings.items()
    lines = (f"{key}: {_key_names(keys)}" for key, keys in bound if isinstance(keys, tuple))
    return _show(session, lines)


def dump_variables(session: Session) -> bool:
    """List the settings, as the lines of an inputrc."""
    return _show(session, session.settings.as_inputrc())


def print_last_macro(session: Session) -> bool:
    """Show the keys of the last recorded macro, or beep if there is none."""
    if not session.macros.last:
        return False
    return _show(session, [_key_names(session.macros.last)])


def _show(session: Session, lines: Iterable[str]) -> bool:
    """Print lines for the user to read. Return False if they cannot be shown."""
    if session.host is None:
        return False
    return session.host.show_lines(list(lines))


def _key_names(macro: Iterable[object]) -> str:
    """Return the names of a macro's keys, with spaces between them."""
    return " ".join(event.name if isinstance(event, KeyPress) else "Paste" for event in macro)
