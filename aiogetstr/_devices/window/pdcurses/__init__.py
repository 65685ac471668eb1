"""A window on Windows: the console's input records, beside the PDCurses of `windows-curses`.

- `pdcurses_input` implements `WindowInput`, over the console of `_devices.win32`.
- `key_stack` reaches PDCurses's own stack of keys, and reads back its echo mode.
- `ctrl_c` chooses what Ctrl-C is during a read, and keeps PDCurses from leaving the screen at it.
- `screen` resizes curses's screen, keeps subwindows usable, and shows windows that no longer fit.
- `memory` is the layout of a window in C, which has the modes that Python cannot ask for.
"""
