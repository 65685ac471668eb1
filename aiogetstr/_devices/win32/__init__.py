"""The Windows console, through `ctypes`.

- `choice` says whether the console is used, or else the fallback.
- `port` makes a Terminal of the console.
- `input` is the process's one console input, which Terminals and curses windows share.
- `translator` turns the input's `records` into the text that an xterm would send, with the help of
  `keys` and `mouse`.
- `pastes` marks the bursts of keys that are pastes.
- `waiting` wakes the loop for a record or a Ctrl-C.
- `modes` holds the console's modes, and gives them back.
- `ctrl_c_key` sends Ctrl-C's signal where the modes keep the console from doing so.
- `api` has the calls into kernel32.
"""
