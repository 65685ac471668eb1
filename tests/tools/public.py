"""Every public module, function, class, method and property, by its dotted name."""

import functools
import inspect

import aiogetstr

QUIET_LIBRARIES = ["-W", "ignore:DSA is deprecated"]
"""Options for Python that silence what `cryptography` says when asyncssh is imported."""


def members(name, thing):
    """Yield the name and the object for this thing, and for all that is public within it."""
    if isinstance(thing, classmethod | staticmethod):
        thing = thing.__func__
    if inspect.ismodule(thing):
        yield name, thing
        for inner in thing.__all__:
            yield from members(f"{name}.{inner}", getattr(thing, inner))
    elif inspect.isclass(thing):
        yield name, thing
        for inner, member in vars(thing).items():
            if not inner.startswith("_"):
                yield from members(f"{name}.{inner}", member)
    elif inspect.isfunction(thing) or isinstance(thing, property | functools.cached_property):
        yield name, thing


def public(*submodules):
    """Return what is public in the package, and in these of its optional submodules."""
    found = dict(members("aiogetstr", aiogetstr))
    for name in submodules:
        found.update(members(f"aiogetstr.{name}", getattr(aiogetstr, name)))
    return found
