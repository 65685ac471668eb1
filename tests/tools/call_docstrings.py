"""Write the docstrings of the sixteen calls: `python -m tests.api.call_docstrings`.

A code editor shows only a docstring that is in the source, so each call needs a whole copy. The
text for the keywords comes from the `Options` class, and the rest is here.
"""

import ast
import itertools
import textwrap
from pathlib import Path

API = Path(__file__).parents[2] / "aiogetstr" / "_api"
TARGET = API / "getstr.py"
INDENT = "    "

NARROW = (
    "This is a narrow call: a resize ends the read with `KEY_RESIZE`. The wide `{twin}` redraws"
    " and goes on instead."
)
WIDE = (
    "This is a wide call: after a resize it redraws and goes on. The narrow `{twin}` ends the read"
    " with `KEY_RESIZE` instead."
)
NO_WIN = "`{name}` uses `stdscr` while curses is active, and otherwise the process's terminal."
NO_N = "The line holds at most 2,047 code points."
# The four texts above in one, for docs/reference.md
FAMILIES = (
    "Each is a coroutine function. A resize ends a narrow read with `KEY_RESIZE`, while a wide read"
    " redraws and goes on. A call with no `win` uses `stdscr` while curses is active, and otherwise"
    " the process's terminal. With no `n`, the line holds at most 2,047 code points."
)
ARGUMENTS = {
    "win": "`win`: A `curses.window` or a `Terminal`. None gives `ERR` and `Reason.NO_WINDOW`.",
    "y": (
        "`y`, `x`: The row and column to start at. A place outside the window gives `ERR` and"
        " `Reason.OUTSIDE_WINDOW`."
    ),
    "n": "`n`: The most code points that the line may hold. If negative, the limit is 2,047.",
}
OUTCOME = (
    "Returns a `Result`, which unpacks as `status, text`. The status is `OK` after Enter, and"
    " `ERR` after a timeout, the end of input or an interrupt. The text is what was typed, on every"
    " status."
)
ERRORS = (
    "Raises `TypeError` for an argument of the wrong type, and `ValueError` for one out of range."
    " Raises `RuntimeError` if another read is pending on the same input, unless this one is made"
    " by a key binding of that read, or in a `borrow` block."
)
EXAMPLE = r"""```python
import asyncio

import aiogetstr


async def main():
    async with aiogetstr.testing.terminal() as (term, user):
        user.type("Ada Lovelace\n")
        status, text = await aiogetstr.{name}(term, 3, prompt="Name: ")
        assert (status, text) == (aiogetstr.OK, "Ada")


asyncio.run(main())
```"""


def wrapped(text, hanging=""):
    return textwrap.fill(
        " ".join(text.split()),
        width=100 - len(INDENT),
        subsequent_indent=hanging,
        break_on_hyphens=False,
    )


def bullets(items):
    return "\n".join(wrapped(f"- {item}", hanging="  ") for item in items)


def keywords():
    """Return a line of text for each key of `Options`, from the docstring under it."""
    module = ast.parse((API / "calls.py").read_text())
    [options] = [node for node in module.body if getattr(node, "name", "") == "Options"]
    return [
        f"`{key.target.id}`: {below.value.value}"
        for key, below in itertools.pairwise(options.body)
        if isinstance(key, ast.AnnAssign)
    ]


def summary(arguments):
    words = "Move to `(y, x)` and read a line" if "y" in arguments else "Read a line"
    if "n" in arguments:
        words += " of at most `n` characters"
    if "win" in arguments:
        words += " in `win`"
    return words + "."


def introduction(name, arguments):
    if name.endswith("_wstr"):
        sentences = [WIDE.format(twin=name.removesuffix("_wstr") + "str")]
    else:
        sentences = [NARROW.format(twin=name.removesuffix("str") + "_wstr")]
    if "win" not in arguments:
        sentences.append(NO_WIN.format(name=name))
    if "n" not in arguments:
        sentences.append(NO_N)
    return wrapped(" ".join(sentences))


def docstring(name, arguments):
    """Return the source of one call's docstring, with its quotes and indentation."""
    own = [ARGUMENTS[argument] for argument in arguments if argument in ARGUMENTS]
    paragraphs = [
        summary(arguments),
        introduction(name, arguments),
        bullets(own + keywords()),
        wrapped(OUTCOME),
        wrapped(ERRORS),
    ]
    if arguments == ["win", "n"]:
        paragraphs.append(EXAMPLE.format(name=name))
    text = "\n\n".join(paragraphs)
    prefix = "r" if "\\" in text else ""
    return textwrap.indent(f'{prefix}"""{text}\n"""\n', INDENT)


def current_source():
    """Return the source of the sixteen calls, with every docstring written afresh."""
    source = TARGET.read_text()
    lines = source.splitlines(keepends=True)
    # From the bottom up, so that a docstring of a new length moves none that is still to come.
    for node in reversed(ast.parse(source).body):
        if isinstance(node, ast.AsyncFunctionDef):
            old = node.body[0]
            arguments = [argument.arg for argument in node.args.args]
            lines[old.lineno - 1 : old.end_lineno] = [docstring(node.name, arguments)]
    return "".join(lines)


if __name__ == "__main__":
    TARGET.write_text(current_source())
