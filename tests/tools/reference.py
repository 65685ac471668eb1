"""Write docs/reference.md from the public docstrings: `python -m tests.tools.reference`.

The names come from each public module's `__all__`, so a new one needs no entry here. Everything is
read from the source, because the docstring under a constant or a field does not exist at run time.
"""

import ast
import functools
import itertools
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "aiogetstr"
TARGET = ROOT / "docs" / "reference.md"
COMMAND = "python -m tests.tools.reference"
SIXTEEN = "The sixteen calls"
# What a reader needs first comes first. Any other name follows these, in alphabetical order.
FIRST = ["ainput", "agetpass", "lines", SIXTEEN, "Result", "Reason", "Editor", "History"]
FIRST += ["open_terminal", "Terminal", "read_key", "Key", "wget_wch", "flushinp", "refresh"]
FIRST += ["doupdate"]
# Programs get these from a function, and do not call the class.
NOT_CONSTRUCTED = {"Result", "Terminal", "testing.User"}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
LINE_LENGTH = 100

HEAD = f"""# Reference

This page has every public name, in the words that `help()` and a code editor show.
`{COMMAND}` writes it from the docstrings, so make any change there."""


# Finding things in the source


@functools.cache
def tree(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def assigned_name(node):
    """Return the variable or the attribute that a statement assigns to, or None."""
    match node:
        case ast.Assign(targets=[target]) | ast.AnnAssign(target=target):
            return getattr(target, "id", getattr(target, "attr", None))
    return None


def documented_variables(body):
    """Return the text under each assignment that has a docstring, by the assigned name."""
    found = {}
    for node, below in itertools.pairwise(body):
        text = ast.get_docstring(ast.Module([below], []))
        if assigned_name(node) and text:
            found[assigned_name(node)] = (node, text)
    return found


def exported_names(path):
    [names] = [node.value for node in tree(path).body if assigned_name(node) == "__all__"]
    return ast.literal_eval(names)


def definition(path, name):
    """Return the node and the docstring of a module's name, following imports to its source."""
    body = tree(path).body
    for node in reversed(body):  # the last definition is the one after any overloads
        if getattr(node, "name", None) == name:
            return node, ast.get_docstring(node)
    if name in documented_variables(body):
        return documented_variables(body)[name]
    for node in ast.walk(tree(path)):
        if isinstance(node, ast.ImportFrom) and node.level and node.module:
            source = path.parents[node.level - 1].joinpath(*node.module.split("."))
            for alias in node.names:
                if (alias.asname or alias.name) == name:
                    return definition(source.with_suffix(".py"), alias.name)
    raise LookupError(f"{name} needs a docstring under its assignment in {path}")


def decorators(node):
    return {ast.unparse(each).rpartition(".")[2] for each in node.decorator_list}


def constructor(node):
    return next((each for each in node.body if getattr(each, "name", "") == "__init__"), None)


def members(node):
    """Return the node and the docstring of a class's public fields, properties and methods."""
    found = documented_variables(node.body)
    if constructor(node):
        found |= documented_variables(constructor(node).body)
    for each in node.body:
        if isinstance(each, FUNCTIONS) and not decorators(each) & {"setter", "overload"}:
            found[each.name] = (each, ast.get_docstring(each))
    return {name: member for name, member in found.items() if not name.startswith("_")}


# Signatures


@functools.cache
def private_aliases():
    """Return the value of each type alias that is not exported, by its name."""
    exported = exported_names(PACKAGE / "__init__.py")
    found = {}
    for path in PACKAGE.rglob("*.py"):
        for node in tree(path).body:
            name = assigned_name(node) or ""
            if re.fullmatch("([A-Z][a-z]+)+", name) and name not in exported:
                found[name] = node.value
    return found


def source_of(expression):
    """Return an annotation or a value as it would be written, with no quotes around a type.

    A private alias is spelled out, since a reader cannot look it up.
    """
    text = ast.unparse(expression).replace("'", '"')
    text = re.sub(r'"([A-Z][a-z]+)"(?=[],])', r"\1", text)
    for name in set(re.findall(r"\w+", text)) & private_aliases().keys():
        text = re.sub(rf"\b{name}\b", source_of(private_aliases()[name]), text)
    return text


def parameter(argument, default=None, stars=""):
    text = f"{stars}{argument.arg}: {source_of(argument.annotation)}"
    if default is None:
        return text
    if isinstance(default, ast.Name):  # a private constant, whose meaning the docstring gives
        return f"{text.replace(' | Default', '')} = ..."
    return f"{text} = {source_of(default)}"


def parameters(function):
    arguments = function.args
    positional = [each for each in arguments.posonlyargs + arguments.args if each.annotation]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    found = list(map(parameter, positional, defaults))
    if arguments.vararg:
        found.append(parameter(arguments.vararg, stars="*"))
    elif arguments.kwonlyargs:
        found.append("*")
    found += map(parameter, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        found.append(parameter(arguments.kwarg, stars="**"))
    return found


def call(start, function, end=""):
    """Return a signature on one line if it fits, and otherwise with one parameter a line."""
    one_line = f"{start}({', '.join(parameters(function))}){end}"
    if len(one_line) <= LINE_LENGTH:
        return one_line
    rows = "".join(f"    {each},\n" for each in parameters(function))
    return f"{start}(\n{rows}){end}"


def function_signature(name, node):
    returns = source_of(node.returns)
    if decorators(node) & {"property", "cached_property"}:
        return f"{name}: {returns}"
    if "asynccontextmanager" in decorators(node):
        target = returns.removeprefix("AsyncIterator[").removesuffix("]")
        return call(f"async with {name}", node, "" if target == "None" else f" as {target}")
    is_awaited = isinstance(node, ast.AsyncFunctionDef) and not returns.startswith("AsyncIterator")
    start = f"await {name}" if is_awaited else name
    is_private_type = returns.startswith("_")
    return call(start, node, "" if is_private_type else f" -> {returns}")


def signature(name, node):
    """Return how a name is called, or its type. Return "" if there is nothing to show."""
    if isinstance(node, FUNCTIONS):
        return function_signature(name, node)
    if isinstance(node, ast.ClassDef):
        if name in NOT_CONSTRUCTED or not constructor(node):
            return ""
        return call(name, constructor(node))
    if re.fullmatch("([A-Z][a-z]+)+", name):  # a type alias
        return f"{name} = {source_of(node.value).replace('CursesWindow', 'curses.window')}"
    if isinstance(node, ast.AnnAssign) and source_of(node.annotation) != "Final":
        return f"{name}: {source_of(node.annotation)}"
    return ""


# The page


def anchor(heading):
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def entry(level, name, node, text):
    """Yield the paragraphs for one name, and for its members if it is a class."""
    if not text:
        raise LookupError(f"{name} needs a docstring")
    yield f"{'#' * level} `{name}`"
    if signature(name, node):
        yield f"```text\n{signature(name, node)}\n```"
    yield text
    # The keys of Options are listed once, with the sixteen calls.
    if isinstance(node, ast.ClassDef) and name != "Options":
        for inner, member in members(node).items():
            yield from entry(level + 1, f"{name}.{inner}", *member)


def the_sixteen_calls():
    """Return each call's node by its name."""
    body = tree(PACKAGE / "_api" / "getstr.py").body
    return {node.name: node for node in body if isinstance(node, ast.AsyncFunctionDef)}


def sixteen_section():
    """Yield the paragraphs for all sixteen calls, with the text that they share given once."""
    rows = ["| narrow call | wide call | what it does |", "|---|---|---|"]
    for name, node in the_sixteen_calls().items():
        if not name.endswith("_wstr"):
            listed = ", ".join(argument.arg for argument in node.args.args)
            wide = name.removesuffix("str") + "_wstr"
            summary = ast.get_docstring(node).splitlines()[0]
            rows.append(f"| `{name}({listed})` | `{wide}({listed})` | {summary} |")
    yield f"## {SIXTEEN}"
    yield "\n".join(rows)
    yield "Each is a coroutine function. This is the text of `wgetnstr`, which stands for them all."
    yield ast.get_docstring(the_sixteen_calls()["wgetnstr"])


def module_section(module, path):
    yield f"## `{module}`"
    yield ast.get_docstring(tree(path))
    for name in exported_names(path):
        yield from entry(3, f"{module}.{name}", *definition(path, name))


def current_page():
    """Return the text of the reference, written afresh."""
    top = PACKAGE / "__init__.py"
    modules = {path.stem: path for path in PACKAGE.glob("[!_]*.py")}
    modules |= {path.parent.name: path for path in PACKAGE.glob("[!_]*/__init__.py")}
    elsewhere = {*FIRST, *the_sixteen_calls(), *modules}
    others = sorted(set(exported_names(top)) - elsewhere, key=str.lower)

    sections = []
    for name in FIRST + others:
        if name == SIXTEEN:
            sections.append(list(sixteen_section()))
        else:
            sections.append(list(entry(2, name, *definition(top, name))))
    sections += [list(module_section(*module)) for module in sorted(modules.items())]

    titles = [section[0].removeprefix("## ") for section in sections]
    contents = ",\n".join(f"[{title}](#{anchor(title)})" for title in titles)
    return "\n\n".join([HEAD, f"{contents}.", *itertools.chain(*sections)]) + "\n"


if __name__ == "__main__":
    TARGET.write_text(current_page(), encoding="utf-8")
