"""One chat room on telnet and SSH at once, on loopback."""

import argparse
import asyncio
import contextlib
import hmac
import secrets

import aiogetstr

try:
    import asyncssh

    import aiogetstr.telnet
except ImportError:
    raise SystemExit("This example needs extras: pip install 'aiogetstr[telnet,ssh]'") from None

members: dict[aiogetstr.Terminal, str] = {}


def announce(text: str) -> None:
    for term in list(members):
        term.print(text)  # print shows control characters as text, so nobody can drive a screen


async def visit(term: aiogetstr.Terminal) -> None:
    name = term.username
    while not name:
        status, name = await aiogetstr.wgetn_wstr(term, 20, prompt="Name: ", timeout=60)
        if status != aiogetstr.OK:
            return
    name = "_".join(name[:20].split())
    editor = aiogetstr.Editor(
        completer=lambda word: [
            n for n in ("/quit", "/who", *members.values()) if n.startswith(word)
        ]
    )
    members[term] = name
    announce(f"* {name} joined. /who lists the room, /quit leaves it.")
    try:
        async for line in aiogetstr.lines(term, 500, prompt=f"{name}> ", editor=editor, keep=False):
            if line == "/quit":
                break
            if line == "/who":
                term.print("*", ", ".join(members.values()))
            else:
                for part in filter(None, line.split("\n")):  # a paste must not forge a speaker
                    announce(f"<{name}> {part}")
    finally:
        del members[term]
        announce(f"* {name} left.")


async def main(arguments: argparse.Namespace) -> None:
    password = secrets.token_urlsafe(9)

    class Door(asyncssh.SSHServer):
        def password_auth_supported(self) -> bool:
            return True

        def validate_password(self, username: str, given: str) -> bool:
            return hmac.compare_digest(given.encode(), password.encode())

    host_key = arguments.host_key or asyncssh.generate_private_key("ssh-ed25519")
    telnet = await aiogetstr.telnet.start_server(visit, port=arguments.telnet_port)
    ssh = await aiogetstr.ssh.start_server(
        visit, port=arguments.ssh_port, server_factory=Door, server_host_keys=[host_key]
    )
    # A host key made for this run is not worth remembering.
    forget = "" if arguments.host_key else "-o UserKnownHostsFile=/dev/null "
    print(f"telnet 127.0.0.1 {telnet.sockets[0].getsockname()[1]}")
    print(f"ssh {forget}-p {ssh.get_port()} NAME@127.0.0.1")
    print(f"SSH password: {password}", flush=True)
    async with telnet, ssh:
        await asyncio.Event().wait()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--telnet-port", type=int, default=2323, help="0 picks a free one")
    parser.add_argument("--ssh-port", type=int, default=2222, help="0 picks a free one")
    parser.add_argument("--host-key", metavar="FILE", help="default: a new key for this run")
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(main(parser.parse_args()))
