"""The quick way to wcwidth, each time in a process that has not imported it."""

import subprocess
import sys

import pytest

from tests.support.harness import environment

COMPARE = """
import random, sys
from aiogetstr._core import text, unicode_tables
{sabotage}
rng = random.Random(0)
chars = "aé日😀🏽🇩🇪\\u0301\\u200d\\ufe0f\\u094d\\u0915\\u1100\\u1161\\u200b\\t\\x1b"
samples = ["é" + "".join(rng.choices(chars, k=6)) for _ in range(3000)]
samples += [chr(point) for point in range(0xA0, 0x20000, 7) if not 0xD800 <= point < 0xE000]
text.width("é")
print("wcwidth" in sys.modules)
ours = [(text.width(sample), [*text.graphemes(sample)]) for sample in samples]
import wcwidth
print(ours == [(wcwidth.width(sample), [*wcwidth.iter_graphemes(sample)]) for sample in samples])
"""


@pytest.mark.parametrize(
    ("sabotage", "imports_the_package"),
    [
        ("", False),
        ("import os; os.environ['WCWIDTH_PYTHON'] = '1'", True),
        ("unicode_tables._c_extension = object", True),
        ("unicode_tables._c_extension = lambda: type('Changed', (), {'width': len})", True),
    ],
)
@pytest.mark.outside
def test_it_gives_the_packages_answers_or_falls_back_to_it(sabotage, imports_the_package):
    command = [sys.executable, "-c", COMPARE.format(sabotage=sabotage)]
    output = subprocess.check_output(command, env=environment(), text=True)
    assert output.split() == [str(imports_the_package), "True"]
