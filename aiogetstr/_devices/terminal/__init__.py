"""A Terminal: a field under the program's output, with no curses.

`port` joins a `link`, which carries bytes, to a screen, which draws: `ansi_screen`, or one of the
`plain_screens`. `local` is the process's own Terminal, on its tty (`local_tty`) or its pipes
(`local_pipe`). `redirect` (by `taps`), `file` and `suspension` share it with other writers, `flood`
tells when they write too fast for repaints, and `lookout` watches it between reads. `traits` says
how terminals differ, for `reflow` after a resize and for `output_row`, where output goes on.
"""
