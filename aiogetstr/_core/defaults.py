"""Checks that an object is at its defaults, which is what every short cut asks first.

A short cut is a quicker path that a read takes when editing is plain (`editing/short_cuts.py`).

A check covers every attribute that is not listed as harmless. So while a new setting or mode is in
use the short cuts are off, and nobody has to add the new attribute to a list.
"""

import operator
from collections.abc import Callable, Mapping, Set


def class_defaults(cls: type) -> dict[str, object]:
    """Return the class attributes that hold plain values, and not methods or properties."""
    return {
        name: value
        for name, value in vars(cls).items()
        if not name.startswith("__") and not hasattr(value, "__get__")
    }


class DefaultsCheck:
    """Says whether an object's attributes all equal `defaults`, apart from the `harmless` ones."""

    def __init__(self, defaults: Mapping[str, object], harmless: Set[str]) -> None:
        unknown = harmless - defaults.keys()
        assert not unknown, f"no such attributes: {unknown}"
        names = [name for name in defaults if name not in harmless]
        self._get_values: Callable[[object], object] = operator.attrgetter(*names)
        self._defaults: object = operator.itemgetter(*names)(defaults)

    def passes(self, candidate: object) -> bool:
        """Say whether every attribute of `candidate` that is checked has its default value."""
        return self._get_values(candidate) == self._defaults
