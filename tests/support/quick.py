"""The plugin behind `pytest --quick`: the fast tests that need no outside program.

A test is left out if it uses a fixture that starts a process, directly or through another fixture,
or if it is marked `outside` or `slow`. A test that is kept fails if it starts a process or loads a
C library after all, so a new test cannot make the quick run depend on what is installed.

A read in a curses window needs a process of its own. So a test marked `window` may start Python,
and is kept. Its case for a Terminal is left out, since tests in memory cover that.
"""

import sys

import pytest

OUTSIDE_FIXTURES = {"spawn", "tmux"}
MARKS = {"outside", "slow"}
# Python's audit events for starting a process
PROCESS_EVENTS = {"subprocess.Popen", "os.fork", "os.forkpty", "os.posix_spawn", "os.system"}


def is_quick(item):
    marks = {mark.name for mark in item.iter_markers()}
    if marks & MARKS:
        return False
    if "window" in marks and "run" in item.fixturenames:
        return item.callspec.params.get("device", "window") == "window"
    return not OUTSIDE_FIXTURES.intersection(item.fixturenames)


class QuickRun:
    """Selects the tests, and watches each from its setup to its teardown."""

    def __init__(self):
        self._test = None
        self._complaint = None
        sys.addaudithook(self._audit)

    def _audit(self, event, arguments):
        if self._test is None:
            return
        starts_python = event == "subprocess.Popen" and arguments[0] == sys.executable
        if starts_python and self._test.get_closest_marker("window"):
            return
        # A library of None is this process's own symbols.
        loads_a_library = event == "ctypes.dlopen" and arguments[0] is not None
        if event in PROCESS_EVENTS or loads_a_library:
            self._complaint = f"{event} in a quick test: mark the test with pytest.mark.outside"
            pytest.fail(self._complaint)

    def pytest_collection_modifyitems(self, config, items):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        self._test = item
        try:
            return (yield)
        finally:
            self._test = None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self):
        """Fail the test even if the first failure was caught, or was raised in another task."""
        report = yield
        if self._complaint and report.passed:
            report.outcome = "failed"
            report.longrepr = self._complaint
        self._complaint = None
        return report
