"""The extras ask only for what can be installed."""

import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support.harness import ROOT


@pytest.mark.parametrize(
    ("platform", "machine", "python", "has_a_wheel"),
    [
        ("win32", "AMD64", "3.11", True),
        ("win32", "x86", "3.14", True),
        ("win32", "AMD64", "3.15", False),
        ("win32", "ARM64", "3.13", False),
        ("linux", "x86_64", "3.11", False),
    ],
)
def test_windows_curses_is_asked_for_where_it_has_a_wheel(platform, machine, python, has_a_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (requirement,) = map(Requirement, project["optional-dependencies"]["curses"])
    where = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    assert requirement.marker.evaluate(where) == has_a_wheel
