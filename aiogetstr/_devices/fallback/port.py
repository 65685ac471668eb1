"""A Terminal on a Stream or on the Console."""

import os
from collections.abc import Callable

from ..._core.display.frame import Picture
from ..._core.display.prompt import spans, unstyled
from ..._core.text import visible
from ..terminal.local.port import LocalPort
from ..terminal.screens.screen import Screen
from .console import Console, Question
from .sigint import SigintDiversion


class FallbackPort(LocalPort):
    _diversion: SigintDiversion | None = None

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if for_ctrl_c and self._diversion is None:
            self._diversion = SigintDiversion(self.interrupt_watcher.hear_sigint)
        elif self._diversion is not None and not for_ctrl_c:
            self._diversion.remove()
            self._diversion = None


class _ConsoleScreen(Screen):
    """To draw a field is to have the platform ask for it."""

    def __init__(self, send: Callable[[str], None], console: Console) -> None:
        super().__init__(send, console.encoding)
        self._console = console

    def _paint(self, picture: Picture) -> str:
        # The platform cannot edit a draft, but the line goes on from it.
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
        standing, self._console.standing = self._console.standing, None
        return "\n" + text if standing and self._console.is_asking else text


class ConsolePort(FallbackPort):
    def __init__(self, console: Console) -> None:
        self._console = console
        super().__init__(console)

    def _new_screen(self) -> Screen:
        return _ConsoleScreen(self._send, self._console)

    def size(self) -> tuple[int, int]:
        try:
            cols, rows = os.get_terminal_size()
        except (OSError, ValueError):
            return super().size()
        self.set_size(rows, cols)
        return super().size()

    def close(self) -> None:
        self._console.stop_asking()
        super().close()

    def flush_input(self) -> None:
        self._console.flush()

    def drop_type_ahead(self) -> None:
        if not self.queue.reader.is_taking_keys:
            self._console.flush()

    def pause(self) -> None:
        if self._console.is_asking:
            raise NotImplementedError(
                "this console cannot be suspended while it waits for a line, since the platform's"
                " read cannot be taken back; suspend() works once that line has been entered"
            )
        super().pause()
