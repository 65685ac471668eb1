"""What the application has set on an Editor."""

from collections.abc import Awaitable, Callable

from .completion import Completer

Suggester = Callable[[str], str | Awaitable[str | None] | None]


class Settings:
    """The defaults are the class's, so that what is not used takes no memory."""

    completer: Completer | None = None
    delimiters: str | None = None
    multiline = False
    is_complete: Callable[[str], object] | None = None
    continuation = ""
    footer = ""
    highlighter: Callable[[str], str] | None = None
    suggester: Suggester | None = None
    on_change: Callable[[], object] | None = None

    revision = 0
    """Goes up with each change that may show: to these, or to what their hooks have answered."""
    follows_the_text = False
    """Whether there is a hook to call when the text changes."""

    @property
    def wants_lines(self) -> bool:
        return self.multiline or self.is_complete is not None

    def change(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self.revision += 1
        self.follows_the_text = (self.highlighter, self.suggester, self.on_change) != (None,) * 3
