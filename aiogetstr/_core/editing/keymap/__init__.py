"""Turning a key into the name of the command that it runs.

- `bindings.py` looks a key up in a keymap and the other sources of bindings, and follows chords.
- `argument.py` collects the numeric argument that is typed before a command.
- `macros.py` records keys and plays them back.
"""
