"""The Terminal of this process, if its input is a pipe or a file that the loop can watch."""

import functools
import signal

from ..process.signals import SignalWatch
from .local import LocalPort


class PipePort(LocalPort):
    @functools.cached_property
    def _signals(self) -> SignalWatch:
        return SignalWatch({}, lambda: None, self.shut_if_stranded)

    def look_out(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if for_ctrl_c:
            self._signals.start()
        self._signals.divert(signal.SIGINT, self.lookout.hear_sigint if for_ctrl_c else None)
        if not for_ctrl_c:
            self._signals.stop()
