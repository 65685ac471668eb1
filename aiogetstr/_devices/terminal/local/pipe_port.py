"""The Terminal of this process, if its input is a pipe or a file that the loop can watch."""

import functools
import signal

from ...process.signals import SignalWatch
from .port import LocalPort


class PipePort(LocalPort):
    @functools.cached_property
    def _signals(self) -> SignalWatch:
        return SignalWatch({}, lambda: None, self.shut_if_loop_stopped)

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if for_ctrl_c:
            self._signals.start()
        self._signals.divert(
            signal.SIGINT, self.interrupt_watcher.hear_sigint if for_ctrl_c else None
        )
        if not for_ctrl_c:
            self._signals.stop()
