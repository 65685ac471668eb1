"""Measure aiogetstr beside other line readers, and print Markdown tables."""

import argparse
import shutil
import sys
from pathlib import Path

from . import (
    completion,
    connections,
    drafts,
    fair_shares,
    menus,
    pipes,
    printing,
    report,
    slowest_key,
    status,
    terminals,
    windows,
)
from .readers import PEERS

parser = argparse.ArgumentParser(prog="python -m tests.tools.benchmark", description=__doc__)
parser.add_argument("--only", default="", help="run the rows whose name holds this text")
parser.add_argument("--peers", nargs="*", default=list(PEERS), choices=list(PEERS))
parser.add_argument("--connections", type=int, default=10_000)
parser.add_argument("--chart", type=Path, help="write an SVG chart of a whole run here")
arguments = parser.parse_args()
is_whole = not arguments.only and arguments.peers == list(PEERS)
if arguments.chart and not is_whole:
    parser.error("--chart needs a whole run")


def is_wanted(title):
    if wanted := arguments.only in title:
        print("measuring", title, file=sys.stderr)
    return wanted


typed = terminals.key_latency(arguments.peers) if is_wanted("one key") else {}
for title, work in terminals.works():
    if is_wanted(title):
        names = [name for name in (*terminals.OURS, *arguments.peers) if name not in work.without]
        typed[title] = {name: terminals.measure(name, work) for name in names}
if typed:
    print(report.times(typed), report.uvloop_beside_asyncio(typed), report.costs(typed), sep="\n")
if is_wanted("the first non-ASCII key"):
    print(report.table("stall ms", {"the first non-ASCII key": terminals.first_key_stalls()}))
if is_wanted("pipes"):
    piped = pipes.measure()
    print(report.table("milliseconds", {"200,000 piped lines": piped}))
if is_wanted("printing"):
    printed, sizes = printing.measure()
    print(report.table("20,000 lines", {"milliseconds": printed, "kilobytes": sizes}))
if is_wanted("drafts"):
    drafted = drafts.measure()
    print(report.table("milliseconds", {"one key in a highlighted draft": drafted}))
if is_wanted("completion"):
    print(report.table("milliseconds", {"Tab among 50,000 candidates": completion.measure()}))
if is_wanted("menus"):
    print(report.table("milliseconds", menus.measure()))
if is_wanted("status"):
    used = {"a status set 60 times a second": status.measure()}
    print(report.table("processor ms in each second", used))
if is_wanted("slowest key"):
    print(report.table("terminal", slowest_key.measure()))
if is_wanted("Windows console"):
    if shutil.which("wine"):
        print(report.table("milliseconds", {"20,000 typed characters": windows.measure()}))
    else:
        print("that needs Wine, which .ci/test-windows installs", file=sys.stderr)
if is_wanted("import"):
    print(report.table("milliseconds", {"import": terminals.import_times(arguments.peers)}))
if is_wanted("fair shares"):
    print(report.table("bad client", fair_shares.measure()))
if is_wanted("connections"):
    print(report.table("server", connections.measure_all(arguments.connections)))
if is_whole:
    print(report.at_a_glance(typed, piped, printed, drafted))
if arguments.chart:
    arguments.chart.write_text(report.chart(typed))
