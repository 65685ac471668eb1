"""Fuzzes decoding, parsing and editing. Install atheris, then: `python -m tests.tools.fuzz`."""

import sys

import atheris

with atheris.instrument_imports(include=["aiogetstr"]):
    from aiogetstr._core.display.frame import Grid
    from aiogetstr._core.display.layout import lay_out
    from aiogetstr._core.editing.draft.buffer import Limits
    from aiogetstr._core.keys.piped import PipeParser
    from aiogetstr._core.text import terminal_metrics

from tests.support.editing import Session
from tests.support.keys import events

ENCODINGS = ["utf-8", "utf-8", "utf-8", "latin-1", "euc-jp", "shift-jis", "gb18030", "euc-kr"]


def check(data):
    if len(data) < 3:
        return
    flags, shape, data = data[0], data[1], data[2:]
    encoding, keypad, paste = ENCODINGS[flags & 7], bool(flags & 24), bool(flags & 32)
    size = 1 + (flags >> 6)
    chunks = [data[at : at + size] for at in range(0, len(data), size)]
    assert events(chunks, encoding, keypad, paste) == events([data], encoding, keypad, paste)

    session = Session(Limits(40, 60, encoding), paste, encoding)
    cols, height = 1 + shape % 16, 1 + shape // 64
    for chunk in chunks:
        session.type(chunk)
        assert 0 <= session.buffer.cursor <= len(session.buffer) <= 40
        assert len(session.buffer.text.encode(encoding, "replace")) <= 60
    frame = lay_out(session.picture("> ")(), Grid(0, cols, height, terminal_metrics(encoding)))
    assert 0 <= frame.y < len(frame.rows) <= height
    assert frame.rows[-1].end < cols

    piped = PipeParser(encoding)
    piped.set_encoding(encoding, "replace")
    for chunk in chunks:
        piped.feed(chunk)
        while piped.next(False):
            pass
    piped.feed_eof()


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
