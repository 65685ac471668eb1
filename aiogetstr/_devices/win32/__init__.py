"""The Windows console, through `ctypes`.

`input` is the process's one console input, which Terminals and curses windows share. It takes
`records` from the console, and the `translator` turns them into the text that an xterm would send,
with the help of `keys` and `mouse`. `pastes` marks the bursts of keys that are pastes. `waiting`
wakes the loop for a record or a Ctrl-C. `modes` holds the console's modes and gives them back.
`api` has the calls into kernel32.
"""
