"""The pipeline from bytes to rows. Nothing here does I/O or knows of a device.

`keys` turns bytes into events, `editing` applies events to a draft, and `display` turns a draft
into rows. The three share these files:

- `text.py` measures text and makes it safe to show.
- `clusters.py` finds the boundaries of grapheme clusters in long text.
- `unicode_tables.py` loads wcwidth when it is first needed.
- `rules.py` lists what curses implementations disagree about.
- `candidates.py` checks a completer's answer.
- `result.py` has the outcome of a read.
"""
