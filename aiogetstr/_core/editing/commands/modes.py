"""Commands that change how later keys are taken: arguments, macros and modes."""

from ..keymap.argument import Argument
from ..session import Session
from .command import Edit


def digit_argument(session: Session) -> bool:
    argument = session.argument = session.argument or Argument()
    argument.is_open = argument.take(session.key.char)
    return argument.is_open


def universal_argument(session: Session) -> bool:
    argument = session.argument = session.argument or Argument()
    argument.is_open = argument.multiply()
    session.keeps_argument = True
    return True


def start_macro(session: Session) -> bool:
    """With an argument, play the last macro and add to it."""
    macros = session.macros
    if macros.is_recording or session.draft.secrecy.is_hidden:
        return abort(session)
    macros.start_recording(after_the_last=session.has_count)
    return not session.has_count or macros.play(macros.last)


def end_macro(session: Session) -> bool:
    macros = session.macros
    if not macros.is_recording:
        return False
    macros.end_recording(keep=True)
    return session.count <= 1 or macros.play(macros.last, session.count - 1)


def call_macro(session: Session) -> bool:
    macros = session.macros
    if macros.is_recording:
        macros.unrecord_command()
        return False
    return bool(macros.last) and macros.play(macros.last, session.count)


def abort(session: Session) -> bool:
    session.stop_macros()
    return False


def use_mode(keymap: str) -> Edit:
    def run(session: Session) -> bool:
        session.overwrites = False
        session.use_keymap(keymap)
        return True

    return run


def reread_init_file(session: Session) -> bool:
    reread = session.settings.read_inputrc
    return reread is not None and reread()
