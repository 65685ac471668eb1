"""The ports of a Terminal whose input is read in a thread.

That input is a Stream (`stream.py`), which holds data, or the Console (`console.py`), which
asks a person through `input` or `getpass`. A question is one such call, and is open until it
returns.
"""

import os
from collections.abc import Callable

from ..._core.display.frame import Picture
from ..._core.display.prompt import spans, unstyled
from ..._core.text import visible
from ..terminal.local.port import LocalPort
from ..terminal.screens.screen import Screen
from .console import Console, Question
from .need import CANNOT_HIDE
from .sigint import SigintDiversion


class FallbackPort(LocalPort):
    """A LocalPort whose input is read in a thread.

    A Stream uses this class itself, and the Console uses the subclass `ConsolePort`.
    """

    _diversion: SigintDiversion | None = None

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Send SIGINT to the InterruptWatcher while `for_ctrl_c`. No hang-up is watched for."""
        if for_ctrl_c and self._diversion is None:
            self._diversion = SigintDiversion(self.interrupt_watcher.hear_sigint)
        elif self._diversion is not None and not for_ctrl_c:
            self._diversion.remove()
            self._diversion = None


class _EchoingScreen(Screen):
    def _paint(self, picture: Picture) -> str:
        if picture.is_covered:
            raise NotImplementedError(CANNOT_HIDE)
        return super()._paint(picture)


class EchoingPort(FallbackPort):
    """A FallbackPort on a Stream that `echoes`. It refuses to wait for hidden text."""

    def _new_screen(self) -> Screen:
        return _EchoingScreen(self._send, self._encoding)


class _ConsoleScreen(Screen):
    """A screen that shows a field by having the Console ask for a line with its prompt."""

    def __init__(self, send: Callable[[str], None], console: Console) -> None:
        super().__init__(send, console.encoding)
        self._console = console

    def _paint(self, picture: Picture) -> str:
        """Ask the Console for a line, and return any text that must still be written for it."""
        # The console cannot edit a draft, so it shows as part of the prompt, and typing adds to it.
        draft = visible(picture.text[0 : len(picture.text)])
        prompt = unstyled(spans(picture.prompt)) + draft
        before = "\n" if prompt and self._output.end else ""
        if prompt:
            self._output.restart()
        if self._console.is_asking:
            return before + self._console.ask(Question(prompt, picture.is_covered))
        self._write(before)  # before the thread writes the prompt
        return self._console.ask(Question(prompt, picture.is_covered))

    def _before_output(self, text: str) -> str:
        """Start output on a new line if the cursor is after the prompt of an open question."""
        standing = self._console.standing  # the prompt that the cursor is after, if any
        self._console.standing = None
        if standing and self._console.is_asking:
            return "\n" + text
        return text


class ConsolePort(FallbackPort):
    """A FallbackPort on the Console, where a person types whole lines."""

    def __init__(self, console: Console) -> None:
        self._console = console
        super().__init__(console)

    def _new_screen(self) -> Screen:
        return _ConsoleScreen(self._send, self._console)

    def size(self) -> tuple[int, int]:
        """Return the rows and columns of stdout's terminal, or else the last known size."""
        try:
            cols, rows = os.get_terminal_size()
        except (OSError, ValueError):
            return super().size()
        self.set_size(rows, cols)
        return super().size()

    def close(self) -> None:
        """End a read. Its question, if still open, is left for the next read."""
        self._console.stop_asking()
        super().close()

    def flush_input(self) -> None:
        """Drop the lines and keys that wait in the Console."""
        self._console.flush()

    def drop_type_ahead(self) -> None:
        """Drop the lines and keys that wait, unless a read is taking them."""
        if not self.queue.keyboard.is_taking_keys:
            self._console.flush()

    def pause(self) -> None:
        """Pause the port, or raise NotImplementedError if a question is open."""
        if self._console.is_asking:
            raise NotImplementedError(
                "this console cannot be suspended while it waits for a line, since the platform's"
                " read cannot be taken back; suspend() works once that line has been entered"
            )
        super().pause()
