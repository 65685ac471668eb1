"""The error for a module whose optional dependency is not installed."""


def missing_extra(extra: str, library: str) -> ImportError:
    advice = f"install the {extra!r} extra: pip install 'aiogetstr[{extra}]'"
    return ModuleNotFoundError(f"aiogetstr.{extra} needs {library}; {advice}", name=library)
