"""Diverting what is written to a stream, by replacing the `write` of the stream object itself.

That reaches everyone who took the stream earlier, as logging handlers do, and leaves nobody with a
stand-in afterwards.
"""

import io
from collections.abc import Callable
from typing import Any, Protocol


class Destination(Protocol):
    """Where a diverted write goes."""

    def write(self, data: str | bytes) -> None: ...
    def flush(self) -> None: ...


class StreamPatch:
    """Diverts the writes to a text stream, and to its binary buffer, until `remove`.

    `choose` returns the destination of each write, or None for the stream itself.
    """

    def __init__(self, stream: Any, choose: Callable[[], Destination | None]) -> None:
        self._stream = stream
        self._choose = choose
        self._undo: list[Callable[[], None]] = []
        stream.flush()
        self._divert(stream, str)
        if isinstance(stream, io.TextIOWrapper) and hasattr(stream.buffer, "__dict__"):
            self._divert(stream.buffer, bytes)
            # Text that the wrapper held back would reach the buffer during a later write, and so
            # go to that write's destination.
            if not stream.write_through:
                stream.reconfigure(write_through=True)
                self._undo.append(self._restore_buffering)

    def _restore_buffering(self) -> None:
        if not self._stream.closed:
            self._stream.reconfigure(write_through=False)

    def _divert(self, target: Any, kind: type) -> None:
        """Replace the `write` and `flush` of `target`, whose data is of `kind`: str or bytes."""
        own_write = target.write
        own_flush = target.flush

        def write(data: Any) -> Any:
            destination = self._choose()
            if destination is None:
                return own_write(data)
            if isinstance(data, str) != (kind is str):
                raise TypeError(
                    f"write() argument must be {kind.__name__}, not {type(data).__name__}"
                )
            destination.write(data if kind is str else bytes(data))
            return len(data)

        def flush() -> None:
            destination = self._choose()
            if destination is None:
                own_flush()
            else:
                destination.flush()

        self._replace(vars(target), "write", write)
        self._replace(vars(target), "flush", flush)

    def _replace(self, attributes: dict[str, Any], name: str, ours: object) -> None:
        """Set an attribute to `ours`, and record how to undo that.

        The undo does nothing if someone else has replaced the attribute since.
        """

        def undo() -> None:
            if attributes.get(name) is ours:
                del attributes[name]
                attributes.update(earlier)

        earlier = {name: attributes[name]} if name in attributes else {}
        attributes[name] = ours
        self._undo.append(undo)

    def remove(self) -> None:
        """Restore the stream.

        Someone may have kept or wrapped our `write`. From now on it passes all to the stream's own.
        """
        self._choose = lambda: None
        while self._undo:
            undo = self._undo.pop()
            undo()
