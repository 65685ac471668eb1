"""A field in the caller's curses window.

`port` is one read's use of a window and `view` draws it. `session` is what lasts between reads.
`modes`, `echo`, `pushback`, `mouse` and `colours` each deal with one thing that curses keeps to
itself, and `palette` finds the nearest colour that a terminal has.
"""
