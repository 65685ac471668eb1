"""Bytes in, events out.

`decoder` and `parser` serve a keyboard, with `sequences` and `mouse` to say what an escape
sequence means.
`piped` serves a pipe or a file. `events` is what both produce, and `names` is how users spell keys.
"""
