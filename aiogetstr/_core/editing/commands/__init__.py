"""The editing commands that keys can be bound to, under readline's names. Vi's are in `vi`.

A command is a function of the `Session`, and returns False to have the terminal beep. The *count*
is the numeric argument that the user typed before it, as with M-3. It is `session.count`, which is
1 if none was typed. A command ignores it unless its docstring says otherwise.

- `table` lists the commands with their default keys.
- `motions` works out positions, and takes the cursor or the mark to them.
- `inserting` adds text, `deleting` deletes and kills it, and `reworking` changes it in place.
- `accepting` ends the line.
- `history` brings back earlier lines.
- `completion` completes words, and `menu` works the completion menu.
- `modes` has numeric arguments, macros and editing modes, and lists bindings and settings.
"""
