"""A line of text, and the edits that are remembered as they are made.

A draft can outlive a read: `begin` either resumes what the last read left, or starts afresh. Edits
go through `replace`, which records them for undo unless the text is hidden.

Some commands act differently straight after one of their own kind: two kills in a row join, for
example. Such a command reports its kind with `did`. `next_command` is called before each command,
which can then ask `follows` about the one before.

As in readline, to *kill* is to cut text into the kill ring, and to *yank* is to insert it again.
"""

from collections.abc import Callable
from typing import Literal

from ...clusters import boundary_near
from ...rules import LINE_LIMIT
from .buffer import NO_LIMITS, Limits, LineBuffer
from .entries import Entries, Walk
from .memory import Memory
from .secrecy import Secrecy

Action = Literal["kill", "yank", "cycle", "row", "line", "search", "argument"]
"""The kinds of command that act differently straight after one of their own kind.

"cycle" is a step through completions, "row" is Up or Down within a draft, "line" is vi's j or k,
"search" is a search of history for the text before the cursor, and "argument" is `yank-last-arg`.
"""


class _Step:
    """The context manager of `Draft.one_step`. If blocks nest, the outermost makes the step."""

    def __init__(self, draft: "Draft") -> None:
        self._draft = draft

    def __enter__(self) -> None:
        self._is_outermost = self._draft.begin_step()

    def __exit__(self, *exception: object) -> None:
        if self._is_outermost:
            self._draft.end_step()


class Draft:
    """The line being edited, with its undo steps, kill ring and history.

    With no `history` it remembers none of those, as in curses.
    """

    mark = 0
    """Emacs's mark: a saved position in the text."""
    newline = "\n"
    """What stands in the text for each line end. With the default, line ends stay as they come."""
    _recalled_revision: int | None = None

    def __init__(self, history: Entries | None) -> None:
        self.buffer = LineBuffer()
        self.secrecy = Secrecy(self.buffer)
        self.beep = False
        """Whether something was refused, so that the bell is due."""
        self._memory = None if history is None else Memory(history)
        self._action: Action | None = None
        self._previous_action: Action | None = None
        self._yank_start = 0

    def successor(self) -> "Draft":
        """Return an empty draft with the same history, and a copy of the kill ring."""
        draft = Draft(None)
        draft.newline = self.newline
        if self._memory is not None:
            draft._memory = self._memory.successor()
        # Whoever compares revisions must not take the new text for an old one.
        draft.buffer.revision = self.buffer.revision
        return draft

    def is_resumed_by(self, initial: str, echo: bool) -> bool:
        """Whether a read with this `initial` text and echo mode goes on with this draft.

        A read with an `initial` resumes the draft only if `initial` is the draft's text. A read
        with no `initial` resumes the draft, unless that would show a secret.
        """
        if initial:
            return self.converted(initial) == self.buffer.text
        return self.secrecy.conceals(echo) or not self.secrecy.is_secret

    def begin(self, initial: str, limits: Limits, echo: bool) -> bool:
        """Prepare for a read. Return True if it resumes the draft that the last read left.

        Otherwise the text starts as `initial`. Text beyond `limits` is cut off, with a beep.
        """
        buffer = self.buffer
        resumes = self.is_resumed_by(initial, echo)
        if not resumes:
            self.clear()
        self.secrecy.read_began(echo)
        buffer.dropped = 0
        if not resumes:
            buffer.reset(self.converted(initial), limits)
        elif limits != buffer.limits and not buffer:
            buffer.limits = limits
            self._forget_line()
        elif limits != buffer.limits:
            cursor = buffer.cursor
            buffer.reset(buffer.text, limits)
            buffer.cursor = min(cursor, len(buffer))
            self._forget_line()
        self.beep = buffer.dropped > 0
        return resumes

    def clear(self) -> None:
        """Empty the text, lift the limits, and forget what belongs to this line."""
        self.buffer.reset("", NO_LIMITS)
        self.secrecy.is_undecided = False
        self._forget_line()

    def _forget_line(self) -> None:
        self._action = None
        self.mark = 0
        if self._memory:
            self._memory.forget_line()

    # Line ends

    def converted(self, text: str) -> str:
        """Return `text` with `newline` for its line ends. All new text must pass through this."""
        if self.newline == "\n":
            return text
        return text.replace("\r\n", "\n").replace("\r", "\n").replace("\n", self.newline)

    def use_newline(self, newline: str) -> None:
        """Change `newline`, and convert the text so far."""
        self.newline = newline
        buffer = self.buffer
        text = self.converted(buffer.text)
        if text != buffer.text:
            cursor = len(self.converted(buffer[0 : buffer.cursor]))
            buffer.reset(text, buffer.limits)
            buffer.cursor = min(cursor, len(buffer))
        self._forget_line()  # undo, or the walk, could bring a line end back

    # Commands in a row

    def next_command(self) -> None:
        """Note that a new command begins, so that the present one becomes the previous."""
        self._previous_action = self._action
        self._action = None

    def follows(self, action: Action) -> bool:
        """Whether the command before the running one was of this kind."""
        return self._previous_action == action

    def has_just(self, action: Action) -> bool:
        """Whether the latest command was of this kind. Before `next_command`, ask this instead."""
        return self._action == action

    def did(self, action: Action | None) -> None:
        """Record the kind of the running command. None means no special kind."""
        self._action = action

    # Edits

    def replace(
        self, start: int, end: int, text: str, typed: bool = False, undo_cursor: int | None = None
    ) -> None:
        """Replace `start:end` with `text` and record it for undo. Beep if not all of it fits.

        `typed` means that `text` is a run of separate keys. `undo_cursor` is where undo is to leave
        the cursor, if not at the end of the restored text.
        """
        if self.newline != "\n":  # saves a call for each key
            text = self.converted(text)
        memory = self._memory
        removed = self.secrecy.disclosed(start, end) if memory else None
        taken = self.buffer.replace(start, end, text, typed)
        if len(taken) < len(text):
            self.beep = True
        if memory is None:
            return
        if self.mark and start < end:
            self.mark = min(self.mark, len(self.buffer))
        if removed is None:
            memory.forget_line()  # the undo steps have missed this edit, so they are now wrong
        else:
            memory.undo.record(start, removed, taken, typed, undo_cursor)
            if removed:
                memory.keep_to_budget()

    def insert(self, text: str, typed: bool = False) -> None:
        self.replace(self.buffer.cursor, self.buffer.cursor, text, typed)

    def repeated(self, text: str, count: int) -> str:
        """Return `text` repeated `count` times, or just often enough to exceed the line's limit.

        A huge count therefore cannot take a huge amount of memory.
        """
        if count == 1:
            return text
        limit = min(self.buffer.limits.chars, LINE_LIMIT)
        most_copies = limit // max(len(text), 1) + 1
        return text * min(count, most_copies)

    def move_near(self, position: int) -> None:
        """Put the cursor at the start of the cluster that `position` is in."""
        buffer = self.buffer
        position = min(position, len(buffer))
        if 0 < position < len(buffer):
            position = boundary_near(buffer, position, position + 1)
        buffer.cursor = position

    def set_text(self, text: str) -> None:
        """Replace the whole text, as an edit that can be undone."""
        self.replace(0, len(self.buffer), text)

    def start_over(self, text: str) -> None:
        """Replace the text between reads. Unlike `set_text`, this has no limits and no undo."""
        self.buffer.reset(self.converted(text), NO_LIMITS)
        self._forget_line()

    def paste(self, text: str, first: bool) -> None:
        """Insert one piece of a paste, and set the mark at the `first` piece.

        The pieces of one paste are one step to undo.
        """
        if first:
            self.mark = self.buffer.cursor
        if first or self._memory is None or self.secrecy.is_hidden:
            self.insert(text)
        else:
            start = self.buffer.cursor
            text = self.converted(text)
            taken = self.buffer.replace(start, start, text)
            self._memory.undo.extend(start, taken)
            if len(taken) < len(text):
                self.beep = True

    # Kills

    def copy(self, start: int, end: int, forward: bool = True, joins: bool = True) -> None:
        """Put `start:end` in the kill ring, unless the text is hidden.

        Straight after a kill, and if `joins`, the text is added to that kill: at its end if
        `forward`, and otherwise at its start.
        """
        if self._memory is None:
            return
        text = self.secrecy.disclosed(start, end)
        if text:
            if joins and self.follows("kill"):
                self._memory.kills.extend(text, forward)
            else:
                self._memory.kills.add(text)
            self._memory.keep_to_budget()
            self.did("kill")

    def kill(self, to: int, joins: bool = True) -> None:
        """Cut the text between the cursor and `to` into the kill ring. `joins` is as for `copy`."""
        start, end = sorted((self.buffer.cursor, to))
        if start < end:
            self.copy(start, end, forward=to == end, joins=joins)
            self.replace(start, end, "")

    def yank(self, filtered: Callable[[str], str], count: int = 1) -> bool:
        """Insert the current kill `count` times. Return False if there is nothing to insert.

        The text first goes through `filtered`, which applies the application's `on_insert`.
        """
        if not (self._memory and self._memory.kills.current):
            return False
        text = filtered(self._memory.kills.current)
        self._yank_start = self.buffer.cursor
        self.mark = self.buffer.cursor
        self.insert(self.repeated(text, count))
        self.did("yank")  # even if it was refused, so that an older kill can follow
        return text != ""

    def yank_older(self, filtered: Callable[[str], str]) -> bool:
        """Replace the text just yanked with an older kill. Return False if not after a yank."""
        if not (self._memory and self.follows("yank")):
            return False
        self.replace(self._yank_start, self.buffer.cursor, "")
        self._memory.kills.rotate()
        return self.yank(filtered)

    # Undo

    def begin_step(self) -> bool:
        """Start grouping edits into one undo step.

        Return False if a step has begun already, or if this draft remembers nothing.
        """
        return self._memory is not None and self._memory.undo.begin_step(self.buffer.cursor)

    def end_step(self) -> None:
        if self._memory:
            self._memory.undo.end_step()

    def one_step(self) -> _Step:
        """Return a context manager whose block's edits are undone together."""
        return _Step(self)

    def forget_steps(self) -> None:
        if self._memory:
            self._memory.undo.clear()

    def undo(self, everything: bool = False) -> bool:
        """Undo the last step, or `everything`. Return False if nothing can be undone."""
        if self._memory is None or self.secrecy.is_hidden:
            return False
        steps = self._memory.undo
        is_done = steps.undo_all(self.buffer) if everything else steps.undo(self.buffer)
        self.mark = min(self.mark, len(self.buffer))
        return is_done

    # History

    def add_to_history(self) -> None:
        """Append the text to history, unless it is hidden or empty."""
        if self._memory is None:
            return
        text = self.secrecy.disclosed()
        if text:
            self._memory.history.append(text)

    @property
    def is_in_history(self) -> bool:
        """Whether this line has begun a walk through history, and is not hidden."""
        return bool(self._memory and self._memory.walk and not self.secrecy.is_hidden)

    @property
    def is_just_recalled(self) -> bool:
        """Whether the text has not been edited since `recall` put it there."""
        return self._recalled_revision == self.buffer.revision

    def walk(self) -> Walk | None:
        """Return this line's walk through history, starting one if need be.

        Return None if the line is hidden or has no history.
        """
        memory = self._memory
        if memory is None or self.secrecy.is_hidden:
            return None
        if memory.walk is None:
            memory.walk = Walk(memory.history, None if self.newline == "\n" else self.converted)
        return memory.walk

    def recall(self, index: int) -> bool:
        """Show the history entry at `index`. Return False if it is absent or already shown."""
        memory = self._memory
        walk = self.walk()
        buffer = self.buffer
        if memory is None or walk is None:
            return False
        if index == walk.index or not 0 <= index <= walk.last:
            return False
        memory.undo.end_step()
        text, memory.undo = walk.move(index, self.secrecy.disclosed() or "", memory.undo)
        memory.keep_to_budget()
        buffer.reset(text, buffer.limits)
        self._recalled_revision = buffer.revision
        self.mark = min(self.mark, len(buffer))
        if len(buffer) < len(text):
            self.beep = True
        return True
