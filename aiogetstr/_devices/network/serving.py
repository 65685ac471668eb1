"""Running the application's handler for one connection."""

from collections.abc import Awaitable, Callable

from .streams import StreamLink, log


async def serve(handler: Callable[[], Awaitable[object]], link: StreamLink) -> bool:
    """False if the handler failed. The caller closes the terminal."""
    try:
        await handler()
    except Exception as error:
        hung_up = link.is_gone() or link.queue.has_ended
        if not (hung_up and isinstance(error, ConnectionError | EOFError)):
            log.exception("the handler for %s failed", link.peer)
            return False
    return True


def missing_extra(extra: str, library: str) -> ImportError:
    advice = f"install the {extra!r} extra: pip install 'aiogetstr[{extra}]'"
    return ModuleNotFoundError(f"aiogetstr.{extra} needs {library}; {advice}", name=library)
