"""Loopback telnet and SSH servers, and the commands of real clients."""

import asyncio
import contextlib
import weakref

import asyncssh

import aiogetstr
from aiogetstr import Editor, Reason, wgetnstr
from tests.support.harness import HOST, PATIENCE

IAC, DO, DONT, WILL, WONT, SB, SE = (bytes([byte]) for byte in (255, 253, 254, 251, 252, 250, 240))
ECHO, TTYPE, NAWS = b"\x01", b"\x18", b"\x1f"
FULL_ANSWER = b"".join(IAC + part for part in (DO + ECHO, WONT + TTYPE, WONT + NAWS))


class Served:
    """A server whose handler reads for ever, and what it saw."""

    def __init__(self, folder):
        self.results = asyncio.Queue()
        self.terms = weakref.WeakSet()
        self.folder = folder
        self.handler = self.read_all
        self.key = asyncssh.generate_private_key("ssh-ed25519")
        self.key.write_private_key(folder / "key")
        (folder / "key").chmod(0o600)
        self.ssh_options = {
            "server_host_keys": [self.key],
            "authorized_client_keys": asyncssh.import_authorized_keys(
                self.key.export_public_key().decode()
            ),
        }

    async def read_all(self, term):
        editor = Editor()
        while True:
            result = await wgetnstr(term, 200, prompt="> ", editor=editor)
            self.results.put_nowait(result)
            if result.reason is Reason.EOF:
                return

    async def handle(self, term):
        self.terms.add(term)
        await self.handler(term)

    async def start(self, protocol, **options):
        self.protocol = protocol
        options |= self.ssh_options if protocol == "ssh" else {}
        self.server = await getattr(aiogetstr, protocol).start_server(
            self.handle, port=0, **options
        )
        self.port = self.server.sockets[0].getsockname()[1]

    def command(self, *options):
        if self.protocol == "telnet":
            return ["telnet", HOST, str(self.port)]
        return ssh_command(self.port, "-i", str(self.folder / "key"), *options)

    async def result(self):
        async with asyncio.timeout(PATIENCE):
            return await self.results.get()

    @contextlib.asynccontextmanager
    async def raw(self, greeting=FULL_ANSWER):
        reader, writer = await asyncio.open_connection(HOST, self.port)
        writer.write(greeting)
        try:
            await reader.readuntil(b"> ")
            yield reader, writer
        finally:
            writer.transport.abort()

    @contextlib.asynccontextmanager
    async def stuck_client(self):
        """It presses Enter at the first prompt, and reads no more."""
        if self.protocol == "telnet":
            async with self.raw() as (_, writer):
                writer.transport.pause_reading()
                writer.write(b"\r")
                yield
        else:
            async with self.ssh_client() as connection:
                (await connection.create_process(term_type="xterm")).stdin.write("\r")
                yield

    def ssh_client(self, **options):
        options = {"client_keys": [self.key], "agent_path": None, "config": None, **options}
        return asyncssh.connect(HOST, self.port, username="al", known_hosts=None, **options)


def ssh_command(port, *options):
    settings = (
        "StrictHostKeyChecking=no UserKnownHostsFile=/dev/null LogLevel=ERROR IdentityAgent=none"
    )
    flags = [f"-o{setting}" for setting in settings.split()]
    return ["ssh", "-F", "/dev/null", *flags, "-p", str(port), *options, f"al@{HOST}"]
