"""Run the chat example on a pty, and print its screen as SVG: `python -m tests.picture`."""

import asyncio
import html
import sys

from tests.support.harness import Child

ROWS, COLS, WIDTH, HEIGHT = 10, 68, 10, 20
INK, PAPER, COLOURS = "#d8dee9", "#1c2028", {"green": "#8fd47a"}


def svg(screen):
    parts = [f'<rect x="-10" y="-10" width="100%" height="100%" rx="8" fill="{PAPER}"/>']
    for y in range(ROWS):
        row = [screen.buffer[y][x] for x in range(COLS)]
        if row[0].reverse:
            parts.append(f'<path d="M0 {y * HEIGHT}h{COLS * WIDTH}v{HEIGHT}H0z" fill="{INK}"/>')
        for x, cell in enumerate(row):
            if cell.data.strip():
                fill = PAPER if cell.reverse else COLOURS.get(cell.fg, INK)
                style = f'fill="{fill}"' + ' font-weight="bold"' * cell.bold
                place = f'x="{x * WIDTH}" y="{y * HEIGHT + 15}"'
                parts.append(f"<text {place} {style}>{html.escape(cell.data)}</text>")
    cursor = f"M{screen.cursor.x * WIDTH} {screen.cursor.y * HEIGHT}h2v{HEIGHT}h-2z"
    parts.append(f'<path d="{cursor}" fill="{INK}"/>')
    size = COLS * WIDTH + 20, ROWS * HEIGHT + 20
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        f'font-family="monospace" font-size="16"><g transform="translate(10 10)">'
        f"{''.join(parts)}</g></svg>"
    )


async def main():
    with Child([sys.executable, "examples/chat.py"], ROWS, COLS) as chat:
        await chat.mentions("Welcome")
        for line in ("Does the log scroll while I type?", "Grüße, 日本語, привет"):
            chat.type(line + "\r")
            await chat.mentions(f"that was {len(line)} characters")
        chat.type("The draft stays put, and so does the cursor" + "\x1bb" * 2)
        await chat.until(lambda: chat.rows[-1].endswith("cursor") and chat.cursor[1] == 38)
        print(svg(chat.screen))


if __name__ == "__main__":
    asyncio.run(main())
