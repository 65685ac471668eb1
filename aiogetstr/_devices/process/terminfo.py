"""The keys that terminfo lists for the process's terminal, when curses is not drawing on it.

Only the first call of Python's `setupterm` has any effect, and that one is the application's to
make. So we load the entry through C, and put back what was there.
"""

import functools

from ..._core.keys.sequences import NO_TERMINFO, TerminalKeys, terminfo_keys


@functools.cache
def terminal_keys() -> TerminalKeys:
    """Return the keys in the terminal's terminfo entry, or NO_TERMINFO if there is none.

    Python's `setupterm` is called only as a last resort, when C cannot be reached.
    """
    try:
        import _curses
    except ImportError:
        return NO_TERMINFO
    try:
        return terminfo_keys(_curses.tigetstr)
    except _curses.error:  # nobody has called setupterm
        pass
    try:
        return _load_keys_through_c(getattr(_curses, "__file__", None))
    except (AttributeError, ImportError, OSError):  # a static build, or no ctypes
        pass
    try:
        _curses.setupterm(fd=1)
    except _curses.error:
        return NO_TERMINFO
    return terminfo_keys(_curses.tigetstr)


def _load_keys_through_c(path: str | None) -> TerminalKeys:
    """Read the keys with the curses library at `path`, and restore its current terminal."""
    import ctypes

    library = ctypes.PyDLL(path)
    setup = library.setupterm
    set_current = library.set_curterm
    free = library.del_curterm
    look_up = library.tigetstr
    set_current.argtypes = [ctypes.c_void_p]
    free.argtypes = [ctypes.c_void_p]
    set_current.restype = ctypes.c_void_p
    look_up.restype = ctypes.c_void_p
    not_a_string = ctypes.c_void_p(-1).value  # tigetstr's answer for a name of another type

    def capability(name: str) -> bytes | None:
        address = look_up(name.encode())
        return None if address in (None, not_a_string) else ctypes.string_at(address)

    theirs = set_current(None)
    try:
        # Load the entry for $TERM. With a pointer for its error code, a failure does not exit.
        is_known = setup(None, 1, ctypes.byref(ctypes.c_int())) == 0
        return terminfo_keys(capability) if is_known else NO_TERMINFO
    finally:
        ours = set_current(theirs)
        if ours:
            free(ours)
