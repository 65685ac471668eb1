"""A window's input on POSIX: bytes from the tty at standard input, beside ncurses.

- `posix_input` implements `WindowInput`, over the tty and signals of `_devices.process`.
- `ncurses_queue` reaches ncurses's own queue of keys, and reads back its echo mode.
"""
