"""Turning a key into the name of the command that it runs.

- `keymap.py` has `Keymap`, a fixed table from key names to command names.
- `bindings.py` looks a key up in every source of bindings, and follows chords such as C-x C-u.
- `argument.py` collects the numeric argument that is typed before a command.
- `macros.py` records keys and plays them back.
"""
