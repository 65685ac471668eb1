"""Diverting what is written to a stream, by replacing the `write` of the stream object itself.

That reaches everyone who took the stream earlier, as logging handlers do, and leaves nobody with a
stand-in afterwards.
"""

import io
from collections.abc import Callable
from typing import Any, Protocol


class Destination(Protocol):
    def write(self, data: str | bytes) -> None: ...
    def flush(self) -> None: ...


class StreamPatch:
    """`choose` says where each write goes; None is the stream itself."""

    def __init__(self, stream: Any, choose: Callable[[], Destination | None]) -> None:
        self._stream = stream
        self._choose = choose
        self._undo: list[Callable[[], None]] = []
        stream.flush()
        self._divert(stream, str)
        if isinstance(stream, io.TextIOWrapper) and hasattr(stream.buffer, "__dict__"):
            self._divert(stream.buffer, bytes)
            # Text that it held back would reach the buffer along with someone else's.
            if not stream.write_through:
                stream.reconfigure(write_through=True)
                self._undo.append(self._hold_text_back_again)

    def _hold_text_back_again(self) -> None:
        if not self._stream.closed:
            self._stream.reconfigure(write_through=False)

    def _divert(self, target: Any, kind: type) -> None:
        own_write, own_flush = target.write, target.flush

        def write(data: Any) -> Any:
            if (destination := self._choose()) is None:
                return own_write(data)
            if isinstance(data, str) != (kind is str):
                raise TypeError(
                    f"write() argument must be {kind.__name__}, not {type(data).__name__}"
                )
            destination.write(data if kind is str else bytes(data))
            return len(data)

        def flush() -> None:
            if (destination := self._choose()) is None:
                own_flush()
            else:
                destination.flush()

        self._replace(vars(target), "write", write)
        self._replace(vars(target), "flush", flush)

    def _replace(self, attributes: dict[str, Any], name: str, ours: object) -> None:
        def undo() -> None:
            if attributes.get(name) is ours:
                del attributes[name]
                attributes.update(earlier)

        earlier = {name: attributes[name]} if name in attributes else {}
        attributes[name] = ours
        self._undo.append(undo)

    def remove(self) -> None:
        """Whoever has kept our `write`, or wrapped it, reaches the stream's own from now on."""
        self._choose = lambda: None
        while self._undo:
            self._undo.pop()()
