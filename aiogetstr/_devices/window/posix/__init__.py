"""A window's input on POSIX: bytes from the tty at standard input, beside ncurses.

- `input` implements `WindowInput`, over the tty and signals of `_devices.process`.
- `pushback` reaches ncurses's own queue of keys.
- `echo` reads back curses's echo mode.
"""
