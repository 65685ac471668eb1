"""This process's own input and tty, which curses windows and the local Terminal share.

- `stdin` keeps one queue of keys for each input.
- `descriptor` reads and writes without blocking.
- `tty` sets our modes on the tty, and restores the user's.
- `tty_modes` works out what our modes are.
- `signals` hears resizes, and the signals that stop or end the process.
- `line_ends` lets `input` and child processes read between our reads.
- `terminfo` finds the escape sequences of the terminal's keys.
"""
