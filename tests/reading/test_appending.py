"""Typed text is only appended to the field, unless the field has changed since the last key."""

import pytest


@pytest.mark.parametrize(
    ("change", "rows"),
    [
        ("editor.mask = '*'", ["> ***"]),
        ("editor.prompt = 'new: '", ["new: abQ"]),
        ("editor.cursor = 0", ["> Qab"]),
        ("editor.text = '12345678'", ["> 12345678", "Q"]),
        ("editor.keys = {'Q': 'backward-delete-char'}", ["> a"]),
        ("editor.abort()", ["> ab"]),
    ],
)
async def test_a_key_that_is_waiting_when_the_field_changes(run, device, change, rows):
    """The key's callback is already in line, ahead of the redraw that the change asks for."""
    child = await run(
        f"""
        import select
        editor = Editor()
        read = await started(wgetnstr(win, 99, prompt="> ", initial="ab", editor=editor))
        loop, fd = asyncio.get_running_loop(), int(os.environ["ORDER_FD"])
        def change():
            loop.remove_reader(fd)
            {change}
        loop.add_reader(fd, change)
        await started(asyncio.sleep(0))
        report("type"); select.select([0], [], [])
        await asyncio.Event().wait()
        """,
        device,
        cols=10,
    )
    assert await child.report() == "type"
    child.proceed()
    child.type("Q")
    await child.shows(*rows)
    assert (b"Q" in child.output) == ("Q" in "".join(rows))
