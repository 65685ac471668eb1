"""The public functions and classes: their documentation, argument checks and choice of device.

The top-level package exports these names. The work itself is done by the layers below.

- `getstr`: the sixteen calls that read a line, as curses names them.
- `calls`: what those calls share: their keywords, and `read_line`, which starts every line read.
- `whole_lines`: `lines`, `ainput` and `agetpass`, which return only finished lines.
- `key_calls`: `read_key`, `wget_wch` and `flushinp`.
- `borrowing`: `borrow`, which takes the keyboard from a pending read.
- `key`: `Key`, one key as the application sees it.
- `editor`: `Editor`, the line editor.
- `attributes`: the type checks for an Editor's attributes.
- `terminal`: `Terminal`, which takes the place of a curses window.
- `targets`: finding the device for a call's `win`, with `open_terminal`, `refresh` and `doupdate`.
- `process_terminal`: opening the Terminal on this process's own stdin.
- `extras`: the error for an optional dependency that is not installed.
"""
