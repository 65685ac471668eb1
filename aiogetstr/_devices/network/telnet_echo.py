"""Who echoes on a telnet connection.

A terminal gets WILL ECHO, and we edit for it. A MUD client edits for itself and takes WILL ECHO to
mean "this is a password", so it gets that only for a hidden read, as does one that has refused.
"""

import re
from typing import Final

from telnetlib3 import TelnetWriter
from telnetlib3.telopt import ECHO, IAC, SGA, WILL, WONT

_MUD_CLIENTS: Final = re.compile(
    "mud|mush|tintin|kbtin|tinyfugue|beip|potato|atlantis|blowtorch|kildclient|savitar|simplemu"
)


class Echo:
    def __init__(self, writer: TelnetWriter) -> None:
        self._writer = writer
        self.is_mud_client = False
        self._has_offered = False
        self._was_on = False
        self._is_lent = False  # for one hidden read
        self._stays_local = False

    @property
    def is_ours(self) -> bool:
        return self._writer.will_echo and not self._stays_local

    @property
    def is_settled(self) -> bool:
        return self._stays_local or ECHO in self._writer.local_option

    def offer(self, term_type: str | None) -> None:
        """Call this once the type is known, or has been waited for."""
        if _MUD_CLIENTS.search(term_type or ""):
            self.is_mud_client = self._stays_local = True
            if self._has_offered and not self._is_lent:  # the type has come late
                self._withdraw()
            self._has_offered = False
        elif not self._has_offered:
            self._has_offered = True
            for option in (ECHO, SGA):
                if option not in self._writer.local_option:
                    self._writer.iac(WILL, option)

    def follow(self) -> None:
        """Answer what telnetlib3 has let pass."""
        is_on = self._writer.will_echo
        was_turned_off = self._was_on and not is_on
        self._was_on = is_on
        if not self._is_lent and (was_turned_off or (is_on and self._stays_local)):
            self._withdraw()

    def _withdraw(self) -> None:
        self._was_on = False
        self._writer.iac(WONT, ECHO)

    def hide_input(self, hidden: bool) -> bool:
        """Returns whether the client had stopped echoing."""
        had_stopped = self._is_lent and self._writer.will_echo
        if hidden and not self._is_lent and self.is_settled:  # a silent client may be netcat
            self._is_lent = self._stays_local = True
            if not self._writer.iac(WILL, ECHO):  # it still awaits the answer to an earlier one
                self._writer.send_iac(IAC + WILL + ECHO)
        elif self._is_lent and not hidden:
            self._is_lent = False
            # If its yes is still on the way, that must not pass for a change of mind.
            self._stays_local = self.is_mud_client or not had_stopped
            self._withdraw()
        return had_stopped
