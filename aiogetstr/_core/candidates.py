"""What a completer returns: the public `Candidate`, and the check of an answer."""

from collections.abc import Iterable
from typing import Final, NamedTuple, TypeAlias


class Candidate(NamedTuple):
    """A completion with a description.

    A completer may return these, plain `(text, description)` pairs, or strings.

    ```python
    import aiogetstr

    candidate = aiogetstr.Candidate("/quit", "leave the chat")
    assert candidate == ("/quit", "leave the chat")
    ```
    """

    text: str
    """What takes the place of the word before the cursor."""
    description: str = ""
    """Shown beside the text in a menu or a list, and never inserted. Empty by default."""


Completions: TypeAlias = dict[str, str]
"""A completer's checked answer: each text, once and in order, with its description."""

_WANTED: Final = "a completer must return strings, (text, description) pairs or Candidates"


def checked_completions(answer: object) -> Completions:
    """Return a completer's answer as Completions. Raise TypeError if it has a wrong type."""
    if answer is None:
        return {}
    if isinstance(answer, str | bytes | Candidate) or not isinstance(answer, Iterable):
        raise TypeError(f"{_WANTED}, in a list or other iterable, not a {type(answer).__name__}")
    items = list(answer)
    if set(map(type, items)) <= {str}:  # the usual answer, which needs no loop in Python
        return dict.fromkeys(items, "")
    found: Completions = {}
    for item in items:
        if isinstance(item, str):
            found.setdefault(item, "")
        elif isinstance(item, tuple | list) and len(item) == 2:
            text, description = item
            if not (isinstance(text, str) and isinstance(description, str)):
                kinds = f"{type(text).__name__}, {type(description).__name__}"
                raise TypeError(f"{_WANTED}, but one pair is ({kinds})")
            found.setdefault(text, description)
        else:
            raise TypeError(f"{_WANTED}, but one item is a {type(item).__name__}")
    return found
