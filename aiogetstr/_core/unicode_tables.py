"""Loads wcwidth quickly, so as not to block the event loop. Only non-ASCII text needs it."""

import functools
import sys
from collections.abc import Iterable
from os import environ
from typing import Protocol, cast


class Tables(Protocol):
    """The two functions of wcwidth that we use."""

    def width(self, text: str, /) -> int: ...
    def iter_graphemes(self, text: str, /) -> Iterable[str]: ...


def _c_extension() -> Tables:
    """Load wcwidth's C extension without importing the package, or raise ImportError.

    The extension loads in 1 ms and the package in 30 ms. The two functions that we use come from
    the extension in either case.
    """
    from importlib import machinery, util

    package = util.find_spec("wcwidth")
    folders: list[str] = []
    if package and package.submodule_search_locations:
        folders = list(package.submodule_search_locations)
    spec = machinery.PathFinder.find_spec("wcwidth._wcwidth_c", folders)
    if spec is None or spec.loader is None:
        raise ImportError("this wcwidth has no C extension")
    module = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return cast(Tables, module)


def _works(tables: Tables) -> bool:
    sample = "日e\u0301"
    return tables.width(sample) == 3 and [*tables.iter_graphemes(sample)] == ["日", "e\u0301"]


@functools.cache
def tables() -> Tables:
    """Return wcwidth's C extension if it works, and otherwise the package.

    The package is also used if it is imported already, or if WCWIDTH_PYTHON is set.
    """
    if "wcwidth" not in sys.modules and not environ.get("WCWIDTH_PYTHON"):
        try:
            extension = _c_extension()
            if _works(extension):
                return extension
        except Exception:  # the extension is private, so any release of wcwidth may change it
            pass
    import wcwidth

    return wcwidth
