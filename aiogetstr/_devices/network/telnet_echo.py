"""Negotiating who echoes on a telnet connection.

A terminal gets WILL ECHO, and we edit for it. A MUD client (one for text games) edits for itself
and takes WILL ECHO to mean "this is a password". So it gets WILL ECHO only for a hidden read. The
same goes for a client that has refused our offer to echo.

telnetlib3's `will_echo` says whether the option is on. These flags say what that means:

- `_has_offered`: we have made the lasting offer that a terminal gets.
- `_is_hiding`: we have sent WILL ECHO for one hidden read, and withdraw it afterwards.
- `_stays_local`: the client edits for itself, even while the option is on.
- `_was_on`: the option was on when we last looked, so that we notice the client turning it off.
"""

import re
from typing import Final

from telnetlib3 import TelnetWriter
from telnetlib3.telopt import ECHO, IAC, SGA, WILL, WONT

_MUD_CLIENTS: Final = re.compile(
    "mud|mush|tintin|kbtin|tinyfugue|beip|potato|atlantis|blowtorch|kildclient|savitar|simplemu"
)
"""Matches the terminal types, in lower case, of the known MUD clients."""


class EchoNegotiator:
    """Negotiates the ECHO option for one connection."""

    def __init__(self, writer: TelnetWriter) -> None:
        self._writer = writer
        self.is_mud_client = False
        self._has_offered = False
        self._was_on = False
        self._is_hiding = False
        self._stays_local = False

    @property
    def is_ours(self) -> bool:
        """Whether we echo and edit for the client."""
        return self._writer.will_echo and not self._stays_local

    @property
    def is_settled(self) -> bool:
        """Whether we know who echoes, so that no answer needs to be waited for."""
        return self._stays_local or ECHO in self._writer.local_option

    def offer(self, term_type: str | None) -> None:
        """Offer to echo, unless `term_type` is a MUD client's. The offer is made only once.

        Call this once the type is known, or has been waited for. SGA (suppress go-ahead) is offered
        too: the two together make a client send each key as it is typed.
        """
        if _MUD_CLIENTS.search(term_type or ""):
            self.is_mud_client = True
            self._stays_local = True
            if self._has_offered and not self._is_hiding:  # the type has come late
                self._withdraw()
            self._has_offered = False
        elif not self._has_offered:
            self._has_offered = True
            for option in (ECHO, SGA):
                if option not in self._writer.local_option:
                    self._writer.iac(WILL, option)

    def follow(self) -> None:
        """Send the WONT ECHO that telnetlib3 omits, if the client has changed the option."""
        is_on = self._writer.will_echo
        was_turned_off = self._was_on and not is_on
        is_on_unwanted = is_on and self._stays_local
        self._was_on = is_on
        if not self._is_hiding and (was_turned_off or is_on_unwanted):
            self._withdraw()

    def _withdraw(self) -> None:
        self._was_on = False
        self._writer.iac(WONT, ECHO)

    def hide_input(self, hidden: bool) -> bool:
        """Ask a client that echoes for itself to stop for a hidden read, or to start again.

        Returns whether the client had stopped echoing before this call.
        """
        had_stopped = self._is_hiding and self._writer.will_echo
        if hidden and not self._is_hiding and self.is_settled:  # a silent client may be netcat
            self._is_hiding = True
            self._stays_local = True
            was_sent = self._writer.iac(WILL, ECHO)
            if not was_sent:  # telnetlib3 still awaits the answer to an earlier offer
                self._writer.send_iac(IAC + WILL + ECHO)
        elif self._is_hiding and not hidden:
            self._is_hiding = False
            # If the client's DO ECHO is still on the way, it must not pass for a change of mind.
            self._stays_local = self.is_mud_client or not had_stopped
            self._withdraw()
        return had_stopped
