"""`lines`, `ainput` and `agetpass`: whole lines, with resizes dealt with."""

import contextlib
import inspect
import math
import sys
from collections.abc import AsyncIterator, Callable, Iterator
from typing import TYPE_CHECKING, TextIO

from .._core.display.prompt import spans, unstyled
from .._core.result import Reason
from .._core.rules import DEFAULT_RULES, LINE_LIMIT, limit_for
from .._history.history import History
from .attributes import a_str
from .calls import Options, read_line
from .editor import Editor
from .piped_stdin import PipedStdin
from .targets import DEFAULT, Default, Window, default_window, is_window
from .terminal import Terminal

if TYPE_CHECKING:
    from .._reading.queue import KeyQueue

_NO_EFFECT_ON_DATA = frozenset({"echo", "timeout", "keep", "width"})

_input_history = History()
_idle_editors: list[Editor] = []
"""As in readline, kills, macros and the mode last from one `ainput` to the next."""
_piped_stdin: PipedStdin | None = None
"""As the last `ainput` found it."""


@contextlib.contextmanager
def _process_window(prefer_tty: bool = False) -> Iterator[Window]:
    with default_window(prefer_tty) as win:
        if isinstance(win, Terminal) and not _is_piped(win):
            with win.redirect():
                yield win
        else:
            yield win


def _is_piped(win: Window) -> bool:
    return isinstance(win, Terminal) and win._port.queue.is_piped


def _data_in(win: Window) -> "KeyQueue | None":
    return win._port.queue if isinstance(win, Terminal) and win._port.queue.is_data else None


def _ends_unterminated(win: Window) -> bool:
    """Whether text before the end of input is a line, and not a part of one that was cut off."""
    queue = _data_in(win)
    return queue is not None and not (queue.has_hung_up or queue.is_dismissed)


def _are_default_for_data(options: Options) -> bool:
    """Say whether piped lines may be taken straight from the queue, with no read for each.

    Any option that is given rules that out, unless it is listed as having no effect on data.
    """
    given = {name for name, value in options.items() if value is not None}
    return given <= _NO_EFFECT_ON_DATA


class _LoopPrompt:
    """The prompt of one loop. A loop inside it may use the same Editor, as for a password."""

    def __init__(self, editor: Editor, prompt: str) -> None:
        self._editor, self._prompts_set = editor, editor._prompts_set
        self._prompt = a_str("prompt", prompt) or editor._core.own_prompt

    def put_back(self) -> None:
        """Unless the application has set another since."""
        editor, core = self._editor, self._editor._core
        if editor._prompts_set != self._prompts_set:
            self._prompts_set, self._prompt = editor._prompts_set, editor._last_prompt_set
        core.own_prompt = self._prompt


async def lines(
    win: "Window | Default" = DEFAULT,
    n: int = LINE_LIMIT,
    *,
    prompt: str = "",
    editor: Editor | None = None,
    echo: bool | None = None,
    max_bytes: int | None = None,
    on_resize: Callable[[], object] | None = None,
    keep: bool = True,
    width: int | None = None,
) -> AsyncIterator[str]:
    """Yield each line until the end of input, or a pause. An interrupted line is dropped.

    `on_resize` may be a coroutine function, and may return a new window to read in.
    """
    if win is None:
        raise TypeError("win must be a curses window or a Terminal, not NoneType")
    options = Options(
        editor=editor, echo=echo, max_bytes=max_bytes, timeout=math.inf, keep=keep, width=width
    )
    may_skip_the_editor = _are_default_for_data(options)
    if editor is None:
        editor = Editor()
        options["editor"] = editor
    own_prompt = _LoopPrompt(editor, prompt) if isinstance(editor, Editor) else None
    while True:
        if own_prompt is not None:
            own_prompt.put_back()
        # Nothing is held across a yield: the caller may never ask for another line.
        with _process_window() if win is DEFAULT else contextlib.nullcontext(win) as target:
            result = await read_line(target, None, n, on_resize is None, options, whole_lines=True)
        if result.reason is Reason.NEWLINE and may_skip_the_editor and (queue := _data_in(target)):
            take_line = (PipedStdin(queue) if win is DEFAULT else queue).take_line
            longest = limit_for(DEFAULT_RULES, n, wide=True) or 0
            yield result.text
            while (line := take_line(longest)) is not None:
                yield line
        elif result.reason is Reason.NEWLINE:
            yield result.text
        elif result.reason is Reason.EOF:
            if result.text and _ends_unterminated(target):
                yield result.text
            return
        elif result.reason is Reason.PAUSED:
            return
        elif result.reason is Reason.RESIZE and on_resize is not None:
            if inspect.isawaitable(outcome := on_resize()):
                outcome = await outcome
            if is_window(outcome):
                win = outcome  # type: ignore[assignment]


def _prompt_for_data(prompt: str, stream: TextIO | None) -> None:
    if stream is not None:
        if prompt:
            stream.write(unstyled(spans(prompt)))
        stream.flush()


async def _ask(prompt: str, editor: Editor, secret: bool) -> str:
    global _piped_stdin
    with _process_window(prefer_tty=secret) as win:
        if data := _data_in(win):
            _prompt_for_data(prompt, sys.stderr if secret else sys.stdout)
        _piped_stdin = PipedStdin(data) if data and not secret else None
        options = Options(prompt=prompt, editor=editor, echo=not secret, timeout=math.inf)
        while True:
            result = await read_line(win, None, LINE_LIMIT, True, options, whole_lines=True)
            if result.reason not in (Reason.INTERRUPT, Reason.PAUSED):
                break
    if result.reason is Reason.NEWLINE or (result.text and data):
        return result.text
    raise EOFError("EOF when reading a line")


async def ainput(prompt: object = "", *, editor: Editor | None = None) -> str:
    """`input`, as a coroutine. What other tasks print meanwhile lands above the prompt."""
    prompt = str(prompt)
    if editor is not None:
        return await _ask(prompt, editor, secret=False)
    piped = _piped_stdin
    if piped and piped.is_no_tty() and (line := piped.take_line(LINE_LIMIT)) is not None:
        _prompt_for_data(prompt, sys.stdout)
        return line
    editor = _idle_editors.pop() if _idle_editors else Editor(history=_input_history, inputrc=True)
    try:
        return await _ask(prompt, editor, secret=False)
    finally:
        editor._core.drop_draft()
        _idle_editors[:] = [editor]


async def agetpass(prompt: object = "Password: ") -> str:
    """`getpass.getpass`, as a coroutine: it prefers the controlling terminal to a piped stdin."""
    return await _ask(str(prompt), Editor(), secret=True)
