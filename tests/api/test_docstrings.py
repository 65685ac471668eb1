"""The public docstrings: that they exist, that their examples run, and that editors show them."""

import inspect
import pydoc
import re
import subprocess
import sys
import textwrap

import jedi
import pytest

import aiogetstr
from tests.support.harness import ROOT, environment
from tests.tools.public import QUIET_LIBRARIES, public

PUBLIC = public("ssh", "telnet", "testing")
SIXTEEN = [name for name in aiogetstr.__all__ if name.endswith("str")]
KEYWORDS = list(aiogetstr.Options.__annotations__)
EDITOR_ATTRIBUTES = [name for name in vars(aiogetstr.Editor) if not name.startswith("_")]
FENCED = re.compile(r"^ *```python\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)
EXAMPLES = {
    f"{name}-{number}": textwrap.dedent(block)
    for name, thing in PUBLIC.items()
    for number, block in enumerate(FENCED.findall(thing.__doc__ or ""), start=1)
}


def tooltip(expression):
    """Return what a code editor shows for this expression, from the source alone."""
    script = jedi.Script(
        f"import aiogetstr\n{expression}",
        project=jedi.Project(ROOT),
        environment=jedi.InterpreterEnvironment(),
    )
    return "\n".join(name.docstring(raw=True) for name in script.help())


def test_everything_public_has_a_docstring():
    assert [name for name, thing in PUBLIC.items() if not thing.__doc__] == []


def test_examples_are_found_in_modules_classes_methods_and_properties():
    owners = ("aiogetstr", "aiogetstr.Editor", "aiogetstr.Editor.keys", "aiogetstr.lines")
    owners += ("aiogetstr.Terminal.redirect", "aiogetstr.testing")
    assert {f"{owner}-1" for owner in owners} <= set(EXAMPLES)


@pytest.mark.outside
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_to_its_end_with_no_terminal(name, tmp_path):
    (tmp_path / "example.py").write_text(EXAMPLES[name], encoding="utf-8")
    done = subprocess.run(
        [sys.executable, *QUIET_LIBRARIES, "example.py"],
        cwd=tmp_path,
        env=environment(HOME=str(tmp_path), PYTHONPATH=str(ROOT)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        start_new_session=True,
        timeout=60,
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_wgetnstr_explains_every_keyword_and_the_other_calls_point_to_it():
    text = tooltip("aiogetstr.wgetnstr")
    assert [keyword for keyword in KEYWORDS if f"`{keyword}`" not in text] == []
    assert len(SIXTEEN) == 16
    assert all(inspect.iscoroutinefunction(getattr(aiogetstr, name)) for name in SIXTEEN)
    others = [name for name in SIXTEEN if name != "wgetnstr"]
    assert [name for name in others if "`wgetnstr`" not in tooltip(f"aiogetstr.{name}")] == []


def test_help_and_a_tooltip_explain_each_member_of_an_editor():
    def is_explained(name):
        member = getattr(aiogetstr.Editor, name)
        if getattr(member, "fset", None) is None:
            in_an_editor = tooltip(f"aiogetstr.Editor().{name}")
        else:
            # Jedi looks only at a property's setter. Pyright shows what the getter's source says.
            in_an_editor = inspect.getsource(member.fget)
        summary = member.__doc__.splitlines()[0]
        return summary in in_an_editor and summary in in_help

    in_help = pydoc.render_doc(aiogetstr.Editor)
    assert [name for name in EDITOR_ATTRIBUTES if not is_explained(name)] == []


def test_a_tooltip_names_every_argument():
    names = ["Editor", "Terminal.from_streams", "agetpass", "ainput", "lines", "open_terminal"]
    unnamed = []
    for name in [*names, "read_key", "wget_wch"]:
        arguments = inspect.signature(pydoc.locate(f"aiogetstr.{name}")).parameters
        text = tooltip(f"aiogetstr.{name}")
        unnamed += [(name, argument) for argument in arguments if f"`{argument}`" not in text]
    assert unnamed == []
