"""Reading in the caller's curses window.

A window draws through curses, and gets its keys from an input that it is given. The files here
work with any curses. What depends on the operating system is in a subfolder: `posix`, or
`pdcurses` for Windows.

- `entry` is what the calls use. It chooses the input for this platform.
- `window_port` is one read's use of a window, and `view` draws the field.
- `panels` keeps the field under the panels above its window.
- `input` is the protocol that an input implements.
- `modes` reads back a window's keypad, timeout and scrolling modes.
- `pushback` moves keys between curses's own queue and ours.
- `mouse` turns mouse reports into events for `curses.getmouse`.
- `colours` turns colour codes into curses attributes.
"""
