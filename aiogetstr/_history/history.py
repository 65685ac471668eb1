"""The public `History` class, with or without a file. docs/history.md is its manual."""

import operator
import os
from typing import TYPE_CHECKING, Any

from .._core.editing.draft.entries import Entries

if TYPE_CHECKING:
    from .store import Store


class History(Entries):
    """The lines that were entered earlier, oldest first, in memory or in a file.

    A read appends each accepted line unless it is empty, hidden, piped or the same as the last. A
    history supports `len(history)`, iteration, and `history[index]` with an integer index.

    - `path`: a file to load the entries from and to append new ones to. `~` is expanded. The first
      append creates the file, with mode 0600, and any missing folders. Processes can share it, and
      a file of readline, libedit or prompt_toolkit keeps its format. With the default, `None`, only
      the newest two million characters or so are kept, in memory.
    - `max_entries`: the most entries to keep. The file is cut back to that many when it has over
      twice as many. 0 turns history off, and the file is not touched. The default, `None`, sets no
      limit.

    Raises `ValueError` for a negative `max_entries`, and `TypeError` for one that is not an
    integer. Trouble with the file never raises: the `aiogetstr` logger gets a warning, and the
    history goes on in memory. File I/O is synchronous.

    ```python
    from aiogetstr import History

    history = History("commands.txt", max_entries=100)
    for line in ("make", "make test", "make test", ""):
        history.append(line)

    assert list(History("commands.txt")) == ["make", "make test"]
    assert history[-1] == "make test"
    assert history.suggest("make t") == "est"
    ```
    """

    def __init__(
        self, path: str | os.PathLike[str] | None = None, *, max_entries: int | None = None
    ) -> None:
        if max_entries is not None and operator.index(max_entries) < 0:
            raise ValueError(f"max_entries cannot be negative: {max_entries}")
        super().__init__(max_entries)
        self._file: Store | None = None
        if path is not None and max_entries != 0:
            from . import store

            self._budget = None  # with a file, only `max_entries` limits what is in memory
            self._file = store.Store(path, max_entries)
            for entry in self._file.load():
                self._keep(entry)

    def append(self, text: str) -> None:
        """Add an entry, and write it to the file if there is one.

        - `text`: the entry, which may have several lines. It is ignored if it is empty or the same
          as the newest entry.

        Raises `TypeError` if `text` is not a `str`.
        """
        super().append(text)

    def suggest(self, text: str) -> str | None:
        """Return the rest of the newest entry that starts with `text` and is longer than it.

        Give this method to an `Editor` as its `suggester`. It searches the newest 20,000 entries.

        - `text`: what has been typed so far.

        Returns `None` if `text` is empty or no entry matches.
        """
        return super().suggest(text)

    def __getstate__(self) -> dict[str, Any]:
        """Give `pickle` the file's path in place of its Store, which is private and may change."""
        return {**vars(self), "_file": None if self._file is None else self._file.path}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Earlier releases pickled a `_path` with no `_file`, and then the Store itself.
        file = state["_file"] if "_file" in state else state["_path"]
        path = getattr(file, "_path", file)
        self._file = None
        if path is not None and self._max_entries != 0:
            from . import store

            self._file = store.Store(path, self._max_entries)
            self._file.load()  # to count its entries, so that it is cut in time

    def _store(self, text: str) -> None:
        if self._file is not None:
            self._file.add(text)
