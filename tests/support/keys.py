"""Samples of what terminals send, and a way to see what the parser makes of them."""

from hypothesis import strategies as st

from aiogetstr._core.keys.events import KeyPress, Paste
from aiogetstr._core.keys.parser import KeyParser

REPLIES = [
    "\x1b[I", "\x1b[O", "\x1b[12;40R", "\x1b[1;1R", "\x1b[<0;10;20M", "\x1b[<0;10;20m", "\x1b[M !!",
    "\x1b[32;10;20M", "\x1b[?62;1;4c", "\x1b[>0;276;0c", "\x1b[0n", "\x1b[8;24;80t", "\x1b[?1u",
    "\x1b[?2004;1$y", "\x1b[4;2$y", "\x1b]11;rgb:0000/0000/0000\x1b\\", "\x1b]10;rgb:ff/ff/ff\x07",
    "\x1bP>|XTerm(380)\x1b\\", "\x1bP1$r0m\x1b\\", "\x1b_Gi=1;OK\x1b\\", "\x1b]l題\x1b\\",
    "\x1b[97;1:3u", "\x1b[57441;2u", "\x1b[201~", "\x1b[?997;1n",
    "\x1b[M \0!", "\x1b[M \r\x1b", "\x1b[M é",
]  # fmt: skip
FORMS = {
    "Home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~", "\x1b[1;1H", "\x1b[57423u"],
    "End": ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"],
    "Left": ["\x1b[D", "\x1bOD", "\x1b[1;129D", "\x1b[1;1:1D"],
    "C-Left": ["\x1b[1;5D", "\x1b[5D", "\x1bOd", "\x1bO5D", "\x1bO1;5D"],
    "M-Left": ["\x1b[1;3D", "\x1b\x1b[D", "\x1b\x1bOD", "\x1b[1;9D"],
    "S-Up": ["\x1b[1;2A", "\x1b[a"],
    "C-M-S-Right": ["\x1b[1;8C"],
    "S-Delete": ["\x1b[3;2~", "\x1b[3$"],
    "C-Delete": ["\x1b[3;5~", "\x1b[3^"],
    "F1": ["\x1bOP", "\x1b[11~", "\x1b[[A", "\x1b[P"],
    "F12": ["\x1b[24~"],
    "PageUp": ["\x1b[5~"],
    "S-Tab": ["\x1b[Z", "\x1b[9;2u", "\x1b[27;2;9~"],
    "Enter": ["\r", "\n", "\r\n", "\r\0", "\x1bOM", "\x1b[13u", "\x1b[27;5;13~", "\x1b[57414u"],
    "C-a": ["\x01", "\x1b[97;5u", "\x1b[27;5;97~", "\x1b[97;69u"],
    "M-b": ["\x1bb", "\x1b[98;3u", "\x1b[27;3;98~"],
    "M-Backspace": ["\x1b\x7f", "\x1b\b", "\x1b[127;3u"],
    "A": ["\x1b[97;2u", "\x1b[27;2;65~"],
    "!": ["\x1b[49:33;2u", "\x1b[49;2;33u", "\x1b[0;;33u"],
    "C-M-k": ["\x1b\x0b", "\x1b[107;7u"],
    "Esc": ["\x1b[27u"],
    "C-c": ["\x1b[99;133u", "\x1b[1089::99;5u", "\x1b[1089::99;133u"],
    "M->": ["\x1b[46:62;4u", "\x1b[27;4;62~"],
    "C-@": ["\0", "\x1b[27;5;50~", "\x1b[50;5u", "\x1b[32;5u"],
    "C-^": ["\x1b[27;5;54~"],
    "C-_": ["\x1b[27;5;55~", "\x1b[45:95;6u"],
    "Backspace": ["\x1b[27;5;56~", "\x1b[127;129u"],
    "F3": ["\x1bOR", "\x1b[1;129R"],
    "Unknown": ["\x1b[99~", "\x1bOz", "\x1b[1114112u", "\x1b[55296u"],
}


def events(chunks, encoding="utf-8", keypad=True, paste=True, parser=None):
    """Keys as <names>, pastes in {braces}; the end of the chunks is a silence."""
    parser = KeyParser(encoding) if parser is None else parser
    found = []
    for chunk in (*chunks, None):
        parser.expire() if chunk is None else parser.feed(chunk)
        while (event := parser.next(keypad, paste)) is not None:
            if isinstance(event, Paste):
                found.append(("{" if event.first else found.pop()[:-1]) + event.text + "}")
            else:
                found.append(f"<{event.name}>" if isinstance(event, KeyPress) else event)
    return "".join(found)


ENCODINGS = st.sampled_from(["utf-8", "latin-1", "euc-jp", "shift-jis", "gb18030"])
FRAGMENTS = [
    *(
        piece.encode()
        for piece in (*REPLIES, *(form for forms in FORMS.values() for form in forms))
    ),
    *(bytes([byte]) for byte in b"\x1b\x1b\x1b[[]OPM\\;1$~u\r\n\0\x07\xe6\x8f"),
    b"\x1b[200~",
    b"\x1b[201~",
]
