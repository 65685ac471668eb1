"""Checking that telnetlib3 or asyncssh still has the private API that we use.

Any release may remove a part of it. Those parts enforce limits and keep input out of logs, so a
server refuses to go on without them.
"""


class MissingPrivateApi(RuntimeError):
    """The installed release of a library lacks a private part that we need."""

    def __init__(self, library: str, part: str) -> None:
        super().__init__(
            f"this release of {library} has no {part}, which aiogetstr needs to serve safely;"
            f" upgrade aiogetstr, or install an earlier {library}"
        )


def require(library: str, owner: object, *names: str) -> None:
    """Raise MissingPrivateApi unless `owner`, a class or an instance, has all these attributes."""
    for name in names:
        if not hasattr(owner, name):
            kind = owner if isinstance(owner, type) else type(owner)
            raise MissingPrivateApi(library, f"{kind.__name__}.{name}")
