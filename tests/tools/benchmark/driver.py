"""The terminal's end of a benchmark: it types, drains the echo and keeps time."""

import contextlib
import fcntl
import json
import os
import select
import subprocess
import sys
import termios
import time

from tests.support.harness import ROOT, environment, set_size


class Reader:
    """A child on an 80x24 pty."""

    def __init__(self, name, lines_per_round=1, *flags, module="readers", reports_cursor=False):
        self.master, slave = os.openpty()
        set_size(self.master, 24, 80)
        # Keys that arrive between a library's reads must not meet the driver's own line editing.
        modes = termios.tcgetattr(slave)
        modes[0] &= ~termios.ICRNL
        modes[3] &= ~termios.ICANON
        termios.tcsetattr(slave, termios.TCSANOW, modes)
        self._reports, reporting = os.pipe()
        extra = {"TERM": "xterm-256color", "INPUTRC": os.devnull}
        if not reports_cursor:  # prompt_toolkit shows no footer without, but waits for the answer
            extra["PROMPT_TOOLKIT_NO_CPR"] = "1"
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                f"tests.tools.benchmark.{module}",
                name,
                str(lines_per_round),
                *flags,
            ],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=ROOT,
            env=environment(REPORT_FD=str(reporting), **extra),
            pass_fds=[reporting],
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        os.close(reporting)
        os.set_blocking(self.master, False)
        if not select.select([self._reports], [], [], 30)[0] or not os.read(self._reports, 1 << 16):
            raise RuntimeError(f"{name} did not start")
        self.start = self.settle(0.3)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self._reports)

    def settle(self, quiet=0.05):
        """Returns what was written."""
        output = b""
        while select.select([self.master], [], [], quiet)[0]:
            output += (data := os.read(self.master, 1 << 16))
            if b"\x1b[6n" in data:
                os.write(self.master, b"\x1b[1;1R")
        return output

    def exchange(self, data, patience, until_report=True):
        """Type `data`. Returns the child's next report with its `seconds`, or None if too slow."""
        rest, began = memoryview(data), time.monotonic()
        while (until_report or rest) and (left := began + patience - time.monotonic()) > 0:
            readable, writable, _ = select.select(
                [self.master, self._reports], [self.master] if rest else [], [], left
            )
            if self._reports in readable:
                report = json.loads(os.read(self._reports, 1 << 16))
                return report | {"seconds": report.get("ended", began) - began}
            if readable:
                os.read(self.master, 1 << 16)
            if writable:
                with contextlib.suppress(BlockingIOError):
                    rest = rest[os.write(self.master, rest[: 1 << 16]) :]
        return None

    def echo_time(self, key, shown=None):
        began = time.perf_counter()
        os.write(self.master, key)
        while select.select([self.master], [], [], 10)[0]:
            if (key if shown is None else shown) in os.read(self.master, 1 << 16):
                return time.perf_counter() - began
        raise RuntimeError("no echo")
