"""`Key`, one key as the application sees it, and the function that makes one from an event."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .._core.keys import events


class Key(NamedTuple):
    """One key press, paste, mouse click or resize, as `read_key` returns and `Editor.key` holds.

    It is a named tuple of the key's `name`, the `text` that it would insert, and the `position` of
    a mouse key. For example, Ctrl with the left arrow is `Key("C-Left", "", None)`, and the space
    bar is `Key("Space", " ", None)`.
    """

    name: str
    """The key's name as in `Editor.keys`, such as `"q"`, `"M-q"`, `"C-Left"` or `"Enter"`.

    It may also be `"Paste"`, `"Resize"`, or a mouse key such as `"Click"` or `"WheelUp"`.
    """
    text: str = ""
    """What the key would insert: a printable character, or all of a paste. Otherwise `""`."""
    position: tuple[int, int] | None = None
    """A mouse key's `(y, x)` on the screen. Otherwise None."""


def public_key(event: "events.KeyPress | events.Paste") -> Key:
    """Return the `Key` for one of the parser's events."""
    from .._core.keys.events import Paste

    if isinstance(event, Paste):
        return Key("Paste", event.text)
    # These are the C0 controls, DEL and the C1 controls. A function key's char is "".
    is_control = event.char < " " or "\x7f" <= event.char <= "\x9f"
    text = "" if is_control or event.meta else event.char
    return Key(event.full_name or event.name, text, event.position)
