"""Readline's vi mode. Nothing imports it until an Editor uses it.

- `table` lists the commands, and has the keymaps for insert mode and command mode.
- `motions` works out where a key such as `w` leads.
- `operators` has `d`, `c` and `y`, which act on the text that a motion crosses.
- `changes` has the other commands.
- `state` is what lasts from one command to the next.
"""
