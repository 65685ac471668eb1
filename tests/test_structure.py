"""The layers, the public names, and the installed package."""

import ast
import importlib.util
import shutil
import subprocess
import sys

import pytest

import aiogetstr

from .harness import ROOT, environment

LAYERS = {"_core": 0, "dialects": 0, "_reading": 1, "_devices": 2, "telnet": 2, "ssh": 2}
FRONT = 3
PURE = {"bisect", "codecs", "collections", "dataclasses", "enum", "functools", "itertools", "re"}
PURE |= {"sys", "typing", "unicodedata", "wcwidth"}
SOURCES = sorted((ROOT / "aiogetstr").rglob("*.py"))


def imports(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def layer(path):
    return LAYERS.get(path.relative_to(ROOT / "aiogetstr").parts[0].removesuffix(".py"), FRONT)


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_point_one_way_and_the_core_does_no_io(path):
    for name in imports(path):
        top, _, rest = name.partition(".")
        if top == "aiogetstr":
            assert LAYERS.get(rest.partition(".")[0], FRONT) <= layer(path), name
        elif layer(path) == 0:
            assert top in PURE, name
        elif layer(path) == 1:
            assert top not in ("curses", "termios", "signal", "select"), name
    if layer(path) == 0:
        nodes = list(ast.walk(ast.parse(path.read_text())))
        names = {getattr(node, "id", getattr(node, "attr", None)) for node in nodes}
        assert not names & {"open", "print", "input", "stdin", "stdout", "stderr"}


def test_every_public_name_is_documented():
    docs = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    names = list(aiogetstr.__all__)
    for public in (aiogetstr.Terminal, aiogetstr.Editor, aiogetstr.Reason):
        names += [name for name in vars(public) if not name.startswith("_")]
    names += aiogetstr._core.editor.COMMAND_NAMES
    assert [name for name in names if f"`{name}" not in docs and f".{name}" not in docs] == []


def python(script, missing=()):
    blocker = f"import sys; sys.modules.update(dict.fromkeys({list(missing)}))\n"
    return subprocess.run([sys.executable, "-c", blocker + script], capture_output=True, text=True)


def test_import_leaves_the_heavy_modules_alone():
    heavy = {"wcwidth", "curses", "ctypes", "telnetlib3", "asyncssh"}
    assert python(f"import aiogetstr; print({heavy} & set(sys.modules))").stdout == "set()\n"


@pytest.mark.parametrize("loop", ["asyncio", "uvloop"])
def test_streams_need_neither_curses_nor_termios(loop):
    script = f"""
import asyncio, socket, {loop}, aiogetstr
async def main():
    near, far = socket.socketpair()
    term = aiogetstr.Terminal.from_streams(*await asyncio.open_connection(sock=near))
    far.send("é\\x01a\\r".encode())
    print(*await aiogetstr.wgetnstr(term, 9, editor=aiogetstr.Editor()))
{loop}.run(main())
"""
    done = python(script, ["curses", "_curses", "termios", "fcntl", "tty"])
    assert done.stdout == "0 aé\n", done.stderr


@pytest.mark.parametrize(("extra", "library"), [("telnet", "telnetlib3"), ("ssh", "asyncssh")])
def test_a_missing_extra_says_what_to_install(extra, library):
    done = python(f"import aiogetstr; aiogetstr.{extra}.start_server", [library])
    assert f"aiogetstr[{extra}]" in done.stderr.splitlines()[-1]


async def test_installed_from_a_git_url_it_reads_a_line(spawn, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / "installed"
    if not folder.exists():  # once for both loops
        repository = folder / "repository"
        shutil.copytree(ROOT / "aiogetstr", repository / "aiogetstr")
        for name in ("pyproject.toml", "README.md", ".gitignore"):
            shutil.copy(ROOT / name, repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        pip = [sys.executable, "-m", "pip", "-q"]
        for command in (
            [*git, "init", "-q"],
            [*git, "add", "."],
            [*git, "commit", "-qm", "test", "--no-gpg-sign"],
            [*pip, "wheel", "-w", folder / "wheels", f"git+{repository.as_uri()}"],
            [
                *pip,
                "install",
                "--no-index",
                "-f",
                folder / "wheels",
                "-t",
                folder / "site",
                "aiogetstr",
            ],
        ):
            subprocess.run(command, check=True, env=environment(PYTHONPATH=""))
    assert (folder / "site/aiogetstr/py.typed").exists()
    script = "import asyncio, aiogetstr; print(asyncio.run(aiogetstr.getstr(prompt='>')))"
    env = {"PYTHONPATH": str(folder / "site")}
    child = spawn([sys.executable, "-S", "-c", script], env=env, cwd=folder)
    await child.shows(">")
    child.type("日本\x7f\r")
    await child.mentions("Result(OK, '日',")


def test_a_result_unpacks_with_precise_types(tmp_path):
    (tmp_path / "use.py").write_text(
        "import aiogetstr\nfrom typing import assert_type\n"
        "async def use() -> None:\n"
        "    status, text = await aiogetstr.getstr(dialect=aiogetstr.dialects.SVR4)\n"
        "    assert_type(status, int)\n"
        "    assert_type(text, str)\n"
    )
    command = ["mypy", "--strict", "--cache-dir", tmp_path, tmp_path / "use.py"]
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
