"""The fixtures that all tests share, and the options `--quick` and `--share`."""

import asyncio
import contextlib
import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.support import collection, shares
from tests.support.emulators import Tmux
from tests.support.harness import Child, OverSocket, Remote, program
from tests.support.quick import QuickRun

settings.register_profile(
    "usual",
    max_examples=300,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("short", settings.get_profile("usual"), max_examples=60)
settings.register_profile("quick", settings.get_profile("usual"), max_examples=20)
settings.register_profile(
    "long", settings.get_profile("usual"), max_examples=10_000, derandomize=False
)


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="run only the fast tests that need no outside program, on asyncio's own loop",
    )
    parser.addoption(
        "--share",
        type=int,
        choices=(1, 2),
        help="run one Python's share of the cases, as tests/support/shares.py explains",
    )


def pytest_configure(config):
    profile = "usual"
    if config.getoption("quick"):
        profile = "quick"
        config.pluginmanager.register(QuickRun())
    settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", profile))


def pytest_ignore_collect(collection_path):
    return None if collection.applies_here(collection_path) else True


@pytest.hookimpl(tryfirst=True)  # before -k, which would change whose turn a case is
def pytest_collection_modifyitems(config, items):
    items[:] = filter(collection.can_run_here, items)
    if share := config.getoption("share"):
        items[:] = shares.select(items, share)


def pytest_collection_finish():
    # Many tests collect garbage, and each would walk through everything that was imported.
    gc.freeze()


def pytest_asyncio_loop_factories(config, item):
    if config.getoption("quick"):
        return {"asyncio": asyncio.SelectorEventLoop}
    if sys.platform == "win32" and not item.path.is_relative_to(collection.TESTS / "devices"):
        return {"proactor": asyncio.ProactorEventLoop}  # the core does no I/O
    return collection.LOOPS


@pytest.fixture(params=["window", "terminal"])
def device(request):
    return request.param


@pytest.fixture
async def spawn():
    """Start a command on a new pty."""
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(Child(*args, **options))


@pytest.fixture
async def run(spawn):
    """Run the body of `async def main(win)` in a child, on this test's kind of loop."""

    async def run(body, device="terminal", setup="", platform=None, **options):
        child = spawn(program(body, device, setup, platform), **options)
        assert await child.report() == "ready"
        return child

    return run


@pytest.fixture
async def connect():
    """A Terminal on a real socket, with an emulated screen at the other end."""
    remotes = []

    async def connect(rows=24, cols=80, **options):
        remotes.append(await OverSocket(rows, cols).open(**options))
        return remotes[-1]

    yield connect
    for remote in remotes:
        await remote.close()


@pytest.fixture
async def stream(connect):
    return await connect()


@pytest.fixture
async def remote():
    """A Terminal in memory."""
    remote = await Remote().open()
    yield remote
    await remote.close()


@pytest.fixture
async def tmux():
    with Tmux() as session:
        yield session
