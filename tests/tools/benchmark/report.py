"""Results as Markdown tables and as a chart."""

import math
import statistics

from .readers import PEERS
from .terminals import OURS

CHARTED = ["one key", "2,000 characters", "100,000 characters", "2,000 lines"]


def figure(value):
    if isinstance(value, str | int):
        return f"{value:,}" if isinstance(value, int) else value
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}".rstrip(".")


def table(corner, rows):
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    lines = [[corner, *columns], ["---", *["--:"] * len(columns)]]
    lines += [[name, *(figure(row.get(c, "")) for c in columns)] for name, row in rows.items()]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines) + "\n"


def at_a_glance(typed, piped, printed, drafted):
    """A Terminal on asyncio, beside what a program would otherwise use."""

    def beside(ours, name, theirs):
        return {"aiogetstr": ours, "peer": name, "its time": theirs}

    def on_a_pty(work, name):
        return beside(typed[work]["Terminal asyncio"]["ms"], name, typed[work][name]["ms"])

    rows = {
        "one key to its echo": on_a_pty("one key", "readline"),
        "one key in a 200-line coloured draft": beside(
            drafted["Terminal"], "prompt_toolkit", drafted["prompt_toolkit"]
        ),
        "a line of 100,000 characters": on_a_pty("100,000 characters", "readline"),
        "2,000 typed-ahead lines": on_a_pty("2,000 lines", "readline"),
        "200,000 piped lines": beside(piped["lines"], "aioconsole", piped["aioconsole"]),
        "20,000 lines printed above a draft": beside(
            printed["print"], "prompt_toolkit", printed["prompt_toolkit"]
        ),
    }
    return table("milliseconds", rows)


def times(results):
    rows = {
        work: {
            name.removesuffix(" asyncio"): found.get("ms", found.get("failure"))
            for name, found in row.items()
            if not name.endswith("uvloop")
        }
        for work, row in results.items()
    }
    return table("milliseconds", rows)


def uvloop_beside_asyncio(results):
    ratios = [
        row[f"{device} uvloop"]["ms"] / row[f"{device} asyncio"]["ms"]
        for row in results.values()
        for device in ("window", "Terminal")
    ]
    least, middle, most = min(ratios), statistics.median(ratios), max(ratios)
    return f"uvloop takes {middle:.2f} of asyncio's time, from {least:.2f} to {most:.2f}.\n"


def costs(results):
    rows = {}
    for work, row in results.items():
        if "MB" in row[OURS[0]]:
            rows[work] = {key: max(row[name][key] for name in OURS) for key in ("stall ms", "MB")}
            rows[work]["floor's stall ms"] = row.get("floor", {}).get("stall ms", "")
    return table("worst of both devices and loops", rows)


def chart(results):
    """A dot for each reader on a logarithmic axis, since the times span six orders of magnitude."""
    names = [*OURS[::2], *PEERS]

    def x(ms):
        return 150 + (math.log10(ms) + 2) * 85

    def label(left, y, words, extra=""):
        return f'<text x="{left:.0f}" y="{y}" {extra}>{words}</text>'

    height = 50 + len(CHARTED) * (len(names) * 16 + 34)
    parts = [f'<rect width="760" height="{height}" fill="white"/>']
    for power in range(-2, 5):
        left = x(10**power)
        parts.append(f'<path d="M{left} 26V{height - 10}" stroke="#e4e4e4"/>')
        parts.append(label(left, 18, f"{10**power:,g} ms", 'text-anchor="middle" fill="#666"'))
    y = 20
    for work in CHARTED:
        y += 34
        parts.append(label(8, y - 4, work, 'font-weight="bold"'))
        for name in names:
            y += 16
            found, colour = results[work][name], "#0b62c4" if name in OURS else "#666"
            shown = f"aiogetstr {name.split()[0]}" if name in OURS else name
            parts.append(label(140, y, shown, f'text-anchor="end" fill="{colour}"'))
            if "ms" in found:
                parts.append(
                    f'<circle cx="{x(found["ms"]):.0f}" cy="{y - 4}" r="4.5" fill="{colour}"/>'
                )
                parts.append(label(x(found["ms"]) + 9, y, figure(found["ms"]), f'fill="{colour}"'))
            else:
                parts.append(label(156, y, found["failure"], 'fill="#666" font-style="italic"'))
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 {height}" font-size="12"'
    return opening + ' font-family="sans-serif">\n' + "\n".join(parts) + "\n</svg>\n"
