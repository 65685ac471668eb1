"""Noticing that a library no longer has an undocumented part that we use.

Any release may remove one. Those parts enforce limits and keep input out of logs, so a server
refuses to go on without them.
"""


class MissingPart(RuntimeError):
    """This release of a library lacks a part that we need."""

    def __init__(self, library: str, part: str) -> None:
        super().__init__(
            f"this release of {library} has no {part}, which aiogetstr needs to serve safely;"
            f" upgrade aiogetstr, or install an earlier {library}"
        )


def require(library: str, owner: object, *names: str) -> None:
    """Raise MissingPart unless `owner`, a class or an instance, has all these attributes."""
    for name in names:
        if not hasattr(owner, name):
            kind = owner if isinstance(owner, type) else type(owner)
            raise MissingPart(library, f"{kind.__name__}.{name}")
