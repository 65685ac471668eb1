import gc
import logging

import pytest

from tests.support.harness import turns
from tests.support.servers import Served


@pytest.fixture
async def serve(tmp_path, caplog):
    started = []

    async def serve(protocol, **options):
        started.append(Served(tmp_path))
        await started[-1].start(protocol, **options)
        return started[-1]

    yield serve
    for served in started:
        served.server.close()
        await served.server.wait_closed()
    gc.collect()
    await turns()
    errors = [r for r in caplog.get_records("call") + caplog.records if r.levelno >= logging.ERROR]
    assert [record.getMessage() for record in errors if "handler for" not in record.msg] == []


@pytest.fixture(params=["telnet", "ssh"])
async def served(request, serve):
    return await serve(request.param)
