"""The error for a module whose optional dependency is not installed."""


def missing_extra(extra: str, library: str) -> ImportError:
    """Return the error that tells the user to install `extra`, since `library` is missing.

    Each extra has the name of the module that needs it.
    """
    advice = f"install the {extra!r} extra: pip install 'aiogetstr[{extra}]'"
    return ModuleNotFoundError(f"aiogetstr.{extra} needs {library}; {advice}", name=library)
