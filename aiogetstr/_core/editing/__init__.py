"""Events in, an edited draft out.

`line_editor` lasts from read to read. `dispatch` has `bindings` look each key up in `keymaps`, and
runs its entry in the table in `commands`, whose code is in the `*_edits` files and `completion`.
`vi` has a table of its own. A command acts on a `session`, and through it on the `draft`. `secrecy`
decides whether that draft is hidden, and so what `memory` (undo, kills, history), a search, a macro
or a hook may have of it.
"""
