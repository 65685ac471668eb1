"""The layers, the public names, and the installed package."""

import ast
import collections
import functools
import graphlib
import importlib.util
import re
import shutil
import subprocess
import sys

import pytest

from aiogetstr._core.editing.commands.table import COMMANDS
from aiogetstr._core.editing.keymap.bindings import CURSES
from aiogetstr._core.editing.lookup import EMACS
from aiogetstr._core.editing.vi.table import VI_COMMANDS, VI_KEYMAPS
from aiogetstr._core.keys.names import canonical
from tests.support.harness import ROOT, environment

# What each part may import, beside itself. What is not listed is the front, which may import all.
BASICS = {"_core"}
UNDER_EDITING = {*BASICS, "_core.keys"}
UNDER_COMMANDS = {*UNDER_EDITING, "_core.editing.draft", "_core.editing.keymap"}
EDITING = {"_core.editing", "_core.editing.commands", "_core.editing.vi"}
CORE = {*UNDER_COMMANDS, *EDITING, "_core.display"}
UNDER_FALLBACK = {*CORE, "_reading", "_devices.terminal", "_devices.platform"}
MAY_IMPORT = {
    "_core": set(),
    "_core.keys": BASICS,
    "_core.editing.draft": UNDER_EDITING,
    "_core.editing.keymap": UNDER_EDITING,
    "_core.editing.commands": {*UNDER_COMMANDS, "_core.editing"},
    "_core.editing.vi": {*UNDER_COMMANDS, *EDITING},
    "_core.editing": {*UNDER_COMMANDS, *EDITING},
    "_core.display": BASICS,
    "dialects": BASICS,
    "_history": CORE,
    "_inputrc": CORE,
    "_reading": CORE,
    "_devices.process": {*CORE, "_reading"},
    "_devices.window": {*CORE, "_reading", "_devices.window.pdcurses"},
    "_devices.window.pdcurses": {*CORE, "_reading", "_devices.window", "_devices.win32"},
    "_devices.window.posix": {*CORE, "_reading", "_devices.window", "_devices.process"},
    "_devices.window.entry": {
        "_devices.window",
        "_devices.window.posix",
        "_devices.window.pdcurses",
    },
    "_devices.terminal": {*CORE, "_reading", "_devices.process"},
    "_devices.platform": set(),
    "_devices.fallback": UNDER_FALLBACK,
    "_devices.win32": {*UNDER_FALLBACK, "_devices.fallback"},
    "_devices.network": {*CORE, "_reading", "_devices.terminal"},
}
PURE = {"bisect", "codecs", "collections", "dataclasses", "enum", "functools", "itertools", "re"}
PURE |= {"operator", "sys", "types", "typing", "unicodedata", "wcwidth"}
LOADING = {"importlib.machinery", "importlib.util", "os.environ"}
PACKAGE = ROOT / "aiogetstr"
SOURCES = sorted(PACKAGE.rglob("*.py"))


@functools.cache
def nodes(path):
    """Every node of a source file. The first is the module itself."""
    return list(ast.walk(ast.parse(path.read_text())))


def imports(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def part_of(module):
    found = [part for part in MAY_IMPORT if f"{module}.".startswith(f"{part}.")]
    return max(found, key=len, default="front")


def part(path):
    return part_of(".".join(path.relative_to(PACKAGE).with_suffix("").parts))


def may_import(path, name):
    own = part(path)
    top, _, rest = name.partition(".")
    if top == "aiogetstr":
        return own == "front" or part_of(rest) in {own, *MAY_IMPORT[own]}
    if own in (*CORE, "dialects"):
        return top in PURE or (path.stem == "unicode_tables" and name in LOADING)
    if own in ("_devices.window", "_devices.window.entry"):
        return top not in ("fcntl", "termios", "signal", "select")
    if own in ("_reading", "_devices.network"):
        return top not in ("curses", "termios", "signal", "select")
    return True


def offenders(breaks_the_rule, paths=SOURCES):
    """The file and line of each node that breaks a rule."""
    return [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in paths
        for node in nodes(path)
        if breaks_the_rule(node)
    ]


def test_imports_point_one_way():
    wrong = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in SOURCES
        for name in imports(path)
        if not may_import(path, name)
    ]
    assert wrong == []


def test_the_core_does_no_io():
    def does_io(node):
        name = getattr(node, "id", getattr(node, "attr", None))
        return name in ("open", "print", "input", "stdin", "stdout", "stderr")

    assert offenders(does_io, [path for path in SOURCES if part(path) in CORE]) == []


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_cycle():
    """An import inside a function or under TYPE_CHECKING counts like any other."""
    modules = {module_name(path): path for path in SOURCES}
    graph = graphlib.TopologicalSorter()
    for module, path in modules.items():
        for name in imports(path):
            # What is imported is either a module, or a name in one.
            imported = name if name in modules else name.rpartition(".")[0]
            if imported in modules:
                graph.add(imported, module)
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        pytest.fail(" imports ".join(error.args[1]), pytrace=False)


def type_defined_by(node):
    """The name of the class or type alias that a node defines, or None."""
    match node:
        case ast.ClassDef(name=name):
            return name
        case ast.Assign(value=ast.Call(func=maker)) if name_of(maker) in ("TypeVar", "ParamSpec"):
            return None
        case ast.AnnAssign(target=ast.Name(id=name)) if name_of(node.annotation) == "TypeAlias":
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) if re.match("_*[A-Z].*[a-z]", name):
            return name
    return None


def test_each_class_and_type_alias_has_a_name_of_its_own():
    places = collections.defaultdict(list)
    for path in SOURCES:
        for node in nodes(path):
            if name := type_defined_by(node):
                places[name.lstrip("_")].append(f"{path.relative_to(PACKAGE)}:{node.lineno}")
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_the_top_of_the_package_has_only_public_modules_and_the_layers():
    public = {"__init__.py", "__main__.py", "dialects.py", "ssh.py", "telnet.py", "testing"}
    layers = {"_api", "_core", "_devices", "_history", "_inputrc", "_reading"}
    assert {path.relative_to(PACKAGE).parts[0] for path in SOURCES} - public - layers == set()


async def test_a_read_in_a_window_loads_no_other_device(run):
    child = await run("await getstr(timeout=0); report([*sys.modules])", "window")
    loaded = {part_of(name.removeprefix("aiogetstr.")) for name in await child.report()}
    devices = {name for name in loaded if name.startswith("_devices")}
    needed = {"window", "window.entry", "window.posix", "process", "platform"}
    assert "_devices.window" in devices
    assert devices - {f"_devices.{name}" for name in needed} == set()


def name_of(node):
    return getattr(node, "id", getattr(node, "attr", "")).lstrip("_")


def test_only_the_queue_changes_its_state():
    def reaches_in(node):
        if isinstance(node, ast.Attribute) and name_of(node.value) == "queue":
            return node.attr.startswith("_") or not isinstance(node.ctx, ast.Load)
        return False

    assert offenders(reaches_in) == []


def test_text_leaves_a_draft_only_through_its_secrecy():
    def reads_a_buffer(node):
        reads_text = isinstance(node, ast.Subscript) or getattr(node, "attr", "") == "text"
        return reads_text and name_of(node.value) == "buffer"

    outside = [path for path in SOURCES if not part(path).startswith("_core.editing")]
    outside.remove(PACKAGE / "testing/_emulator.py")  # whose buffer is pyte's screen
    assert offenders(reads_a_buffer, outside) == []


def test_keymaps_name_real_commands_by_real_keys():
    for keymap in CURSES, EMACS, *VI_KEYMAPS.values():
        assert set(keymap.commands.values()) <= {*COMMANDS, *VI_COMMANDS}
        assert {key for key in keymap.commands if canonical(key) != key} <= {"C-h"}
    assert len(EMACS.commands) == sum(len(command.keys) for command in COMMANDS.values())


def test_every_command_is_documented():
    docs = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    names = [*COMMANDS, *VI_COMMANDS]
    assert [name for name in names if f"`{name}" not in docs] == []


def test_the_architecture_page_names_only_paths_that_exist():
    page = (ROOT / "docs/architecture.md").read_text()
    paths = re.findall(r"`((?:_\w+|tests)/[\w/.]*|\w+\.py)`", page)
    missing = [path for path in paths if not ((PACKAGE / path).exists() or (ROOT / path).exists())]
    assert paths
    assert missing == []


def python(script, missing=()):
    blocker = f"import sys; sys.modules.update(dict.fromkeys({list(missing)}))\n"
    return subprocess.run([sys.executable, "-c", blocker + script], capture_output=True, text=True)


@pytest.mark.outside
def test_the_portable_files_of_a_window_import_without_posix():
    done = python("import aiogetstr._devices.window.entry", ["termios", "fcntl", "tty"])
    assert done.returncode == 0, done.stderr


@pytest.mark.outside
def test_import_leaves_the_heavy_modules_alone():
    heavy = {"wcwidth", "curses", "ctypes", "telnetlib3", "asyncssh", "pyte"}
    heavy |= {"aiogetstr._core.editing.session", "aiogetstr._reading.queue"}
    assert python(f"import aiogetstr; print({heavy} & set(sys.modules))").stdout == "set()\n"


async def test_vi_and_the_inputrc_reader_load_only_when_used(run):
    body = "await getstr(timeout=0, editor=Editor(mode='emacs')); report([*sys.modules])"
    modules = await (await run(body)).report()
    assert [name for name in modules if ".vi" in name or "inputrc" in name] == []


@pytest.mark.parametrize("loop", ["asyncio", "uvloop"])
@pytest.mark.outside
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


@pytest.mark.parametrize(
    ("extra", "library"), [("telnet", "telnetlib3"), ("ssh", "asyncssh"), ("testing", "pyte")]
)
@pytest.mark.outside
def test_a_missing_extra_says_what_to_install(extra, library):
    done = python(f"import aiogetstr; aiogetstr.{extra}", [library])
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
