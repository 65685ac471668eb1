"""`lines`, `ainput` and `agetpass`: the calls that return only finished lines.

Each repeats `read_line` until it has a line, so its caller sees no status and no resize.

"Data" here is input from a pipe or a file with no person behind it. After a read has found data,
`lines` and `ainput` take the lines that came with it straight from the queue, with no read for
each. Those two loops run for every piped line, so they must stay short.

The module's state belongs to `ainput`, and lasts as long as the process.
"""

import builtins
import contextlib
import inspect
import math
import os
import sys
from collections.abc import AsyncIterator, Callable, Iterator
from typing import TYPE_CHECKING, TextIO, cast

from .._core.display.prompt import spans, unstyled
from .._core.result import Reason
from .._core.rules import DEFAULT_RULES, LINE_LIMIT, limit_for
from .._history.history import History
from .attributes import a_str
from .calls import Options, read_line
from .editor import Editor
from .targets import DEFAULT, Default, Window, curses_is_active, default_window, is_window, port_of
from .terminal import Terminal

if TYPE_CHECKING:
    from .._reading.queue import KeyQueue

_NO_EFFECT_ON_DATA = frozenset({"echo", "timeout", "keep", "width"})
"""The options that change nothing about a piped line that has already arrived."""


class _PipedStdin:
    """The queue of a piped stdin, for as long as a read without `win` would still use it.

    Make one when a read has found that stdin is a pipe or a file. It gives no line while
    `sys.stdin` or `input` is replaced, stdin is closed, or curses is active.
    """

    def __init__(self, queue: "KeyQueue") -> None:
        self._queue = queue
        self._stdin = sys.stdin
        self._input = builtins.input

    def is_still_piped(self) -> bool:
        """Return whether stdin has a descriptor that is still not a tty.

        A program may read its piped input, and then put the tty in the pipe's place with `dup2`.
        """
        try:
            return not os.isatty(self._stdin.fileno())
        except (AttributeError, OSError, TypeError, ValueError):  # closed, or not a file
            return False

    def take_line(self, longest: int) -> str | None:
        """Take a line that is already in the queue, if it has at most `longest` characters.

        Returns None if there is no such line. The caller must then make an ordinary read.
        """
        if sys.stdin is not self._stdin or builtins.input is not self._input:
            return None
        if getattr(self._stdin, "closed", False) or curses_is_active():
            return None
        return self._queue.take_line(longest)


_input_history = History()
"""The history of every `ainput` that is given no Editor."""
_idle_editors: list[Editor] = []
"""The Editor of the last `ainput`, unless a call has taken it out to use.

Reusing it carries the kill ring, macros and mode from one `ainput` to the next, as in readline.
"""
_piped_stdin: _PipedStdin | None = None
"""The fast path to stdin, if the last `ainput` found data there."""


@contextlib.contextmanager
def _process_window(for_password: bool = False) -> Iterator[Window]:
    """Open the default window. On a tty, also send what other tasks print above the prompt."""
    with default_window(for_password) as win:
        if isinstance(win, Terminal) and not win._port.queue.is_piped:
            with win.redirect():
                yield win
        else:
            yield win


def _data_queue(win: Window) -> "KeyQueue | None":
    """Return the window's queue if its input is data, or None if a person is typing."""
    if isinstance(win, Terminal) and win._port.queue.is_data:
        return win._port.queue
    return None


def _may_end_unterminated(win: Window) -> bool:
    """Return whether text with no line end, at the end of input, counts as a line.

    It does in data, unless a hang-up or the server's closing has cut the data off.
    """
    queue = _data_queue(win)
    return queue is not None and not (queue.has_hung_up or queue.is_dismissed)


def _allow_fast_path(options: Options) -> bool:
    """Return whether piped lines may be taken straight from the queue, with no read for each.

    Any option that is given rules that out, unless it is listed as having no effect on data.
    """
    given = {name for name, value in options.items() if value is not None}
    return given <= _NO_EFFECT_ON_DATA


class _LoopPrompt:
    """The prompt of one loop over `lines`.

    The prompt is kept outside the Editor because a nested loop may use the same Editor with another
    prompt, as for a password.
    """

    def __init__(self, editor: Editor, prompt: str) -> None:
        self._editor = editor
        self._prompts_set = editor._prompts_set
        self._prompt = a_str("prompt", prompt) or editor._core.own_prompt

    def put_back(self) -> None:
        """Give the Editor this loop's prompt, before each read.

        If the application has set `Editor.prompt` since the last call, that becomes the loop's.
        """
        editor = self._editor
        if editor._prompts_set != self._prompts_set:
            self._prompts_set = editor._prompts_set
            self._prompt = editor._last_prompt_set
        editor._core.own_prompt = self._prompt


async def _call_on_resize(
    on_resize: Callable[[], object], win: Window | Default
) -> Window | Default:
    """Call the application's `on_resize`, and return the window that it gives, or else `win`."""
    outcome = on_resize()
    if inspect.isawaitable(outcome):
        outcome = await outcome
    return cast(Window, outcome) if is_window(outcome) else win


async def lines(
    win: Window | Default = DEFAULT,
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
    r"""Yield each line that is entered, until the end of input or `Editor.pause()`.

    The reads ignore the window's timeout, and go on through resizes. An interrupted line is
    dropped, and so is half a line from a terminal that hung up. An unterminated last line of piped
    input is yielded. In a curses window each line starts at the cursor and, unless there is a
    `width`, the rest of that row is cleared first.

    - `win`: a `curses.window` or a `Terminal`. By default, `stdscr` while curses is active, and
      otherwise the process's terminal, where what other tasks print or log during a read lands
      above the prompt.
    - `n`: the most code points that a line may hold, 1,048,576 by default.
    - `prompt`: text to draw before each line. By default, the Editor's own `prompt`.
    - `editor`: the `Editor` to read with. By default, a new one.
    - `echo`: whether to show what is typed. None, the default, follows the echo mode.
    - `max_bytes`: a second limit, in bytes of the terminal's encoding. By default there is none.
    - `on_resize`: a function to call, with no arguments, after each resize. It may be a coroutine
      function, and may return a new curses window to read in. By default there is none.
    - `keep`: whether a finished line stays on the screen. True by default.
    - `width`: makes the field one row of this many cells or, if negative, a row that ends so many
      cells before the window's right edge. By default the text wraps.

    Raises `ValueError` for a piped line that is over a limit, and `UnicodeDecodeError` for one that
    cannot be decoded. Bad arguments and a second read raise as they do for `wgetnstr`.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            user.type("one\ntwo\n")
            user.press("C-d")
            entered = [line async for line in aiogetstr.lines(term, prompt="> ")]
        assert entered == ["one", "two"]


    asyncio.run(main())
    ```
    """
    if win is None:
        raise TypeError("win must be a curses window or a Terminal, not NoneType")
    options = Options(
        editor=editor, echo=echo, max_bytes=max_bytes, timeout=math.inf, keep=keep, width=width
    )
    has_fast_path = _allow_fast_path(options)
    if editor is None:
        editor = Editor()
        options["editor"] = editor
    # An `editor` of the wrong type is left for `read_line` to refuse.
    own_prompt = _LoopPrompt(editor, prompt) if isinstance(editor, Editor) else None
    wide = on_resize is None  # only a narrow read reports a resize
    while True:
        if own_prompt is not None:
            own_prompt.put_back()
        # Nothing is held across a yield: the caller may never ask for another line.
        opening = _process_window() if win is DEFAULT else contextlib.nullcontext(win)
        with opening as target:
            result = await read_line(target, options, wide=wide, n=n, whole_lines=True)

        if result.reason is Reason.NEWLINE:
            queue = _data_queue(target) if has_fast_path else None
            if queue is None and on_resize is not None:
                resizes = port_of(target).queue.resizes
                count = resizes.count
                yield result.text
                if resizes.count != count and not resizes.is_pending:  # a read in the body took it
                    win = await _call_on_resize(on_resize, win)
                continue
            if queue is None:
                yield result.text
                continue
            # Made before the yield, so that it notices if the caller replaces stdin.
            source = _PipedStdin(queue) if win is DEFAULT else queue
            take_line = source.take_line
            longest = limit_for(DEFAULT_RULES, n, wide=True) or 0
            yield result.text
            while (line := take_line(longest)) is not None:
                yield line
        elif result.reason is Reason.EOF:
            if result.text and _may_end_unterminated(target):
                yield result.text
            return
        elif result.reason is Reason.PAUSED:
            return
        elif result.reason is Reason.RESIZE and on_resize is not None:
            win = await _call_on_resize(on_resize, win)


def _prompt_for_data(prompt: str, stream: TextIO | None) -> None:
    """Write a prompt without its colour, and flush, as `input` does when stdin is not a tty."""
    if stream is not None:
        if prompt:
            stream.write(unstyled(spans(prompt)))
        stream.flush()


async def _ask(prompt: str, editor: Editor, *, secret: bool) -> str:
    """Read one line in the default window, for `ainput` or, if `secret`, for `agetpass`."""
    global _piped_stdin
    with _process_window(for_password=secret) as win:
        data = _data_queue(win)
        if data:
            _prompt_for_data(prompt, sys.stderr if secret else sys.stdout)
        _piped_stdin = _PipedStdin(data) if data and not secret else None
        options = Options(prompt=prompt, editor=editor, echo=not secret, timeout=math.inf)
        while True:
            result = await read_line(win, options, wide=True, n=LINE_LIMIT, whole_lines=True)
            if result.reason not in (Reason.INTERRUPT, Reason.PAUSED):
                break
    # The last line of data needs no line end.
    if result.reason is Reason.NEWLINE or (result.text and data):
        return result.text
    raise EOFError("EOF when reading a line")


async def ainput(prompt: object = "", *, editor: Editor | None = None) -> str:
    """Read a line and return it, as the built-in `input` does, while other tasks run.

    It reads in `stdscr` while curses is active, and otherwise on the process's terminal, where
    what other tasks print or log meanwhile lands above the prompt. It ignores the window's
    timeout. A resize does not end it, and neither does `Editor.abort()` or `Editor.pause()`.

    - `prompt`: what to show before the input, after `str()`. Empty by default.
    - `editor`: the `Editor` to read with. The default has readline's keys, the user's inputrc, and
      one history and kill ring for the process.

    Raises `EOFError` at the end of input, and `RuntimeError` if another read is pending. A piped
    line raises `ValueError` if it is over 1,048,576 characters, and `UnicodeDecodeError` if it
    cannot be decoded.

    ```python
    import asyncio
    from unittest import mock

    import aiogetstr


    async def greet():
        name = await aiogetstr.ainput("Name: ")
        return f"Hello, {name}"


    with mock.patch("builtins.input", return_value="Ada"):  # in place of a person
        assert asyncio.run(greet()) == "Hello, Ada"
    ```
    """
    prompt = str(prompt)
    if editor is not None:
        return await _ask(prompt, editor, secret=False)

    piped = _piped_stdin
    if piped and piped.is_still_piped():
        line = piped.take_line(LINE_LIMIT)
        if line is not None:
            _prompt_for_data(prompt, sys.stdout)
            return line

    editor = _idle_editors.pop() if _idle_editors else Editor(history=_input_history, inputrc=True)
    try:
        return await _ask(prompt, editor, secret=False)
    finally:
        editor._core.drop_draft()
        _idle_editors[:] = [editor]


async def agetpass(prompt: object = "Password: ") -> str:
    """Read a line without showing it, as `getpass.getpass` does, while other tasks run.

    It reads the controlling terminal even if stdin is a pipe. If the process has no terminal, it
    reads stdin. It shares no history or kill ring with other reads. In all else it behaves, and
    raises, as `ainput` does.

    - `prompt`: what to show before the input, after `str()`. `"Password: "` by default.

    Returns the text that was typed. Raises `EOFError` at the end of input, and
    `NotImplementedError` in a terminal that cannot hide it: mintty, if it gives Python no console.
    """
    return await _ask(str(prompt), Editor(), secret=True)
