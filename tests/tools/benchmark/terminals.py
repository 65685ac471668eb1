"""Each library on the same pty."""

import contextlib
import random
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

from tests.support.harness import LEFT, ROOT, environment, paste

from .driver import Reader
from .readers import PEERS, checksum

OURS = [f"{device} {loop}" for device in ("window", "Terminal") for loop in ("asyncio", "uvloop")]
PATIENCE = 15
ROUNDS, BUDGET = 15, 3
WORDS = ["the", "quick", "brown", "fox", "jumps", "over", "a", "lazy", "dog", "and", "42", "more"]
WIDE_WORDS = ["日本語", "の", "文章", "😀", "👍🏽", "한국어", "漢字", "🎉", "かな"]
# Readers that cannot do a kind of work at all
NO_EDITING = ("floor", "ncurses")


class Work(NamedTuple):
    keys: str
    lines: list[str]
    editor: bool = False
    without: tuple[str, ...] = ()


def text(length, words=WORDS, seed=0):
    return " ".join(random.Random(seed).choices(words, k=length))[: length - 1] + "."


def typed(lines, **options):
    return Work("".join(line + "\r" for line in lines), lines, **options)


def works():
    yield "2,000 characters", typed([text(2000)])
    for name, length, count in ("100,000 characters", 100_000, 1), ("2,000 lines", 60, 2000):
        lines = [text(length, seed=seed) for seed in range(count)]
        wide_lines = [text(length, WIDE_WORDS, seed) for seed in range(count)]
        keys = "".join(f"[end]{LEFT * 5}{line}\r" for line in lines)
        yield name, typed(lines)
        yield f"{name}, CJK and emoji", typed(wide_lines)
        yield f"{name}, mid-line", Work(keys, [line + "[end]" for line in lines], True, NO_EDITING)
        if count == 1:
            yield f"{name}, bracketed paste", Work(paste(lines[0]) + "\r", lines, True, NO_EDITING)
    yield "1,000,000 characters", typed([text(1_000_000)], without=tuple(PEERS)[1:])


def measure(name, work):
    """The first round warms up, and counts only if there is no time for another."""
    ticks = name in (*OURS, "floor")
    flags = ["ticker"] * ticks + ["editor"] * work.editor
    reports, keys = [], work.keys.encode()
    with Reader(name, len(work.lines), *flags) as reader:
        while len(reports) <= ROUNDS and sum(report["seconds"] for report in reports) < BUDGET:
            report = reader.exchange(keys, PATIENCE)
            if report is None:
                return {"failure": f"over {PATIENCE} s"}
            if report["sum"] != checksum(work.lines):
                if name in OURS:
                    raise RuntimeError(f"{name} returned the wrong text")
                return {"failure": "wrong text"}
            reports.append(report)
            reader.settle()
    warm = reports[1:] or reports
    found = {"ms": statistics.median(report["seconds"] for report in warm) * 1000}
    if ticks:
        found["stall ms"] = max(report["stall"] for report in warm) * 1000
        found["MB"] = reports[0]["memory"] / 1e6
    return found


def key_latency(peers):
    """Readers take each key in turn, in a shuffled order, so all meet the same noise."""
    drafts = {(name, ""): "" for name in (*OURS, *peers, "curses floor")}
    drafts |= {(name, ", 100,000-character draft"): text(100_000) for name in OURS}
    times, rng = {case: [] for case in drafts}, random.Random(0)
    with contextlib.ExitStack() as stack:
        readers = {case: stack.enter_context(Reader(case[0])) for case in drafts}
        for _ in range(5):
            for case, reader in readers.items():
                reader.exchange(drafts[case].encode(), PATIENCE, until_report=False)
                reader.settle(0.1)
            for _ in range(60):
                for case in rng.sample(list(readers), len(readers)):
                    times[case].append(readers[case].echo_time(b"z"))
                    time.sleep(0.002)
                    readers[case].settle(0)
            for case, reader in readers.items():
                if reader.exchange(b"\r", PATIENCE)["sum"] != checksum([drafts[case] + "z" * 60]):
                    raise RuntimeError(f"{case[0]} returned the wrong text")
    results = {}
    for (name, draft), samples in times.items():
        results.setdefault(f"one key{draft}", {})[name] = {"ms": statistics.median(samples) * 1000}
    return results


def first_key_stalls():
    """In fresh processes, once a plain line has been read."""

    def stall(name):
        with Reader(name, 1, "ticker") as reader:
            reader.exchange(b"a\r", PATIENCE)
            reader.settle(0.01)
            reader.echo_time("é".encode())
            reader.settle(0.01)
            return reader.exchange(b"\r", PATIENCE)["stall"] * 1000

    names = [*OURS[::2], "floor"]
    return {name.split()[0]: statistics.median(stall(name) for _ in range(9)) for name in names}


def import_times(peers):
    script = (
        "import asyncio, time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    )
    imports = {
        "aiogetstr": "aiogetstr",
        "and its first read": (
            "aiogetstr._reading.waiting_line,aiogetstr._devices.terminal.tty_port"
        ),
    }
    imports |= {name: name for name in peers if name in ("prompt_toolkit", "urwid", "blessed")}
    found = {}
    for name, modules in imports.items():
        # With compiled bytecode, as an installed package has.
        command = [sys.executable, "-c", script.format(modules)]
        env = environment(PYTHONDONTWRITEBYTECODE="")
        runs = [float(subprocess.check_output(command, cwd=ROOT, env=env)) for _ in range(15)]
        found[name] = statistics.median(runs) * 1000
    return found
