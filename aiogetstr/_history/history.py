"""History, with or without a file. docs/history.md is its manual."""

import operator
import os
from typing import TYPE_CHECKING

from .._core.editing.draft.history import Entries

if TYPE_CHECKING:
    from .store import Store


class History(Entries):
    """Earlier lines, oldest first. With a `path`, they are read from it and added to it."""

    def __init__(
        self, path: str | os.PathLike[str] | None = None, *, max_entries: int | None = None
    ) -> None:
        if max_entries is not None and operator.index(max_entries) < 0:
            raise ValueError(f"max_entries cannot be negative: {max_entries}")
        super().__init__(max_entries)
        self._file: Store | None = None
        if path is not None and max_entries != 0:
            from . import store

            self._budget = None
            self._file = store.Store(path, max_entries)
            for entry in self._file.load():
                self._keep(entry)

    def _store(self, text: str) -> None:
        if self._file is not None:
            self._file.add(text)
