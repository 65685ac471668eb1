"""That the two shares of the tests leave nothing out between them."""

import re
import subprocess
import sys

import pytest

from tests.support.harness import ROOT, environment

FILES = [
    "tests/api/test_calls.py",
    "tests/devices/network/test_network.py",
    "tests/reading/test_two_secrets.py",
]


def collect(*options):
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", *options, *FILES]
    done = subprocess.run(command, cwd=ROOT, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    return {line for line in done.stdout.splitlines() if "::" in line}


def on_any_loop(ids):
    return {re.sub("asyncio|uvloop", "loop", each) for each in ids}


@pytest.mark.outside
def test_each_case_meets_both_pythons_and_both_loops_and_each_seed_runs_once():
    everything, first, second = collect(), collect("--share=1"), collect("--share=2")
    seeded = {each for each in everything if "test_two_secrets.py::test_on_" in each}
    assert (first | second) - seeded == everything - seeded
    for share in first, second:
        assert on_any_loop(share - seeded) == on_any_loop(everything - seeded)
        assert {each for each in everything if re.search("/network/.*asyncio", each)} <= share
        for loop in "asyncio", "uvloop":
            assert any(loop in each for each in share & seeded)
    seeds_run = [on_any_loop({each}).pop() for each in [*first & seeded, *second & seeded]]
    assert sorted(seeds_run) == sorted(on_any_loop(seeded))
