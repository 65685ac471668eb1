"""Keys to try on readline and on us. Each item is keys that belong together, such as `d2w`.

What differs on purpose is in docs/keys.md, and is kept out of these.
"""

from aiogetstr import Editor, History, Reason, wgetn_wstr
from tests.support.harness import DELETE, DOWN, LEFT, RIGHT, UP, Remote
from tests.support.real_readline import complete, judge

HISTORY = ["first entry", "git commit -m 'a b'|less", "x = f(a_b, [12]) /usr/lib", "git log  -p"]
ESC = "\x1b"


def meta(chars):
    return [[ESC + char] for char in chars]


def each(*keys):
    return [[key] for key in keys]


def spelled(*texts):
    return [list(text) for text in texts]


TEXT = spelled(*"abcXY12  -_.(/", "word ", "Two Words", "git ", "f(x) ", "al", "pr")
WIDE_TEXT = spelled("é", "日本")
PAGE_UP, PAGE_DOWN = "\x1b[5~", "\x1b[6~"
SIDEWAYS = each(LEFT, RIGHT, DELETE, "\x1b[H", "\x1b[F", "\x1b[1;5C", "\x1b[1;5D")

# Commands with no key of their own, on C-x and a letter
UNBOUND = {
    f"\x18{letter}": name
    for letter, name in zip(
        "abcdfghijklmnopqr",
        [
            "kill-whole-line",
            "kill-region",
            "copy-region-as-kill",
            "copy-backward-word",
            "copy-forward-word",
            "unix-filename-rubout",
            "forward-backward-delete-char",
            "delete-char-or-list",
            "menu-complete",
            "menu-complete-backward",
            "fetch-history",
            "history-substring-search-backward",
            "history-substring-search-forward",
            "non-incremental-reverse-search-history-again",
            "non-incremental-forward-search-history-again",
            "redraw-current-line",
            "universal-argument",
        ],
        strict=True,
    )
}
EMACS_INPUTRC = "".join(f'"\\C-x{keys[1]}": {name}\n' for keys, name in UNBOUND.items())
COUNTS = [*meta("0123"), ["\x1b-"], ["\x1b-", "2"], ["\x1b1", "1"]]
COUNTED = [
    *each(*"\x02\x06\x7f\x14\x0b\x17z\x1f", DELETE),
    *meta("bfd\x7fulct.\x19\t"),
    *spelled("\x1d ", "\x1do", "\x16\x01", "\x18\x7f", "\x18d", "\x18f", "\x18g", "\x18h"),
    ["\x1b\x1d", "o"],
]
UNCOUNTED = [
    *each(*"\x01\x05\x15\x19\x19\x0c\x07\t", "\x1b[2~"),
    *meta("y\\r*?"),
    *spelled("\x18a", "\x18i", "\x18j", "\x18k", "\x18q", "\x18\x15", "\x18e", "\x18rz", "\x18r3z"),
    *SIDEWAYS,
    ["\x18", "(", "q", "\x1bb", "\x18", ")"],
    ["\x19", "\x1by"],
    ["\x1b.", "\x1b."],
]
# Readline's mark is a byte's place, and it forgets the draft when searches and walks are mixed.
THEMES = {
    "wide": WIDE_TEXT,
    "mark": [*each("\0", "\x1b "), *spelled("\x18\x18", "\x18b", "\x18c"), ["\x1b2", "\0"]],
    "walk": [
        *each(UP, DOWN, "\x10", "\x0e", "\x1b<", "\x1b>", "\x1b#"),
        *([*count, key] for count in COUNTS for key in "\x10\x0e"),
        ["\x18", "l"],
    ],
    "prefix": [
        ["\x05", "\x15", *text, *count, *keys]
        for text in ("git", "g", "zz", "i")
        for count in ([], [], ["\x1b2"])
        for keys in ([PAGE_UP], [PAGE_UP] * 3, [PAGE_UP] * 2 + [PAGE_DOWN], ["\x18", "m"] * 2)
    ],
}
OPENINGS = [
    *[[]] * 12,
    *spelled("\x12git\n", "\x12i\x12\n", "\x12t\x12\x12\x13\n", "\x12gi\x17\n", "\x12zz\x07"),
    *spelled("\x12gi\x19\n", "\x12gitx\x7f\x12\x05", "\x10\x10\x0f"),
    ["\x1b<", "\x01", *"\x13git\x13\n"],
]
LINE_SEARCHES = [
    [*"\x05\x15", "\x1bp", *query, "\r", *again]
    for query in ("git", "^x", "zz", "lost\x17log")
    for again in ("", "\x18o", "\x18o\x18p")
]

MOTIONS = spelled(*"hl0$^wbeWBE|%;, ", "fo", "Fo", "t ", "T ", "f(", "`a")
VI_COUNTS = spelled("", "", "", "2", "3", "12")
VI_COMMANDS = [
    *MOTIONS,
    *([operator, *motion] for operator in "dy" for motion in MOTIONS),
    *spelled(*"xxXDYU", "dd", "yy", "d2w", "ma"),
    *each("\x17", "\x15", "\x0b", "\x14", "\x19", "\x08", "\x7f"),
    *SIDEWAYS,
]
VI_INSERTIONS = [*spelled(*"iaIAsSR", "cc", "c2w"), *(["c", *motion] for motion in MOTIONS)]
VI_THEMES = {
    "undo": spelled(*"uuuupP~", "rz"),
    "redo": spelled(*"....pP", "rz", "2.", "3p", "2rz"),
    "walk": [
        *spelled(*"jk+-G", "2k", "2j", "2G", "_x" + ESC, "2_" + ESC, "Cq" + ESC),
        [UP],
        [DOWN],
    ],
    "search": spelled("/git\rn", "/git\rnN", "/^f\r?x\r", "/zz\r"),
}


def emacs_keys(rng):
    def step():
        kind = rng.random()
        if kind < 0.15:
            return rng.choice(COUNTS) + rng.choice(COUNTED)
        return rng.choice(TEXT if kind < 0.4 else theme if kind < 0.6 else COUNTED + UNCOUNTED)

    name, theme = rng.choice(list(THEMES.items()))
    opening = rng.choice(OPENINGS) if name in ("wide", "walk") else []
    ending = rng.choice(LINE_SEARCHES) if name == "mark" and rng.random() < 0.2 else []
    return [opening, *(step() for _ in range(rng.randint(1, 14))), ending]


def vi_keys(rng):
    def text():
        return [key for _ in range(rng.randint(1, 2)) for key in rng.choice(TEXT)]

    def step():
        kind = rng.random()
        if kind < 0.2:
            return [*rng.choice(VI_INSERTIONS), *text(), ESC]
        if kind < 0.45 and name != "search":
            return rng.choice(theme)
        count, command = rng.choice(VI_COUNTS), rng.choice(VI_COMMANDS)
        return command if command in (["0"], [DELETE]) else count + command

    name, theme = rng.choice(list(VI_THEMES.items()))
    erasing = [] if name == "redo" else rng.choice([[], ["\x17", "w"], ["\x7f", "x"]])
    opening = [*text(), *text(), *erasing, ESC, "y", "l"]
    opening += rng.choice(theme) if name == "search" else []
    steps = [step() for _ in range(rng.randint(1, 10))]
    return [opening, *(step for step in steps if name != "redo" or "`" not in step)]


def case_of(steps, inputrc, is_vi=False):
    """The `!` shows where the cursor was."""
    ending = ["i", "!", "\r"] if is_vi else ["\x1b1", "!", "\r"]
    keys = [key for step in steps for key in step] + ending
    return {"keys": keys, "history": HISTORY, "inputrc": str(inputrc)}


async def our_lines(case, term="xterm-256color"):
    remote, history, lines = await Remote().open(), History(), []
    remote.term._port.renegotiate(term, local_echo=False)
    remote.show = lambda data: None
    for entry in case["history"]:
        history.append(entry)
    editor = Editor(history=history, inputrc=case["inputrc"])
    editor.completer = lambda word: complete(word, "case" in case["inputrc"])
    # A lone Esc is spelled out, so that no time has to pass after it.
    remote.type("".join("\x1b[27u" if key == ESC else key for key in case["keys"]))
    remote.user.hang_up()
    while True:
        result = await wgetn_wstr(remote.term, 1 << 20, editor=editor)
        if result.reason is Reason.EOF and remote.term._port.queue.has_ended:
            return lines
        lines.append(result.text if result.reason is Reason.NEWLINE else None)


async def assert_the_same(cases, term="xterm-256color"):
    for case, theirs in zip(cases, await judge(cases, term), strict=True):
        assert await our_lines(case, term) == theirs, case["keys"]
