"""A Terminal: a field under the program's output, drawn without curses.

- `terminal_port` has TerminalPort, which joins a connection to a screen and serves reads.
- `link` says what such a connection must do.
- `interrupts` watches for Ctrl-C and a hang-up between reads.
- `screens/` draws the field, in the way that each kind of terminal allows.
- `local_port` is the port of this process's own input, and `tty_port` adds what a tty needs.
- `sharing` shares a Terminal with `print`, logging and child processes.
"""
