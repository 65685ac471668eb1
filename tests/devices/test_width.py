"""No cell outside a field with a `width` ever changes."""

import random

import pytest

from aiogetstr import Editor, mvwgetn_wstr, wgetnstr
from tests.support.drafts import BOXED_ENDINGS, BOXED_STEPS, boxed_editor
from tests.support.harness import Remote, turns


async def test_in_a_window(run):
    body = "from tests.support.drafts import watch_outside\nreport(await watch_outside(150))"
    child = await run(body, "window")
    assert await child.report() == {"looks": 150 * 13, "changes": []}


@pytest.mark.parametrize("seed", range(2))
async def test_on_a_terminal(seed):
    rng = random.Random(seed)
    for _ in range(40):
        remote = await Remote(3, 20).open()
        remote.term.write("#" * 60)
        y, x, width = rng.randrange(3), rng.randrange(20), rng.randint(1, 22)
        editor, options = boxed_editor(rng)
        read = await remote.start(
            call=lambda term, n, y=y, x=x, **more: mvwgetn_wstr(term, y, x, n, **more),
            width=width, editor=editor, **options,
        )  # fmt: skip
        inside = {(y, column) for column in range(x, x + width)}
        for step in [*rng.choices(BOXED_STEPS, k=12), rng.choice(BOXED_ENDINGS)]:
            remote.type(step)
            await turns(12)
            cells = {(y, x) for y in range(3) for x in range(20)} - inside
            assert {remote.screen.buffer[y][x].data for y, x in cells} == {"#"}
            assert remote.cursor in inside
        assert read.done()
        await remote.close()


async def test_it_scrolls_sideways_and_lines_stays_in_it(run, device):
    child = await run(
        """
        async for line in lines(win, prompt="> ", width=8):
            report(line)
        """,
        device,
    )
    child.type("abcdefghij")
    await child.shows("> fghij", cursor=(0, 7))
    child.type("\rk")
    assert await child.report() == "abcdefghij"
    await child.shows(*["> fghij"] * (device == "terminal"), "> k")


@pytest.mark.parametrize(("width", "error"), [(0, ValueError), ("9", TypeError)])
async def test_a_bad_width(remote, width, error):
    with pytest.raises(error):
        await wgetnstr(remote.term, 9, width=width)


async def test_a_placed_field_keeps_its_place_through_output_and_pop_ups(remote):
    async def ask(editor):
        editor.insert((await wgetnstr(remote.term, 9, prompt="? ")).text)

    remote.term.write("########\n" * 3)
    editor = Editor(keys={"Tab": ask})
    await remote.start(call=lambda term, n: mvwgetn_wstr(term, 1, 1, n, width=6, editor=editor))
    remote.type("ab")
    remote.term.write("\x1b[5;1Hnote")
    remote.type("\ty")
    await remote.shows("########", "#? y   #", "########", "", "note", cursor=(1, 4))
    remote.type("\r")
    await remote.shows("########", "#aby   #", "########", "", "note", cursor=(1, 4))
