"""Events in, an edited draft out.

`line_editor` looks each key up in `keymaps`, and runs its entry in the table in `commands`. A
command acts on a `session`, and through it on the `draft`. `secrecy` decides whether that draft is
hidden, and so what `memory` (undo, kills, history), a search or a completer may have of it.
"""
