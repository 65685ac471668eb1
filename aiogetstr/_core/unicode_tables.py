"""Getting at wcwidth without holding up the loop. Nothing asks until it meets non-ASCII text."""

import functools
import sys
from collections.abc import Iterable
from os import environ
from typing import Protocol, cast


class Tables(Protocol):
    def width(self, text: str, /) -> int: ...
    def iter_graphemes(self, text: str, /) -> Iterable[str]: ...


def _c_extension() -> Tables:
    """It loads in 1 ms and the package in 30, though the package's two functions are these."""
    from importlib import machinery, util

    package = util.find_spec("wcwidth")
    folders = list((package and package.submodule_search_locations) or ())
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
    if "wcwidth" not in sys.modules and not environ.get("WCWIDTH_PYTHON"):
        try:
            if _works(extension := _c_extension()):
                return extension
        except Exception:  # it is private, so any release may change it
            pass
    import wcwidth

    return wcwidth
