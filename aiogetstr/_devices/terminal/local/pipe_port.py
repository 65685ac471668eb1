"""The Terminal of this process, if its input is a pipe or a file that the loop can watch."""

import functools
import signal

from ...process.signals import SignalWatch
from .port import LocalPort


class PipePort(LocalPort):
    """A LocalPort on a pipe or a file, which needs signals only for `interruptible` blocks."""

    @functools.cached_property
    def _signals(self) -> SignalWatch:
        """A SignalWatch with no handlers of its own, which is used only to divert SIGINT."""
        return SignalWatch({}, overheard=lambda: None, loop_closed=self.shut_if_loop_stopped)

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Send SIGINT to the InterruptWatcher while `for_ctrl_c`. No hang-up is watched for."""
        if for_ctrl_c:
            self._signals.start()
            self._signals.divert(signal.SIGINT, self.interrupt_watcher.hear_sigint)
        else:
            self._signals.divert(signal.SIGINT, None)
            self._signals.stop()
