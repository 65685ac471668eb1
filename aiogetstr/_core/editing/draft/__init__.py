"""The draft, and what is remembered of it.

- `draft.py` has `Draft`, which ties the rest together. Commands edit the text through it.
- `buffer.py` stores the text and the cursor, and enforces the limits on length.
- `secrecy.py` decides whether the text is hidden, and who may see it.
- `memory.py` has the kill ring, and keeps it, undo steps and edits to history under one budget.
- `undo.py` records changes and reverses them.
- `entries.py` keeps earlier lines, and follows a walk through them.
- `history_search.py` searches those lines.
- `completing.py` puts a completion in the text, and has the state of a completion menu.
- `words.py` finds the ends of words and lines.
"""
