"""Readline's vi mode. Nothing imports it until an Editor uses it.

`commands` is the table, with both keymaps. `motions` says where a key leads, `operators` acts on
what a motion crosses, and `changes` has the other edits. `state` is what lasts between commands.
"""
