"""Pickles outlast the private files. Each release made the one that has its name in `pickles/`."""

import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest

from aiogetstr import Candidate, History, Interrupted, Key, Reason, Result, dialects, testing
from tests.support.harness import ROOT, environment
from tests.tools.public import public

PICKLES = Path(__file__).parent / "pickles"
RELEASES = ["61a1427", "3122042", "58cc2f6"]
REASONS = ["NEWLINE", "TIMEOUT", "EOF", "RESIZE", "INTERRUPT", "NO_WINDOW", "OUTSIDE_WINDOW"]


def values_from(release):
    return pickle.loads((PICKLES / f"{release}.pickle").read_bytes())


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """The pickled histories have the relative path "history.txt"."""
    monkeypatch.chdir(tmp_path)


def test_every_public_class_names_a_public_module():
    classes = {name: each for name, each in public("testing").items() if isinstance(each, type)}
    assert "aiogetstr.Key" in classes
    assert [name for name, each in classes.items() if "._" in each.__module__] == []


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_new_pickle_names_no_private_module(protocol):
    values = [Key("a", "a"), Candidate("a", "b"), Result(Reason.EOF, "a"), dialects.SVR4]
    assert pickle.loads(pickle.dumps(values, protocol)) == values
    data = pickle.dumps([*values, Interrupted(), History(), History("history.txt")], protocol)
    names = [str(argument) for _, argument, _ in pickletools.genops(data)]
    assert [name for name in names if "aiogetstr._" in name] == []


@pytest.mark.parametrize("release", RELEASES)
def test_results_and_dialects(release):
    values = values_from(release)
    assert [reason.name for reason in values["reasons"]][:7] == REASONS
    assert repr(values["result"]) == "Result(ERR, <hidden>, reason=TIMEOUT, dropped=2)"
    assert values["result"].text == "secret"
    assert values["dialect"] == dialects.SVR4


@pytest.mark.parametrize("release", RELEASES[1:])
def test_keys_and_interrupted(release):
    values = values_from(release)
    assert (type(values["key"]), values["key"]) == (Key, ("Click", "", (1, 2)))
    assert (type(values["interrupted"]), values["interrupted"].args) == (Interrupted, ("stop",))


def test_candidates_and_styles():
    values = values_from("58cc2f6")
    assert (type(values["candidate"]), values["candidate"]) == (Candidate, ("/quit", "leave"))
    assert values["style"] == testing.Style(bold=True)


@pytest.mark.parametrize("release", RELEASES)
def test_a_history_goes_on_with_its_limit_and_its_file(release):
    values = values_from(release)
    for name, entries in ("history", ["three", "new"]), ("history with a file", ["one", "new"]):
        values[name].append("new")
        assert list(values[name]) == entries
    again = pickle.loads(pickle.dumps(values["history with a file"]))
    again.append("newer")
    assert list(again) == ["one", "new", "newer"]
    assert list(History("history.txt")) == ["new", "newer"]


@pytest.mark.outside
@pytest.mark.parametrize("release", RELEASES)
def test_the_pickle_may_be_the_first_to_import_the_package(release):
    script = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    data = (PICKLES / f"{release}.pickle").read_bytes()
    env = environment(PYTHONPATH=str(ROOT))
    subprocess.run([sys.executable, "-c", script], input=data, env=env, check=True)
