"""Applies keys and pastes to a draft.

- `line_editor` is what a read talks to. It lasts from read to read. Start there.
- `dispatch` takes each key to its command, and `lookup` finds commands and keymaps by name.
- `session` is what a command acts on: the draft, the modes, the `settings`, and the `host`, which
  is the read that the editor works for.
- `short_cuts` says when editing is so plain that a read may skip steps.
- `draft/` holds the text and its undo steps, kills and history, and decides what is hidden.
- `keymap/` knows which key has which command.
- `commands/` has readline's commands, and `vi/` has vi's.
"""
