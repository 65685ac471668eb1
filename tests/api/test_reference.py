"""docs/reference.md: that it is current, and that no public name is missing from it."""

import inspect
import re

import aiogetstr
from tests.tools import reference
from tests.tools.public import public

PAGE = reference.current_page()
HEADINGS = re.findall(r"^#+ `(.*)`$", PAGE, re.MULTILINE)


def test_the_reference_is_current():
    is_current = reference.TARGET.read_text(encoding="utf-8") == PAGE
    assert is_current, f"run: {reference.COMMAND}"


def test_the_reference_has_every_name_that_exists_at_run_time():
    found = public("ssh", "telnet", "testing")
    # The fields of a Dialect are private.
    del found["aiogetstr.dialects.Dialect"]
    names = set(found)
    for name, thing in found.items():
        if inspect.ismodule(thing):
            names.update(f"{name}.{inner}" for inner in thing.__all__)
        elif inspect.isclass(thing):
            # A named tuple may explain its fields in its own docstring.
            fields = getattr(thing, "_fields", ())
            others = vars(thing).keys() - {each for each in fields if f"`{each}`" in thing.__doc__}
            names.update(f"{name}.{inner}" for inner in others if not inner.startswith("_"))
    explained = {"aiogetstr", *(f"aiogetstr.{heading}" for heading in HEADINGS)}
    explained.update(f"aiogetstr.{name}" for name in re.findall(r"\| `(\w+str)\(", PAGE))
    assert sorted(names - explained) == []


async def test_the_reference_has_the_attributes_that_only_an_instance_has():
    async with aiogetstr.testing.terminal() as (term, user):
        editor = aiogetstr.Editor()
        result = await aiogetstr.wgetstr(term, editor=editor, timeout=0)
    owners = {"Terminal": term, "testing.User": user, "Editor": editor, "Result": result}
    names = [f"{name}.{inner}" for name, thing in owners.items() for inner in vars(thing)]
    assert [name for name in names if "._" not in name and name not in HEADINGS] == []


def test_each_heading_has_an_anchor_of_its_own():
    assert len({reference.anchor(heading) for heading in HEADINGS}) == len(HEADINGS)
