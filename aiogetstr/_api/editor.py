"""`Editor`, the public face of the line editor.

An Editor checks what the application gives it and passes that to a `LineEditor` in the core,
which holds the draft and the settings and runs the keys. The core is imported when the first
Editor is made, so that `import aiogetstr` stays quick.

Each public attribute is a property, so that `help()` and code editors both show its docstring.
"""

import functools
import operator
import os
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

from .._core.candidates import Candidate
from .._core.editing.settings import Completer, MenuMode, Suggester
from .._core.result import Reason
from .._history.history import History
from .attributes import Check, a_flag, a_hook, a_plain_hook, a_str, a_str_or_none
from .key import Key, public_key

if TYPE_CHECKING:
    from .._core.editing.draft.draft import Draft
    from .._core.editing.keymap.bindings import Binding
    from .._core.editing.session import Session
    from .._inputrc.reader import UsersSettings

Keys: TypeAlias = Mapping[str, str | Callable[["Editor"], object] | None]
"""Maps a key's name to a command's name, to a function of the Editor, or to None."""
Mode: TypeAlias = Literal["emacs", "vi"]
KeymapName: TypeAlias = Literal["emacs", "vi-insert", "vi-command"]


class Editor:
    r"""A line editor with GNU readline's keys, history, completion and bracketed paste.

    Pass an Editor as the `editor=` of any read, in a curses window or on a `Terminal`. It parses
    function keys whatever the window's keypad mode is.

    An Editor serves one read at a time. The text being edited is called the draft. After a
    timeout, a resize or a cancel, the Editor keeps its draft and cursor, and the next read resumes
    them, unless that read's `initial` is some other text.

    Every keyword but `inputrc` is also an attribute, whose own help says more. Any task may set
    those attributes, except `history`, and a pending read shows the change. So may another thread,
    but during a read it gets `RuntimeError` for `text`, `cursor`, `insert`, `mask`, `keys`,
    `newline` and `mode`, unless a key binding is waiting for it.

    - `history`: the `History` to recall lines from and add lines to. By default, a new one in
      memory.
    - `completer`: a function from a word to its completions, for Tab. By default there is none.
    - `mask`: the character to show in place of each one typed. By default the text itself shows.
    - `keys`: your own key bindings. By default there are none.
    - `delimiters`: the characters that bound the word to complete. By default, white space.
    - `multiline`: whether to add the keys for a draft of several lines. False by default.
    - `is_complete`: a function that says whether Enter ends the draft. By default it always does.
    - `continuation`: the prompt of each line after the first. Empty by default.
    - `footer`: text to show under the draft. Empty by default.
    - `highlighter`: a function that colours the draft. By default there is none.
    - `suggester`: a function that suggests what might follow the draft. By default there is none.
    - `on_change`: a function to call when the draft changes. By default there is none.
    - `menu`: `"tab"` or `"typing"`, for a completion menu. By default there is none.
    - `placeholder`: dim text to show in an empty draft. Empty by default.
    - `on_insert`: a function that may change or refuse what is typed. By default there is none.
    - `newline`: what stands in the draft for a line end, such as `" "`. By default, `"\n"`.
    - `mode`: `"emacs"` or `"vi"`. By default, what the inputrc says, or else `"emacs"`.
    - `inputrc`: True to follow the user's own readline settings, or the path of an inputrc file.
      The default, False, reads no file.

    The keywords from `multiline` to `on_insert` do nothing on a pipe, on a dumb terminal, or with
    a peer that echoes for itself. Of those, only `footer`, `placeholder` and `on_insert` work for
    hidden text.

    Your functions run in the context of the task that reads. If one raises, the read raises that
    exception with the terminal restored, and the next read resumes the draft. A key binding's
    exception leaves the draft on the screen meanwhile. A hook's erases it, as a cancel does.

    Raises `TypeError` for an argument of the wrong type, and `ValueError` for a bad mask or
    newline, or an unknown key, command, menu or mode.

    ```python
    import asyncio

    import aiogetstr


    def complete(word):
        return [name for name in ("help", "quit") if name.startswith(word)]


    async def main():
        editor = aiogetstr.Editor(completer=complete)
        async with aiogetstr.testing.terminal() as (term, user):
            user.press("h", "Tab", "Enter")
            result = await aiogetstr.wget_wstr(term, prompt="> ", editor=editor)
            assert result.text == "help"

            user.press("Up", "!", "Enter")
            result = await aiogetstr.wget_wstr(term, prompt="> ", editor=editor)
            assert result.text == "help!"


    asyncio.run(main())
    ```
    """

    # These defaults are on the class, so that an Editor that does not use them is smaller.
    _inputrc: "UsersSettings | None" = None  # the user's inputrc, if one was asked for
    _on_change: Callable[["Editor"], object] | None = None
    # How often the application has set `prompt`, and to what. A loop over `lines` follows them.
    _prompts_set = 0
    _last_prompt_set = ""

    def __init__(
        self,
        *,
        history: History | None = None,
        completer: Completer | None = None,
        mask: str | None = None,
        keys: Keys | None = None,
        delimiters: str | None = None,
        multiline: bool = False,
        is_complete: Callable[[str], object] | None = None,
        continuation: str = "",
        footer: str = "",
        highlighter: Callable[[str], str] | None = None,
        suggester: Suggester | None = None,
        on_change: Callable[["Editor"], object] | None = None,
        menu: MenuMode | None = None,
        placeholder: str = "",
        on_insert: Callable[[str], str] | None = None,
        newline: str = "\n",
        mode: Mode | None = None,
        inputrc: bool | str | os.PathLike[str] = False,
    ) -> None:
        from .._core.editing.line_editor import LineEditor

        if not isinstance(history, History | None):
            raise TypeError(f"history must be a History, not {type(history).__name__}")
        self._history = History() if history is None else history
        self._core = LineEditor(self._history)
        self.completer = completer
        self.delimiters = delimiters
        self.multiline = multiline
        self.is_complete = is_complete
        self.continuation = continuation
        self.footer = footer
        self.highlighter = highlighter
        self.suggester = suggester
        self.on_change = on_change
        self.menu = menu
        self.placeholder = placeholder
        self.on_insert = on_insert
        self.keys = {} if keys is None else keys
        self.mask = mask
        if newline != "\n":  # only then, since an older subclass may have this name
            self.newline = newline
        if mode is not None:
            self.mode = mode
        if inputrc is not False:
            from .._inputrc.reader import UsersSettings

            self._inputrc = UsersSettings(self._core, inputrc, mode)

    def __repr__(self) -> str:
        text = self._draft.secrecy.disclosed()
        if text is None:
            return "<Editor, hidden>"
        return f"<Editor {text!r}, cursor {self.cursor}>"

    # The draft

    @property
    def text(self) -> str:
        """The draft. Setting it puts the cursor at its end.

        The read's limits, `n` and `max_bytes`, hold however text gets in. Hidden text can be read
        here too, as a binding that checks a password must.
        """
        return self._draft.secrecy.for_the_owner()

    @text.setter
    def text(self, text: str) -> None:
        self._check_thread("text")
        self._core.set_text(a_str("text", text))
        self._changed()

    @property
    def cursor(self) -> int:
        """The cursor's place, as an index into `text`. An index out of range is clamped."""
        return self._draft.buffer.cursor

    @cursor.setter
    def cursor(self, cursor: int) -> None:
        self._check_thread("cursor")
        buffer = self._draft.buffer
        buffer.cursor = min(max(operator.index(cursor), 0), len(buffer))
        self._changed()

    def insert(self, text: str) -> None:
        """Add text at the cursor, within the read's limits."""
        self._check_thread("insert")
        self._core.insert(a_str("text", text))
        self._changed()

    @property
    def prompt(self) -> str:
        """The prompt that the field shows.

        Setting it redraws the field. That prompt then also serves later reads that are given no
        `prompt=`.
        """
        return self._core.prompt

    @prompt.setter
    def prompt(self, prompt: str) -> None:
        self._core.prompt = a_str("prompt", prompt)
        self._core.own_prompt = prompt
        self._prompts_set += 1
        self._last_prompt_set = prompt
        self._redraw()

    @property
    def mask(self) -> str | None:
        """The character shown for each code point typed, as `"*"` for a password.

        `""` shows nothing, and None, the default, shows the text itself. Once a read has masked
        any text, its line stays out of history even if you lift the mask. Setting anything but one
        printable character, `""` or None raises `ValueError`.
        """
        return self._draft.secrecy.mask

    @mask.setter
    def mask(self, mask: str | None) -> None:
        if mask is not None:
            a_str("mask", mask)
            if len(mask) > 1 or not mask.isprintable():
                raise ValueError(f"mask must be one printable character, or empty: {mask!r}")
        self._check_thread("mask")
        self._core.set_mask(mask)
        self._changed()

    @property
    def history(self) -> History:
        """The `History` that this Editor recalls and adds to. By default, a new one in memory."""
        return self._history

    # Ending the read

    def accept(self) -> None:
        """End the pending read as Enter does, with `OK` and `Reason.NEWLINE`.

        `is_complete` is not asked. Raises `RuntimeError` if no read is pending.
        """
        self._end(Reason.NEWLINE)

    def abort(self) -> None:
        """End the pending read with `ERR` and `Reason.INTERRUPT`, and drop the draft.

        The text stays on the screen, as in a shell, unless the read has `keep=False`. Raises
        `RuntimeError` if no read is pending.
        """
        self._end(Reason.INTERRUPT)

    def pause(self) -> None:
        """End the pending read with `ERR` and `Reason.PAUSED`, and keep the draft for the next.

        Use this to move between the fields of a form, with an Editor for each field. Nothing goes
        to history, and a loop over `lines` ends. Raises `RuntimeError` if no read is pending.
        """
        self._end(Reason.PAUSED)

    # Keys

    @property
    def keys(self) -> Keys:
        """Your own key bindings, as a read-only mapping. To change them, assign a new mapping.

        A key's name is a character, or one of `Enter`, `Tab`, `Esc`, `Space`, `Backspace`,
        `Delete`, `Insert`, `Up`, `Down`, `Left`, `Right`, `Home`, `End`, `PageUp`, `PageDown`,
        `F1` to `F63`, `Click`, `RightClick`, `MiddleClick`, `WheelUp` and `WheelDown`. It may
        follow `C-`, `M-` and `S-`, or `Ctrl+`, `Alt+` and `Shift+`. Spaces separate the keys of a
        chord, as in `"C-x C-e"`. `LF` is a bare line feed, which Ctrl-J sends. Unbound, it is
        Enter.

        Each name maps to one of these:

        - the name of a readline command, such as `"kill-whole-line"`.
        - None, which unbinds the key.
        - a function, which gets the Editor. If it is a coroutine function, later keys wait until
          it returns, and it may make a read of its own. If a plain function returns
          `NotImplemented`, the key goes on to do what it would do unbound or, if the function has
          ended the read, goes to the next read.

        An unknown key or command raises `ValueError`.

        ```python
        import asyncio

        import aiogetstr


        def shout(editor):
            editor.text = editor.text.upper()


        async def main():
            editor = aiogetstr.Editor(keys={"F2": shout, "Tab": aiogetstr.Editor.accept})
            async with aiogetstr.testing.terminal() as (term, user):
                user.press("h", "i", "F2", "Tab")
                result = await aiogetstr.wget_wstr(term, editor=editor)
            assert result.text == "HI"
            assert editor.key.name == "Tab"


        asyncio.run(main())
        ```
        """
        return MappingProxyType(self._keys)

    @keys.setter
    def keys(self, keys: Keys) -> None:
        from .._core.keys.names import canonical

        if not isinstance(keys, Mapping):
            raise TypeError(f"keys must be a mapping, not {type(keys).__name__}")
        bindings = {canonical(key): self._binding_for(action) for key, action in keys.items()}
        self._check_thread("keys")
        self._core.bindings.set_own(bindings)
        self._keys = dict(keys)
        self._changed()

    @property
    def key(self) -> Key | None:
        """The `Key` that last ran a binding from `keys`, or None if none has in this read.

        For a chord such as `"C-x C-e"`, it is the last key. It stays until the next read begins.
        """
        key = self._core.dispatch.bound_key
        return None if key is None else public_key(key)

    @property
    def mode(self) -> Mode:
        """The editing mode: `"emacs"`, the default, or `"vi"`. Any other raises `ValueError`."""
        return "emacs" if self._session.keymap == "emacs" else "vi"

    @mode.setter
    def mode(self, mode: Mode) -> None:
        if a_str("mode", mode) not in ("emacs", "vi"):
            raise ValueError(f"mode must be 'emacs' or 'vi': {mode!r}")
        self._check_thread("mode")
        self._core.use_mode(mode)

    @property
    def keymap(self) -> KeymapName:
        """The keymap in use: `"emacs"`, `"vi-insert"` or `"vi-command"`. It cannot be set."""
        return cast(KeymapName, self._session.keymap)

    # Completion

    @property
    def completer(self) -> Completer | None:
        """The function that Tab asks for completions. With None, the default, Tab inserts a tab.

        `completer(word)` gets the text from the last white space, or the last of `delimiters`, to
        the cursor. It returns what could replace that word: strings, `(text, description)` pairs
        or `Candidate`s. Anything else makes the read raise `TypeError`. `text` has the whole line.

        Tab inserts what the candidates share. When that adds nothing, a Terminal lists them and a
        curses window cycles through them, unless there is a `menu`.

        A plain completer runs in the event loop, so make a slow one a coroutine function. Typing
        then goes on, and an edit cancels the completer and drops its answer.
        """
        return self._session.settings.completer

    @completer.setter
    def completer(self, completer: Completer | None) -> None:
        self._change_setting("completer", completer, a_hook)

    @property
    def delimiters(self) -> str | None:
        """The characters that bound the word to complete. None, the default, means white space.

        With `""` the completer gets all the text before the cursor, and each candidate replaces
        all of it. That suits candidates with spaces in them.
        """
        return self._session.settings.delimiters

    @delimiters.setter
    def delimiters(self, delimiters: str | None) -> None:
        self._change_setting("delimiters", delimiters, a_str_or_none)

    @property
    def menu(self) -> MenuMode | None:
        """When a completion menu opens under the draft. With None, the default, none does.

        With `"tab"`, a Tab that adds nothing opens it. With `"typing"`, it is also open whenever
        the word before the cursor is not empty and has candidates. Any other raises `ValueError`.

        It opens with nothing selected, and has these keys:

        - Tab, Down and C-n select the next candidate, and S-Tab, Up and C-p the one before. PageUp
          and PageDown turn pages. The selection takes the word's place in the draft.
        - Enter keeps a selection and closes the menu. With no selection it ends the line.
        - Esc and C-g put back the word as it was typed, and close the menu.
        - Any other key closes the menu, and then acts as usual.

        A closed menu stays closed until the next edit or Tab.

        Your own `keys` win over the keys that move the selection. Esc and C-g close the menu even
        if you have bound them, and so does Enter if there is a selection.

        ```python
        import asyncio

        import aiogetstr

        COMMANDS = [("/help", "list the commands"), ("/quit", "leave")]


        def complete(word):
            return [command for command in COMMANDS if command[0].startswith(word)]


        async def main():
            editor = aiogetstr.Editor(completer=complete, menu="typing")
            async with aiogetstr.testing.terminal() as (term, user):
                user.press("/", "Down", "Down", "Enter", "Enter")
                result = await aiogetstr.wget_wstr(term, editor=editor)
            assert result.text == "/quit"


        asyncio.run(main())
        ```
        """
        return self._session.settings.menu

    @menu.setter
    def menu(self, menu: MenuMode | None) -> None:
        if a_str_or_none("menu", menu) not in (None, "tab", "typing"):
            raise ValueError(f"menu must be 'tab', 'typing' or None: {menu!r}")
        self._change_setting("menu", menu, a_str_or_none)
        if menu is None:
            self._session.menu = None

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """The candidates of the open menu, or an empty tuple if it is closed. It cannot be set.

        `on_change` is called when they change. A field with no rows to spare shows no menu, so a
        curses program can draw these itself.
        """
        menu = self._session.open_menu
        return () if menu is None else menu.candidates()

    @property
    def selected(self) -> int | None:
        """The index in `candidates` of the selection, or None if there is none. It cannot be set.

        `on_change` is called when it changes.
        """
        menu = self._session.open_menu
        return None if menu is None else menu.selected

    # Drafts of several lines

    @property
    def multiline(self) -> bool:
        """Whether the keys for a draft of several lines are on. False by default.

        - Alt-Enter starts a new line, except on Windows. So does Shift-Enter, there and on a
          terminal that tells it apart.
        - Enter accepts the draft, wherever the cursor is.
        - Up, Down, C-p and C-n move by one row. From the first and last rows they go to history.
        - Home, End, C-k and C-u act on the cursor's line.
        """
        return self._session.settings.multiline

    @multiline.setter
    def multiline(self, multiline: bool) -> None:
        self._change_setting("multiline", multiline, a_flag)

    @property
    def is_complete(self) -> Callable[[str], object] | None:
        """The function that says whether Enter ends the draft. With None, the default, it does.

        `is_complete(text)` is asked at each Enter, but not by `accept()`. If its answer is false,
        Enter starts a new line at the cursor. The new line is indented as the cursor's line is,
        unless more keys came with the Enter, as in a paste that was not bracketed.

        Setting a function implies `multiline`. It cannot be a coroutine function.
        """
        return self._session.settings.is_complete

    @is_complete.setter
    def is_complete(self, is_complete: Callable[[str], object] | None) -> None:
        self._change_setting("is_complete", is_complete, a_plain_hook)

    @property
    def continuation(self) -> str:
        """The prompt of each line after the first, such as `"... "`. Empty by default.

        It may have colour codes.
        """
        return self._session.settings.continuation

    @continuation.setter
    def continuation(self, continuation: str) -> None:
        self._change_setting("continuation", continuation, a_str)

    @property
    def newline(self) -> str:
        r"""What stands in the draft for each line end (LF, CR or CR LF), however it gets there.

        With `" "`, no paste, quoted key, yank, history entry, completion or text of your own can
        put a second line into an IRC or MUD command. The default, `"\n"`, leaves text as it comes.
        Any other value that has a line end in it raises `ValueError`.

        Setting it converts the draft so far, and that cannot be undone.
        """
        return self._draft.newline

    @newline.setter
    def newline(self, newline: str) -> None:
        if a_str("newline", newline) != "\n" and ("\n" in newline or "\r" in newline):
            raise ValueError(rf"newline must be '\n', or have no line end in it: {newline!r}")
        self._check_thread("newline")
        if newline != self._draft.newline:
            self._core.set_newline(newline)
            self._changed()

    # What shows with the draft

    @property
    def footer(self) -> str:
        """Text to show in the rows under the draft. Empty by default.

        It may have colour codes, and long rows wrap. The footer is erased when the read ends or
        the job stops. It shows under hidden text too, so clear one that would mislead there.
        """
        return self._session.settings.footer

    @footer.setter
    def footer(self, footer: str) -> None:
        self._change_setting("footer", footer, a_str)

    @property
    def placeholder(self) -> str:
        """Dim text to show while the draft is empty, under a mask too. Empty by default.

        No key takes it into the draft, and it is gone from a finished line. It is plain text:
        control characters and colour codes in it are shown, and not obeyed.
        """
        return self._session.settings.placeholder

    @placeholder.setter
    def placeholder(self, placeholder: str) -> None:
        self._change_setting("placeholder", placeholder, a_str)

    @property
    def highlighter(self) -> Callable[[str], str] | None:
        """The function that colours the draft, or None, the default.

        `highlighter(text)` returns the same text with colour codes, as Pygments or rich give it.
        White space may differ, as when rich expands a tab. If the answer is any other text, the
        draft is drawn plain.

        It is not called for an empty draft, or for one of over 16,384 characters. It cannot be a
        coroutine function.
        """
        return self._session.settings.highlighter

    @highlighter.setter
    def highlighter(self, highlighter: Callable[[str], str] | None) -> None:
        self._change_setting("highlighter", highlighter, a_plain_hook)

    @property
    def suggester(self) -> Suggester | None:
        """The function that suggests how the draft might go on, or None, the default.

        `suggester(text)` returns what might follow the text, or None. `History.suggest` is such a
        function. The suggestion shows dim after the draft, and is no part of it until Right, End
        or C-f takes it from the draft's end. M-f takes one word.

        It may be a coroutine function. Typing then goes on, and an edit cancels it and drops its
        answer. It is not called for a draft of over 16,384 characters.
        """
        return self._session.settings.suggester

    @suggester.setter
    def suggester(self, suggester: Suggester | None) -> None:
        self._change_setting("suggester", suggester, a_hook)

    @property
    def on_change(self) -> Callable[["Editor"], object] | None:
        """The function to call when the text, `keymap` or menu has changed, or None, the default.

        `on_change(editor)` is called once after each batch of input that changed any of them,
        before the draw. Keys that come together are one batch. Text that your program sets counts
        too.

        It may set the footer, the text or anything else, or end the read. What it sets calls no
        hook again. It cannot be a coroutine function.
        """
        return self._on_change

    @on_change.setter
    def on_change(self, hook: Callable[["Editor"], object] | None) -> None:
        a_plain_hook("on_change", hook)
        if hook is self._on_change:
            return
        self._on_change = hook
        # The core knows nothing of Editor, so it gets a function that takes no arguments.
        bound = None if hook is None else functools.partial(hook, self)
        self._session.settings.change("on_change", bound)
        self._redraw()

    @property
    def on_insert(self) -> Callable[[str], str] | None:
        """The function that decides what typing puts in the draft, or None, the default.

        `on_insert(text)` gets text that is typed, pasted or yanked, and returns what to insert.
        `""` refuses it, with a beep. Typed text comes one character a call, and a paste comes
        whole. The read's limits apply to the answer.

        It sees hidden text too. It does not see completions, suggestions, history, or text that
        your program sets. It cannot be a coroutine function.

        ```python
        import asyncio

        import aiogetstr


        def digits(text):
            return "".join(char for char in text if char.isdecimal())


        async def main():
            editor = aiogetstr.Editor(mask="*", on_insert=digits)
            async with aiogetstr.testing.terminal() as (term, user):
                user.press("1", "x", "2", "Enter")
                result = await aiogetstr.wgetn_wstr(term, 4, editor=editor)
            assert result.text == "12"


        asyncio.run(main())
        ```
        """
        return self._session.settings.on_insert

    @on_insert.setter
    def on_insert(self, on_insert: Callable[[str], str] | None) -> None:
        self._change_setting("on_insert", on_insert, a_plain_hook)

    # The link to the core

    @property
    def _session(self) -> "Session":
        """The core's session. The core replaces it after hidden text, so it is never kept here."""
        return self._core.session

    @property
    def _draft(self) -> "Draft":
        """The core's draft, which is replaced with the session."""
        return self._core.draft

    def _change_setting(self, name: str, value: object, check: Check) -> None:
        """Check and store a new value for one of the core's `Settings`, and redraw."""
        settings = self._session.settings
        if value is not getattr(settings, name):
            settings.change(name, check(name, value))
            self._redraw()

    def _binding_for(self, action: str | Callable[["Editor"], object] | None) -> "Binding":
        """Check one value of `keys`, and return it in the form that the core runs."""
        from .._core.editing.lookup import command_named

        if callable(action):
            return functools.partial(action, self)
        if action is None:
            return None
        if command_named(a_str("a command's name", action)) is None:
            raise _unknown_command(action)
        return action

    def _end(self, reason: Reason) -> None:
        """Ask the pending read to end for this reason."""
        host = self._session.host
        if host is None:
            raise RuntimeError("this Editor has no pending read")
        host.end_on_request(reason)
        self._changed()

    def _changed(self) -> None:
        """Redraw after a change by the application.

        The change also ends a run of like commands, so the next kill is not joined to the last.
        """
        self._draft.did(None)
        self._redraw()

    def _redraw(self) -> None:
        """Have the pending read, if there is one, draw its field again soon."""
        if host := self._session.host:
            host.redraw_soon()

    def _check_thread(self, name: str) -> None:
        if host := self._session.host:
            host.check_thread(name)


def _unknown_command(name: str) -> ValueError:
    """Return the error for a mistyped command, which offers the nearest names."""
    import difflib

    from .._core.editing.commands.table import COMMANDS
    from .._core.editing.vi.table import VI_COMMANDS

    nearest = difflib.get_close_matches(name.lower(), {*COMMANDS, *VI_COMMANDS})
    if nearest:
        advice = f"did you mean {' or '.join(map(repr, nearest))}?"
    else:
        advice = "commands have GNU readline's names, such as 'kill-line'"
    return ValueError(f"unknown command {name!r}; {advice}")
