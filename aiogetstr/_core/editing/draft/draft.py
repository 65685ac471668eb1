"""A line of text, and the edits that are remembered as they are made."""

from typing import Literal

from ...clusters import boundary_near
from ...rules import LINE_LIMIT
from .buffer import NO_LIMITS, Limits, LineBuffer
from .history import Entries, Walk
from .memory import Memory
from .secrecy import Secrecy

Action = Literal["kill", "yank", "cycle", "row", "line", "search", "argument"]
"""Commands that act differently straight after one of their own kind."""


class _Step:
    def __init__(self, draft: "Draft") -> None:
        self._draft = draft

    def __enter__(self) -> None:
        self._is_outermost = self._draft.begin_step()

    def __exit__(self, *exception: object) -> None:
        if self._is_outermost:
            self._draft.end_step()


class Draft:
    """With no `history` it remembers nothing, as in curses."""

    mark = 0

    def __init__(self, history: Entries | None) -> None:
        self.buffer = LineBuffer()
        self.secrecy = Secrecy(self.buffer)
        self.beep = False
        self._memory = None if history is None else Memory(history)
        self._action: Action | None = None
        self._previous_action: Action | None = None
        self._yank_start = 0

    def successor(self) -> "Draft":
        """An empty draft with the same history, and a copy of the kill ring."""
        draft = Draft(None)
        if self._memory is not None:
            draft._memory = self._memory.successor()
        # Whoever compares revisions must not take the new text for an old one.
        draft.buffer.revision = self.buffer.revision
        return draft

    def is_resumed_by(self, initial: str, echo: bool) -> bool:
        """Whether a read with these arguments takes up this draft."""
        if initial:
            return initial == self.buffer.text
        return self.secrecy.conceals(echo) or not self.secrecy.is_secret

    def begin(self, initial: str, limits: Limits, echo: bool) -> bool:
        """Take up the draft that the last read left and return True, or start from `initial`."""
        buffer = self.buffer
        resumes = self.is_resumed_by(initial, echo)
        if not resumes:
            self.clear()
        self.secrecy.read_began(echo)
        buffer.dropped = 0
        if not resumes:
            buffer.reset(initial, limits)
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
        self.buffer.reset("", NO_LIMITS)
        self.secrecy.is_undecided = False
        self._forget_line()

    def _forget_line(self) -> None:
        self._action, self.mark = None, 0
        if self._memory:
            self._memory.forget_line()

    # Commands in a row

    def next_command(self) -> None:
        self._previous_action, self._action = self._action, None

    def follows(self, action: Action) -> bool:
        return self._previous_action == action

    def has_just(self, action: Action) -> bool:
        """As `follows`, before the next command has begun."""
        return self._action == action

    def did(self, action: Action | None) -> None:
        self._action = action

    # Edits

    def replace(
        self, start: int, end: int, text: str, typed: bool = False, undo_cursor: int | None = None
    ) -> None:
        memory = self._memory
        removed = self.secrecy.disclosed(start, end) if memory else None
        taken = self.buffer.replace(start, end, text, typed)
        self.beep |= len(taken) < len(text)
        if memory is None:
            return
        if self.mark and start < end:
            self.mark = min(self.mark, len(self.buffer))
        if removed is None:
            memory.forget_line()  # its steps no longer lead back from the text
        else:
            memory.undo.record(start, removed, taken, typed, undo_cursor)
            if removed:
                memory.keep_to_budget()

    def insert(self, text: str, typed: bool = False) -> None:
        self.replace(self.buffer.cursor, self.buffer.cursor, text, typed)

    def repeated(self, text: str, count: int) -> str:
        """A count does not choose how much memory is taken."""
        if count == 1:
            return text
        return text * min(count, min(self.buffer.limits.chars, LINE_LIMIT) // max(len(text), 1) + 1)

    def move_near(self, position: int) -> None:
        """Put the cursor at the start of the cluster that `position` is in."""
        buffer = self.buffer
        position = min(position, len(buffer))
        is_inside = 0 < position < len(buffer)
        buffer.cursor = boundary_near(buffer, position, position + 1) if is_inside else position

    def set_text(self, text: str) -> None:
        self.replace(0, len(self.buffer), text)

    def start_over(self, text: str) -> None:
        """Set the text for a read that is yet to come."""
        self.buffer.reset(text, NO_LIMITS)
        self._forget_line()

    def paste(self, text: str, first: bool) -> None:
        """The pieces of one paste are one step to undo."""
        if first:
            self.mark = self.buffer.cursor
        if first or self._memory is None or self.secrecy.is_hidden:
            self.insert(text)
        else:
            start = self.buffer.cursor
            taken = self.buffer.replace(start, start, text)
            self._memory.undo.extend(start, taken)
            self.beep |= len(taken) < len(text)

    # Kills

    def copy(self, start: int, end: int, forward: bool = True, joins: bool = True) -> None:
        """Put text in the kill ring. Straight after a kill, it `joins` that one."""
        if self._memory and (text := self.secrecy.disclosed(start, end)):
            if joins and self.follows("kill"):
                self._memory.kills.extend(text, forward)
            else:
                self._memory.kills.add(text)
            self._memory.keep_to_budget()
            self.did("kill")

    def kill(self, to: int, joins: bool = True) -> None:
        """Cut from the cursor to `to`."""
        start, end = sorted((self.buffer.cursor, to))
        if start < end:
            self.copy(start, end, to == end, joins)
            self.replace(start, end, "")

    def yank(self, count: int = 1) -> bool:
        if not (self._memory and self._memory.kills.current):
            return False
        self._yank_start = self.mark = self.buffer.cursor
        self.insert(self.repeated(self._memory.kills.current, count))
        self.did("yank")
        return True

    def yank_older(self) -> bool:
        if not (self._memory and self.follows("yank")):
            return False
        self.replace(self._yank_start, self.buffer.cursor, "")
        self._memory.kills.rotate()
        return self.yank()

    # Undo

    def begin_step(self) -> bool:
        """False if one has begun already."""
        return self._memory is not None and self._memory.undo.begin_step(self.buffer.cursor)

    def end_step(self) -> None:
        if self._memory:
            self._memory.undo.end_step()

    def one_step(self) -> _Step:
        """The edits in this block are undone together."""
        return _Step(self)

    def forget_steps(self) -> None:
        if self._memory:
            self._memory.undo.clear()

    def undo(self, everything: bool = False) -> bool:
        if self._memory is None or self.secrecy.is_hidden:
            return False
        steps = self._memory.undo
        is_done = steps.undo_all(self.buffer) if everything else steps.undo(self.buffer)
        self.mark = min(self.mark, len(self.buffer))
        return is_done

    # History

    def add_to_history(self) -> None:
        if self._memory and (text := self.secrecy.disclosed()):
            self._memory.history.append(text)

    @property
    def is_in_history(self) -> bool:
        return bool(self._memory and self._memory.walk and not self.secrecy.is_hidden)

    def walk(self) -> Walk | None:
        """This line's trip through history, which a hidden line does not get."""
        memory = self._memory
        if memory is None or self.secrecy.is_hidden:
            return None
        memory.walk = memory.walk or Walk(memory.history)
        return memory.walk

    def recall(self, index: int) -> bool:
        """Show the history entry at `index`."""
        memory, walk, buffer = self._memory, self.walk(), self.buffer
        if not (memory and walk and 0 <= index <= walk.last and index != walk.index):
            return False
        memory.undo.end_step()
        text, memory.undo = walk.move(index, self.secrecy.disclosed() or "", memory.undo)
        memory.keep_to_budget()
        buffer.reset(text, buffer.limits)
        self.mark = min(self.mark, len(buffer))
        self.beep |= len(buffer) < len(text)
        return True
