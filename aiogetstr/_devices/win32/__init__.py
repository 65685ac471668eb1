"""The Windows console, through `ctypes`.

- `win32_port` makes a Terminal of the console, and says when the fallback must read instead.
- `console_input` is the process's one console input, which Terminals and curses windows share.
- `translator` turns the input's `records` into the text that an xterm would send.
- `pastes` marks the bursts of keys that are pastes.
- `console_modes` holds the console's modes, and gives them back.
- `sigint` sends Ctrl-C's signal where the console does not, and has it wake the loop.
- `api` has the calls into kernel32.
"""
