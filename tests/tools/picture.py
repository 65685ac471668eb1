"""Run the assistant example, and print its screen as SVG: `python -m tests.tools.picture`."""

import asyncio
import html

from aiogetstr import testing
from examples.assistant import Client

ROWS, COLS, WIDTH, HEIGHT = 9, 68, 10, 20
INK, PAPER = "#d8dee9", "#1c2028"
COLOURS = {"cyan": "#6cd4e0", "magenta": "#d0a0e0"}


def cell(y, x, char, style):
    """Return the SVG for one cell."""
    box = ""
    ink = COLOURS.get(style.fg, INK)
    if style.reverse:
        box = f'<path d="M{x * WIDTH} {y * HEIGHT}h{WIDTH}v{HEIGHT}h-{WIDTH}z" fill="{ink}"/>'
        ink = PAPER
    look = f'fill="{ink}"'
    if style.bold:
        look += ' font-weight="bold"'
    if style.dim:
        look += ' fill-opacity="0.55"'
    place = f'x="{x * WIDTH}" y="{y * HEIGHT + 15}"'
    return f"{box}<text {place} {look}>{html.escape(char)}</text>"


def svg(user):
    parts = [f'<rect x="-10" y="-10" width="100%" height="100%" rx="8" fill="{PAPER}"/>']
    for y, row in enumerate(user.screen):
        parts += [cell(y, x, char, user.style(y, x)) for x, char in enumerate(row) if char != " "]
    y, x = user.cursor
    parts.append(f'<path d="M{x * WIDTH} {y * HEIGHT}h2v{HEIGHT}h-2z" fill="{INK}"/>')
    size = COLS * WIDTH + 20, ROWS * HEIGHT + 20
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        f'font-family="monospace" font-size="16"><g transform="translate(10 10)">'
        f"{''.join(parts)}</g></svg>"
    )


async def main():
    async with testing.terminal(rows=24, cols=COLS) as (term, user):
        chat = asyncio.create_task(Client(term, delay=0.2).run())
        user.type("Can I type while you answer?\n/")
        user.press("Down", "Down")
        await user.sees("You wrote:")
        await user.sees("▌ Can I type while")
        print(svg(user))
        chat.cancel()


if __name__ == "__main__":
    asyncio.run(main())
