"""No cell outside a field with a `width` ever changes."""

import random

import pytest

from aiogetstr import Editor, mvwgetn_wstr, wgetnstr
from tests.support.drafts import BOXED_ENDINGS, BOXED_STEPS, boxed_editor
from tests.support.harness import Remote, eventually, turns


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
        y, x, width = rng.randrange(3), rng.randrange(20), rng.randint(-9, 22) or -1
        editor, options = boxed_editor(rng)
        read = await remote.start(
            call=lambda term, n, y=y, x=x, **more: mvwgetn_wstr(term, y, x, n, **more),
            width=width, editor=editor, **options,
        )  # fmt: skip
        inside = {(y, column) for column in range(x, x + width if width > 0 else 20 + width)}
        for step in [*rng.choices(BOXED_STEPS, k=12), rng.choice(BOXED_ENDINGS)]:
            remote.type(step)
            await turns(12)
            cells = {(y, x) for y in range(3) for x in range(20)} - inside
            assert {remote.screen.buffer[y][x].data for y, x in cells} == {"#"}
            assert remote.cursor in (inside or {(y, x)})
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


@pytest.mark.parametrize("on_resize", ["None", "lambda: None"])
async def test_a_negative_width_follows_the_edge_through_any_size(run, device, on_resize):
    body = f"""
    editor = Editor(suggester=lambda text: "?", footer="foot", menu="typing", completer=list)
    async for line in lines(win, prompt="> ", width=-3, editor=editor, on_resize={on_resize}):
        report(line)
    """
    child = await run(body, device, cols=12)
    child.type("abcdefghij")
    await child.shows("> efghij", cursor=(0, 8))
    child.resize(24, 20)
    await child.shows("> abcdefghij?", cursor=(0, 12))
    child.resize(24, 3)
    await child.shows(cursor=(0, 0))
    child.type("k")
    await eventually(child.has_read_all)
    child.resize(24, 20)
    await child.shows("> abcdefghijk?", cursor=(0, 13))
    child.resize(24, 2)
    await child.shows()
    child.type("\r")
    assert await child.report() == "abcdefghijk"


async def test_it_keeps_a_border_that_another_task_draws_again(run):
    body = """
    win.border(*"||--++++")
    read = await started(mvwget_wstr(win, 1, 1, width=-1, echo=True, initial="abcdefghijklmnop"))
    await order()
    win.erase(); win.border(*"||--++++"); doupdate()
    await read
    """
    child = await run(body, "window", rows=3, cols=14)
    await child.mentions("|fghijklmnop |")
    child.resize(3, 8)
    await child.mentions("|lmnop")
    child.proceed()
    child.type("q")
    await child.shows("+------+", "|mnopq |", "+------+")


async def test_lines_hears_once_of_a_resize_that_a_read_in_its_body_has_taken(run, device):
    body = """
    async for line in lines(win, prompt="> ", width=-1, on_resize=lambda: report("laid out")):
        report(line)
        if line == "menu":
            report((await read_key(win)).name)
    """
    child = await run(body, device)
    child.type("menu\r")
    assert await child.report() == "menu"
    await eventually(child.has_read_all)
    child.resize(20, 60)
    assert await child.reports(2) == ["Resize", "laid out"]
    child.type("next\r")
    assert await child.report() == "next"
