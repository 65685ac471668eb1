"""A Python console into a running asyncio service: on this terminal, or over SSH on loopback."""

import argparse
import ast
import asyncio
import codeop
import contextlib
import hmac
import inspect
import re
import rlcompleter
import secrets
import sys
import traceback
import types
from collections.abc import Callable

import aiogetstr

colour: Callable[[str], str] | None
try:
    import pygments.formatters
    import pygments.lexers
except ImportError:
    colour = None
else:
    lexer = pygments.lexers.PythonLexer(stripnl=False)
    formatter = pygments.formatters.TerminalFormatter()

    def colour(source: str) -> str:
        return pygments.highlight(source, lexer, formatter)


FLAGS = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
service = types.SimpleNamespace(ticks=0)  # what there is to look at


async def run_service() -> None:
    while True:
        await asyncio.sleep(1)
        service.ticks += 1


class Console:
    """One client's names and history."""

    def __init__(self, term: aiogetstr.Terminal) -> None:
        self.term = term
        # The built-in `exit` would close the service's own stdin.
        self.names = {"service": service, "asyncio": asyncio, "exit": sys.exit, "quit": sys.exit}
        self.compile = codeop.CommandCompiler()
        self.compile.compiler.flags |= FLAGS

    def complete(self, word: str) -> list[str]:
        """Complete the dotted name that ends the word. With no name, Tab indents."""
        name = re.split(r"[^\w.]", word)[-1]
        before = word.removesuffix(name)
        if not name:
            return [word + "    "]
        completer = rlcompleter.Completer(self.names)
        matches = completer.attr_matches(name) if "." in name else completer.global_matches(name)
        return [before + match for match in matches]

    def is_complete(self, source: str) -> bool:
        """A block ends with a blank line. What is wrong is complete, and fails when it is run."""
        *earlier, last = source.split("\n")
        if earlier and last[:1].isspace() and last.strip():
            return False
        try:
            return (
                self.compile(source.rstrip(" \t"), "<console>", "exec" if earlier else "single")
                is not None
            )
        except (SyntaxError, ValueError, OverflowError):
            return True

    async def run(self, source: str) -> int:
        """Returns an exit status."""
        try:
            async with self.term.interruptible():
                for statement in ast.parse(source, "<console>").body:
                    code = compile(ast.Interactive([statement]), "<console>", "single", FLAGS)
                    outcome = eval(code, self.names)
                    if code.co_flags & inspect.CO_COROUTINE:
                        await outcome
        except aiogetstr.Interrupted:
            print("interrupted")
            return 130
        except (Exception, KeyboardInterrupt, asyncio.CancelledError) as error:
            task = asyncio.current_task()
            if task and task.cancelling():  # the server is closing
                raise
            frames = None
            if error.__traceback__ and not isinstance(error, SyntaxError):
                frames = error.__traceback__.tb_next  # the first frame is the console's own
            traceback.print_exception(type(error), error, frames)
            return 1
        return 0


async def interact(term: aiogetstr.Terminal) -> None:
    console, history = Console(term), aiogetstr.History()
    editor = aiogetstr.Editor(
        history=history,
        suggester=history.suggest,
        completer=console.complete,
        menu="tab",
        is_complete=console.is_complete,
        continuation="... ",
        highlighter=colour,
        keys={"C-c": aiogetstr.Editor.abort},
    )
    editor.prompt, source = ">>> ", ""
    with term.redirect(), contextlib.suppress(SystemExit):
        async for text in aiogetstr.lines(term, 100_000, editor=editor):
            source += text + "\n"  # a pipe or a dumb terminal gives a block a line at a time
            if console.is_complete(source[:-1]):
                await console.run(source)
                source = ""
            editor.prompt = "... " if source else ">>> "


async def run_command(term: aiogetstr.Terminal, command: str) -> int:
    with term.redirect():
        try:
            return await Console(term).run(command)
        except SystemExit as leaving:
            return leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)


async def serve_ssh(arguments: argparse.Namespace) -> None:
    try:
        import asyncssh
    except ImportError:
        raise SystemExit("--ssh needs an extra: pip install 'aiogetstr[ssh]'") from None

    password = None if arguments.authorized_keys else secrets.token_urlsafe(12)

    class Door(asyncssh.SSHServer):
        def password_auth_supported(self) -> bool:
            return password is not None

        def validate_password(self, username: str, given: str) -> bool:
            return password is not None and hmac.compare_digest(given.encode(), password.encode())

    async with await aiogetstr.ssh.start_server(
        interact,
        port=arguments.ssh,
        on_command=run_command,
        max_connections=20,
        server_factory=Door,
        server_host_keys=[arguments.host_key or asyncssh.generate_private_key("ssh-ed25519")],
        authorized_client_keys=arguments.authorized_keys,
    ) as server:
        print(f"ssh -p {server.get_port()} 127.0.0.1")
        print(f"password: {password}" if password else "use your key", flush=True)
        await server.serve_forever()


async def main(arguments: argparse.Namespace) -> None:
    running = asyncio.create_task(run_service())
    if arguments.ssh is not None:
        await serve_ssh(arguments)
    else:
        async with aiogetstr.open_terminal() as term:
            await interact(term)
    running.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ssh", type=int, metavar="PORT", help="serve there; 0 picks a free port")
    parser.add_argument("--authorized-keys", metavar="FILE", help="default: a new password")
    parser.add_argument("--host-key", metavar="FILE", help="default: a new key for this run")
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(main(parser.parse_args()))
