"""GNU readline as a judge. As a program, it takes cases on stdin and prints each one's lines.

It calls `readline` itself, as bash does: `input` uses another interface, in which vi mode differs.
Its hooks hand over each key only when the one before has been dealt with, as if typed by hand.
"""

import asyncio
import ctypes
import json
import locale
import os
import signal
import sys

from tests.support.harness import ROOT, environment

WORDS = ["Alpha", "alphabet", "also", "beta", "print", "private"]


def complete(word, ignores_case=False):
    fold = str.lower if ignores_case else str
    return [each for each in WORDS if fold(each).startswith(fold(word))]


async def judge(cases, term="xterm"):
    """A case has `keys`, `history` and the path of an `inputrc`. Each gets a new readline."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", __name__), stdin=-1, stdout=-1, cwd=ROOT, env=environment(TERM=term)
    )
    output, _ = await process.communicate(json.dumps(cases).encode())
    return [json.loads(line) for line in output.splitlines()]


def _lines_of(case, library):
    keys, key, lines = [key.encode() for key in reversed(case["keys"])], bytearray(), []

    def next_byte(stream):
        if not key and not keys:
            os.write(1, json.dumps(lines).encode() + b"\n")
            os._exit(0)
        key.extend(b"" if key else keys.pop())
        return key.pop(0)

    def candidate(word, is_later):
        if not is_later:
            candidates[:] = complete(word.decode(errors="replace"), "case" in case["inputrc"])
            ctypes.c_int.in_dll(library, "rl_completion_suppress_append").value = 1
        return libc.strdup(candidates.pop(0).encode()) if candidates else None

    libc, candidates, function = ctypes.CDLL(None), [], ctypes.CFUNCTYPE
    libc.strdup.restype = libc.fdopen.restype = ctypes.c_void_p
    library.readline.restype = ctypes.c_char_p
    _, tty = os.openpty()  # never read: with no tty, it would not bind the tty's own keys
    variables = {
        "rl_getc_function": function(ctypes.c_int, ctypes.c_void_p)(next_byte),
        "rl_input_available_hook": function(ctypes.c_int)(lambda: len(key)),
        "rl_completion_entry_function": function(ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int)(
            candidate
        ),
        "rl_completer_word_break_characters": b" \t\n",
        "rl_readline_name": b"python",
        "rl_instream": libc.fdopen(tty, b"r"),
        "rl_outstream": libc.fdopen(os.open(os.devnull, os.O_WRONLY), b"w"),
    }
    for name, value in variables.items():
        ctypes.c_void_p.in_dll(library, name).value = ctypes.cast(value, ctypes.c_void_p).value
    os.environ["INPUTRC"] = case["inputrc"]
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    for entry in case["history"]:
        library.add_history(entry.encode())
    while True:
        line = library.readline(b"> ")
        lines.append(None if line is None else line.decode(errors="replace"))
        if line and (not case["history"] or line != case["history"][-1].encode()):
            library.add_history(line)
            case["history"].append(lines[-1])


def main():
    locale.setlocale(locale.LC_ALL, "")
    library = ctypes.CDLL("libreadline.so.8")
    for case in json.load(sys.stdin):
        if not (child := os.fork()):
            signal.alarm(20)
            _lines_of(case, library)
        if os.waitpid(child, 0)[1]:
            os.write(1, b"null\n")  # it has crashed


if __name__ == "__main__":
    main()
