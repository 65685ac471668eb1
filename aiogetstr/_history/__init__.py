"""History and its files.

- `history` has the public class. It imports the other files only when it is given a path.
- `store` loads a file, appends to it, and decides when to drop its oldest entries.
- `formats` turns entries into bytes and back, in readline's, libedit's or prompt_toolkit's format.
- `disk` opens, locks and changes the file safely.
"""
