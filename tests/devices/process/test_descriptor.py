"""Output that waits for room in a file descriptor."""

import asyncio
import os
import socket
import warnings

import pytest

from aiogetstr._devices.process.descriptor import FdWriter
from tests.support.harness import PATIENCE

SIZE = 1_000_000  # more than a socket holds


def receive(sock, count):
    """Block until `count` of the child's bytes have come. Return how many of the parent's did."""
    parents = 0
    while count:
        data = sock.recv(65_536)
        count -= data.count(b"c")
        parents += data.count(b"p")
    return parents


@pytest.mark.outside
async def test_what_a_forked_child_writes_does_not_stall_the_parents_output():
    """Parent and child share one epoll, so the child must not touch the parent's loop."""
    near, far = socket.socketpair()
    near.setblocking(False)
    far.settimeout(PATIENCE)
    with near, far:
        writer = FdWriter(near.fileno())
        writer.send(b"p" * SIZE)
        await asyncio.sleep(0)  # uvloop starts to watch in its next turn
        assert writer.is_behind
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if child == 0:
            try:
                writer.discard()
                writer.send(b"c" * SIZE)
            finally:
                os._exit(0)
        received = receive(far, SIZE)
        os.waitpid(child, 0)

        far.setblocking(False)
        async with asyncio.timeout(PATIENCE):
            while received < SIZE:
                received += len(await asyncio.get_running_loop().sock_recv(far, 65_536))
        assert received == SIZE
        assert not writer.is_behind
