"""A field that goes away blanks only the cells that still hold what it drew."""

import pytest

DRAFTS = ["a long draft that takes two rows", "日本語の draft é\u0301 に二行 rows"]
# What the program does to a window of 20 columns, and the rows that it should be left with
CHANGES = {
    "nothing": ("pass", ["", ""]),
    "new text": ("w.erase(); w.addstr(0, 4, 'new text'); w.addstr(1, 0, 'tame sets two')", None),
    "a note": ("w.addstr(0, 10, 'NB')", [" " * 10 + "NB", ""]),
    "attributes": ("w.bkgd(' ', curses.A_BOLD)", ["", ""]),
}
ENDINGS = {
    "paused": "editor.pause(); await read; change(); await mvwgetnstr(w, 0, 0, 9, timeout=0)",
    "cancelled": "read.cancel(); change(); await asyncio.wait([read])",
}


@pytest.mark.parametrize("ending", ENDINGS)
async def test_what_the_program_has_drawn_since_stays(run, ending):
    body = f"""
        for draft in {DRAFTS!r}:
            for code, _ in {[*CHANGES.values()]!r}:
                w, editor = curses.newwin(2, 20), Editor()
                change = lambda: exec(code, {{"w": w, "curses": curses}})
                read = await started(wget_wstr(w, prompt="> ", initial=draft, editor=editor))
                {ENDINGS[ending]}
                report(contents(w))
    """
    child = await run(body, "window", emulate=False)
    for draft in DRAFTS:
        for name, (_, rows) in CHANGES.items():
            assert await child.report() == (rows or ["    new text", "tame sets two"]), (
                draft,
                name,
            )


async def test_a_background_character_stands_for_the_drafts_blanks(run):
    body = """
        w, editor = curses.newwin(1, 12), Editor()
        w.bkgd(".")
        read = await started(wget_wstr(w, initial="a b c d", editor=editor))
        read.cancel()
        await asyncio.wait([read])
        report(contents(w))
    """
    assert await (await run(body, "window")).report() == ["." * 12]
