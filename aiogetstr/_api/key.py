"""A key as the application sees it."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .._core.keys import events


class Key(NamedTuple):
    """What `read_key` returns, and `Editor.key` holds."""

    name: str
    """As in an Editor's `keys`, or "Paste" or "Resize"."""
    text: str = ""
    """What it would insert: a printable character, or all of a paste."""
    position: tuple[int, int] | None = None
    """A mouse key's (y, x) on the screen."""


def public_key(event: "events.KeyPress | events.Paste") -> Key:
    from .._core.keys.events import Paste

    if isinstance(event, Paste):
        return Key("Paste", event.text)
    is_text = event.char >= " " and not (event.meta or "\x7f" <= event.char <= "\x9f")
    return Key(event.full_name or event.name, event.char if is_text else "", event.position)
