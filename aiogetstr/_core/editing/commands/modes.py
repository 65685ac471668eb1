"""Commands that change how later keys are taken, or list that: arguments, macros and modes."""

from collections.abc import Iterable

from ...keys.events import KeyPress
from ..keymap.argument import Argument
from ..session import Edit, Session


def digit_argument(session: Session) -> bool:
    """Add the pressed digit or minus sign to the count for the next command."""
    argument = session.argument or Argument()
    session.argument = argument
    argument.is_open = argument.take(session.key.char)
    return argument.is_open


def universal_argument(session: Session) -> bool:
    """Multiply the count for the next command by four or, after digits, end the count."""
    argument = session.argument or Argument()
    session.argument = argument
    argument.is_open = argument.multiply()
    session.keeps_argument = True
    return True


def start_macro(session: Session) -> bool:
    """Start recording keys as a macro. With a count, play the last macro and add to it.

    It aborts if a recording is under way, or if the text is hidden.
    """
    macros = session.macros
    if macros.is_recording or session.draft.secrecy.is_hidden:
        return abort(session)
    macros.start_recording(after_the_last=session.has_count)
    if session.has_count:
        return macros.play(macros.last)
    return True


def end_macro(session: Session) -> bool:
    """Stop recording the macro. With a count of n, play it n - 1 more times."""
    macros = session.macros
    if not macros.is_recording:
        return False
    macros.end_recording(keep=True)
    if session.count > 1:
        return macros.play(macros.last, session.count - 1)
    return True


def call_macro(session: Session) -> bool:
    """Play the last macro count times. While one is being recorded, beep instead."""
    macros = session.macros
    if macros.is_recording:
        macros.unrecord_command()
        return False
    if not macros.last:
        return False
    return macros.play(macros.last, session.count)


def abort(session: Session) -> bool:
    """Beep, stop any macro that is playing, and drop one that is being recorded."""
    session.stop_macros()
    return False


def use_mode(keymap: str) -> Edit:
    """Make a command that switches to this keymap, and turns overwrite mode off."""

    def run(session: Session) -> bool:
        session.overwrites = False
        session.use_keymap(keymap)
        return True

    return run


def reread_init_file(session: Session) -> bool:
    reread = session.settings.read_inputrc
    if reread is None:
        return False
    return reread()


# Listing what keys do


def dump_functions(session: Session) -> bool:
    """List each command that is bound, with its key."""
    bound = {**session.bindings.keymap.commands, **session.user_bindings}
    lines = [f"{name}: {key}" for key, name in bound.items() if isinstance(name, str)]
    return _show(session, sorted(lines))


def dump_macros(session: Session) -> bool:
    bound = session.user_bindings.items()
    lines = (f"{key}: {_key_names(keys)}" for key, keys in bound if isinstance(keys, tuple))
    return _show(session, lines)


def dump_variables(session: Session) -> bool:
    return _show(session, session.settings.as_inputrc())


def print_last_macro(session: Session) -> bool:
    if not session.macros.last:
        return False
    return _show(session, [_key_names(session.macros.last)])


def _show(session: Session, lines: Iterable[str]) -> bool:
    """Print lines for the user to read. Return False if they cannot be shown."""
    if session.host is None:
        return False
    return session.host.show_lines(list(lines))


def _key_names(macro: Iterable[object]) -> str:
    return " ".join(event.name if isinstance(event, KeyPress) else "Paste" for event in macro)
