"""The user's `.inputrc`. Nothing imports this until an Editor is asked to read one.

`reader` follows the file's lines, conditions and includes. `spelling` turns its way of writing keys
into ours, and `user` applies the outcome. What we do not have is skipped with a debug log line.
"""
