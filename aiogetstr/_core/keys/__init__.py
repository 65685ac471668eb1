"""Turns input bytes into events: runs of text, key presses and pastes.

- `events` defines the events, and the names and curses codes of keys.
- `pdcurses_codes` converts those codes to and from the ones that curses has on Windows.
- `protocol` says what a read needs from a parser. Start there.
- `parser` is the parser for a keyboard.
- `sequences` and `mouse` say what a complete escape sequence means.
- `piped` is the parser for a pipe or a file.
- `names` reads the key names that users write in bindings.
"""
