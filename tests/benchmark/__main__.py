"""Measure aiogetstr beside other line readers, and print Markdown tables."""

import argparse
import sys
from pathlib import Path

from . import connections, fair_shares, report, slowest_key, terminals
from .readers import PEERS

parser = argparse.ArgumentParser(prog="python -m tests.benchmark", description=__doc__)
parser.add_argument("--only", default="", help="run the rows whose name holds this text")
parser.add_argument("--peers", nargs="*", default=list(PEERS), choices=list(PEERS))
parser.add_argument("--connections", type=int, default=5000)
parser.add_argument("--chart", type=Path, help="write an SVG chart of a whole run here")
arguments = parser.parse_args()
if arguments.chart and (arguments.only or arguments.peers != list(PEERS)):
    parser.error("--chart needs a whole run")

results = terminals.key_latency(arguments.peers) if arguments.only in "one key" else {}
for title, work in terminals.works():
    if arguments.only in title:
        print("measuring", title, file=sys.stderr)
        names = [name for name in (*terminals.OURS, *arguments.peers) if name not in work.without]
        results[title] = {name: terminals.measure(name, work) for name in names}
if results:
    print(report.times(results), report.costs(results), sep="\n")
if arguments.chart:
    arguments.chart.write_text(report.chart(results))
if arguments.only in "slowest key":
    print(report.table("terminal", slowest_key.measure()))
if arguments.only in "fair shares":
    print(report.table("bad client", fair_shares.measure()))
if arguments.only in "import":
    modules = [
        "aiogetstr",
        *(p for p in arguments.peers if p in ("prompt_toolkit", "urwid", "blessed")),
    ]
    print(report.table("milliseconds", {"import after asyncio": terminals.import_times(modules)}))
if arguments.only in "telnet":
    loops = {
        loop: connections.measure(loop, arguments.connections) for loop in ("asyncio", "uvloop")
    }
    print(report.table("telnet", loops))
    if any(row["right lines"] != arguments.connections for row in loops.values()):
        sys.exit("lines were lost or crossed")
