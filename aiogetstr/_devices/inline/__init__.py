"""A Terminal: a field under the program's output, with no curses.

`port` joins a `link`, which carries bytes, to a screen, which draws: `ansi_screen`, or one of the
`plain_screens`. `local` opens the process's own Terminal, on its tty (`local_tty`) or its pipes.
`redirect` (by `taps`), `file` and `suspension` share it with other writers, and `lookout` watches
it between reads.
"""
