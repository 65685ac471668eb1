"""This process's own input and tty, which curses windows and the local Terminal share.

`stdin` has the one queue, and `descriptor` reads and writes without blocking. `tty` holds the
modes that `tty_modes` works out, and gives them back on the `signals` that stop or end us.
`line_ends` lets `input` and children read between our reads, and `terminfo` knows its keys.
"""
