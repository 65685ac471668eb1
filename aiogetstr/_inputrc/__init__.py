"""The user's `.inputrc`. Nothing imports this until an Editor is asked to read one.

- `reader.py` follows the file's lines, conditions and includes, and applies the outcome.
- `spelling.py` turns its way of writing keys into ours.

A variable, key or command that we do not have is skipped, with a debug log line.
"""
