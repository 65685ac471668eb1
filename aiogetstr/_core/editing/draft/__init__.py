"""The draft: the text being edited, and what is remembered of it.

- `draft.py` has `Draft`, which ties the rest together. Commands edit the text through it.
- `buffer.py` stores the text and the cursor, and enforces the limits on length.
- `secrecy.py` decides whether the text is hidden, and who may see it.
- `memory.py` keeps undo steps, kills and edits to history under one budget.
- `undo.py` records changes and reverses them.
- `kill_ring.py` keeps text that was cut, for yanking.
- `history.py` keeps earlier lines, and follows a walk through them.
- `history_search.py` searches those lines.
- `pasting.py` inserts a paste that comes in pieces.
- `menu.py` has the state of a completion menu, and `word_slot.py` puts a completion in the text.
- `words.py` finds the ends of words and lines.
"""
