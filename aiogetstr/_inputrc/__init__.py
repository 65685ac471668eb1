"""The user's `.inputrc`. Nothing imports this until an Editor is asked to read one.

- `reader.py` follows the file's lines, conditions and includes.
- `spelling.py` turns its way of writing keys into ours.
- `user.py` applies the outcome to an Editor.

A variable, key or command that we do not have is skipped, with a debug log line.
"""
