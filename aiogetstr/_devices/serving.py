"""Running the application's handler for one connection."""

from collections.abc import Awaitable, Callable

from .streams import StreamLink, log
from .terminal import Terminal

Handler = Callable[[Terminal], Awaitable[object]]


async def serve(handler: Handler, term: Terminal) -> bool:
    """False if the handler failed. The caller closes the terminal."""
    link = term._port.link
    assert isinstance(link, StreamLink)
    try:
        await handler(term)
    except Exception as error:
        hung_up = link.is_gone() or link.queue.eof
        if not (hung_up and isinstance(error, ConnectionError | EOFError)):
            log.exception("the handler for %s failed", term.peer)
            return False
    return True


def missing_extra(extra: str, library: str) -> ImportError:
    advice = f"install the {extra!r} extra: pip install 'aiogetstr[{extra}]'"
    return ModuleNotFoundError(f"aiogetstr.{extra} needs {library}; {advice}", name=library)
