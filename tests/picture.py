"""Run the assistant example on a pty, and print its screen as SVG: `python -m tests.picture`."""

import asyncio
import html
import sys

from tests.support.harness import Child

ROWS, COLS, WIDTH, HEIGHT = 7, 68, 10, 20
INK, PAPER, COLOURS = "#d8dee9", "#1c2028", {"cyan": "#6cd4e0"}
DRAFT = [
    "/explain why replies stream in above this draft",
    "while `await ainput()` waits for me,",
    "and `Alt-Enter` starts another line",
]


def svg(screen):
    parts = [f'<rect x="-10" y="-10" width="100%" height="100%" rx="8" fill="{PAPER}"/>']
    for y in range(ROWS):
        row = [screen.buffer[y][x] for x in range(COLS)]
        for x, cell in enumerate(row):
            if cell.data.strip():
                style = f'fill="{COLOURS.get(cell.fg, INK)}"'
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
    with Child([sys.executable, "examples/assistant.py", "--delay", "0.01"], ROWS, COLS) as chat:
        await chat.mentions("0 characters")
        chat.type("Grüße, привет\r" + "\x1b\r".join(DRAFT))
        await chat.mentions("all I know.")
        await chat.mentions("Ctrl-C clears")
        await chat.mentions(DRAFT[-1])
        print(svg(chat.screen))


if __name__ == "__main__":
    asyncio.run(main())
