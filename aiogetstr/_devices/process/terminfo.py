"""The keys that terminfo lists for the process's terminal, when curses is not drawing on it.

Only the first call of Python's `setupterm` has any effect, and that one is the application's to
make. So we load the entry through C, and put back what was there.
"""

import functools

from ..._core.keys.sequences import NO_TERMINFO, TerminalKeys, terminfo_keys


@functools.cache
def terminal_keys() -> TerminalKeys:
    try:
        import _curses
    except ImportError:
        return NO_TERMINFO
    try:
        return terminfo_keys(_curses.tigetstr)
    except _curses.error:  # nobody has called setupterm
        pass
    try:
        return _borrowed_keys(getattr(_curses, "__file__", None))
    except (AttributeError, ImportError, OSError):  # a static build, or no ctypes
        pass
    try:
        _curses.setupterm(fd=1)
    except _curses.error:
        return NO_TERMINFO
    return terminfo_keys(_curses.tigetstr)


def _borrowed_keys(path: str | None) -> TerminalKeys:
    import ctypes

    library = ctypes.PyDLL(path)
    setup, swap, free = library.setupterm, library.set_curterm, library.del_curterm
    look_up = library.tigetstr
    swap.argtypes = free.argtypes = [ctypes.c_void_p]
    swap.restype = look_up.restype = ctypes.c_void_p
    not_a_string = ctypes.c_void_p(-1).value

    def string(name: str) -> bytes | None:
        address = look_up(name.encode())
        return None if address in (None, not_a_string) else ctypes.string_at(address)

    theirs = swap(None)
    try:
        is_known = setup(None, 1, ctypes.byref(ctypes.c_int())) == 0
        return terminfo_keys(string) if is_known else NO_TERMINFO
    finally:
        if ours := swap(theirs):
            free(ours)
