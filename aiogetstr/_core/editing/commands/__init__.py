"""The editing commands that keys can be bound to, under readline's names. Vi's are in `vi`.

- `command` says what a command is, and `table` lists them all with their default keys.
- `motions` works out positions, and `moving` takes the cursor or the mark to them.
- `inserting` adds text, `deleting` deletes and kills it, and `reworking` changes it in place.
- `accepting` ends the line.
- `history` brings back earlier lines, and `completion` completes words.
- `modes` has numeric arguments, macros and editing modes.
- `dumps` lists bindings and settings.
"""
