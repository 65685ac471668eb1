"""What a `Link` must do, on every kind of link."""

import asyncio
import contextlib
import random
import types

import asyncssh
import pytest
import telnetlib3

import aiogetstr
from aiogetstr.testing._memory import InMemory
from tests.support.cancel_scenes import TERMINAL_WAITS, WAITS, cancel_everywhere
from tests.support.harness import HOST, PATIENCE, Watched, eventually, turns
from tests.support.servers import FULL_ANSWER, Served


class Peer(Watched):
    """The far end of a link. `connect` gives it `term`, `type(data)` and `leave()`."""

    def __init__(self):
        super().__init__(24, 80)
        self.arrived = 0
        self.on_arrival = lambda: None

    def count_arrivals(self, owner, method):
        """Follow the bytes that reach the link's reader, by the method that brings them."""
        bring = getattr(owner, method)

        def counted(data, *more):
            bring(data, *more)
            self.arrived += len(data)
            self.on_arrival()
            self.changed.set()

        setattr(owner, method, counted)

    async def deliver(self, data):
        """Type, and wait until the link's reader has it."""
        wanted = self.arrived + len(data)
        self.type(data)
        await self.until(lambda: self.arrived >= wanted)

    async def listen(self, reader):
        with contextlib.suppress(ConnectionError, asyncssh.Error):
            while data := await reader.read(65536):
                self.show(data)


async def connect(kind, peer, stack, folder):
    if kind == "memory":
        subject = InMemory(peer)
        peer.term, peer.type, peer.leave = subject.term, subject.type, subject.hang_up
        return
    served, terms, is_over = Served(folder), asyncio.Queue(), asyncio.Event()

    async def handle(term):
        terms.put_nowait(term)
        await is_over.wait()

    async def on_streams(reader, writer):
        await handle(aiogetstr.Terminal.from_streams(reader, writer))

    async def on_telnet(reader, writer):
        await handle(await aiogetstr.telnet.attach(reader, writer))

    async def on_ssh(process):
        await handle(await aiogetstr.ssh.attach(process))

    if kind == "streams":
        server = await asyncio.start_server(on_streams, HOST, 0)
    elif kind == "attached telnet":
        server = await telnetlib3.create_server(HOST, 0, shell=on_telnet, connect_maxwait=0.05)
    elif kind == "attached ssh":
        options = {"encoding": None, "line_editor": False, **served.ssh_options}
        server = await asyncssh.listen(HOST, 0, process_factory=on_ssh, **options)
    else:
        served.handler = handle
        await served.start(kind)
        server = served.server
    stack.callback(server.close)
    stack.callback(is_over.set)
    served.port = server.sockets[0].getsockname()[1]
    if "ssh" in kind:
        client = await stack.enter_async_context(served.ssh_client())
        process = await client.create_process(term_type="xterm", encoding=None)
        reader, peer.type, peer.leave = process.stdout, process.stdin.write, client.close
    else:
        reader, writer = await asyncio.open_connection(HOST, served.port)
        writer.write(FULL_ANSWER if "telnet" in kind else b"")
        peer.type, peer.leave = writer.write, writer.close
        stack.callback(writer.transport.abort)
    peer.listening = asyncio.create_task(peer.listen(reader))
    stack.callback(peer.listening.cancel)
    peer.term = await asyncio.wait_for(terms.get(), PATIENCE)


@pytest.fixture(params=["memory", "streams", "telnet", "attached telnet", "ssh", "attached ssh"])
async def peer(request, tmp_path):
    peer = Peer()
    async with contextlib.AsyncExitStack() as stack:
        await connect(request.param, peer, stack, tmp_path)
        stack.callback(peer.term.close)
        reader = peer.term._port.link._reader
        if request.param == "attached ssh":
            peer.count_arrivals(reader._session, "data_received")
        else:
            peer.count_arrivals(reader, "feed" if request.param == "memory" else "feed_data")
        yield peer
    await turns()


@pytest.fixture
def link(peer):
    """The link, with a count of how often it has woken its queue."""
    link = peer.term._port.link
    link.wakes = 0

    def wake():
        link.wakes += 1
        peer.changed.set()

    link.queue.wake = wake
    return link


async def test_a_watch_brings_one_chunk_in_a_later_turn_and_nothing_comes_unasked(peer, link):
    await peer.deliver(b"ab")
    await turns()
    link.watch()
    assert (link.queue.unparsed(), link.wakes) == (0, 0)
    await peer.until(lambda: link.wakes)
    await peer.deliver(b"c")
    await turns()
    assert (link.queue.give_up_rest(), link.wakes) == ("ab", 1)


async def test_a_pull_that_finds_nothing_leaves_the_watch_in_force(peer, link):
    link.watch()
    await turns()
    assert link.pull() == 0
    peer.type(b"a")
    await peer.until(lambda: link.wakes)
    assert link.queue.give_up_rest() == "a"


async def test_a_pull_gets_what_has_only_just_arrived_and_the_watcher_hears(peer, link):
    pulled = []
    peer.on_arrival = lambda: pulled.append(link.pull())
    link.watch()
    await turns()
    peer.type(b"a")
    await peer.until(lambda: link.wakes)
    assert (pulled, link.queue.give_up_rest()) == ([1], "a")


async def test_any_run_of_calls_brings_every_byte_once_and_no_watch_is_lost(peer, link):
    rng = random.Random(0)
    typed, wakes_at_watch = "", None
    for step in range(400):
        action = rng.choice(["watch", "unwatch", "pull", "type", "deliver", "turn"])
        if action == "watch":
            link.watch()
            wakes_at_watch = link.wakes
        elif action == "unwatch":
            link.unwatch()
            wakes_at_watch = None
        elif action == "pull":
            before = link.queue.unparsed()
            assert link.pull() == link.queue.unparsed() - before
        elif action == "turn":
            await turns(1)
        else:
            typed += f"{step} "
            peer.type(f"{step} ".encode())
        if action == "deliver":
            await peer.until(lambda typed=typed: peer.arrived == len(typed))
            if wakes_at_watch is not None:
                await peer.until(lambda count=wakes_at_watch: link.wakes > count)
    await peer.until(lambda: peer.arrived == len(typed))
    link.queue.catch_up(link.pull)
    assert link.queue.give_up_rest() == typed


async def test_output_arrives_whole_and_in_order(peer, link):
    peer._emulate = False
    pieces = [b"<", b"x" * 700_000, b"-", b"y" * 3_000, b">"]
    for piece in pieces:
        link.send(piece)
    await link.drain()
    await peer.sent(b">")
    assert peer.output.endswith(b"".join(pieces))


async def test_what_a_peer_sent_before_it_left_comes_before_the_end(peer, link):
    await peer.deliver(b"bye")
    peer.leave()
    queue = link.queue
    await eventually(lambda: link.watch() or (queue.has_ended and queue.has_hung_up))
    assert queue.give_up_rest() == "bye"
    link.send(b"for nobody")


async def test_close_sends_what_waits_and_ends_the_input(peer, link):
    link.watch()
    link.send(b"last")
    link.close()
    link.send(b" and more")
    await peer.until(lambda: link.wakes and b"last" in peer.output)
    assert (link.queue.has_ended, link.queue.has_hung_up, link.pull()) == (True, True, 0)
    with pytest.raises(ConnectionError):
        await link.drain()
    assert b"more" not in peer.output


async def test_a_cancel_at_any_await_leaves_the_pending_read_as_it_was(peer):
    device = types.SimpleNamespace(
        win=peer.term, type=lambda keys: peer.type(keys.encode()), shows=peer.mentions
    )
    peer.term._port.link.room = 1  # so that `drain` has something to wait for
    assert await cancel_everywhere(device, seed=0) == sorted(WAITS + TERMINAL_WAITS)


async def test_keys_show_while_a_borrower_waits_for_quiet(peer):
    async def borrow():
        async with aiogetstr.borrow(peer.term, quiet=PATIENCE * 2):
            pass

    read = asyncio.create_task(aiogetstr.wget_wstr(peer.term, prompt="> "))
    peer.type(b"a")
    await peer.mentions("> a")
    borrower = asyncio.create_task(borrow())
    await turns()
    peer.type(b"bc")
    await peer.mentions("> abc")
    borrower.cancel()
    peer.type(b"d\r")
    assert (await read).text == "abcd"
