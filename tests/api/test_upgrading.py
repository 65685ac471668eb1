"""The upgrade notes list each name that a release has taken from subclasses."""

import re

from aiogetstr import Editor, History
from tests.support.harness import ROOT

NAMES_IN_THE_FIRST_RELEASE = {
    "Editor": "abort accept cursor history insert mask prompt text",
    "History": "append",
    "Terminal": "close drain from_streams getmaxyx keypad nodelay peer print redirect resize"
    " suspend term_type timeout username write",
}


async def test_the_notes_list_every_later_name(remote):
    notes = (ROOT / "docs/upgrading.md").read_text(encoding="utf-8")
    for instance in Editor(), History(), remote.term:
        kind = type(instance).__name__
        sentences = " ".join(re.findall(rf"`{kind}` took ([^.]*)\.", notes))
        listed = {*re.findall(r"`(\w+)`", sentences), *NAMES_IN_THE_FIRST_RELEASE[kind].split()}
        assert {name for name in dir(instance) if not name.startswith("_")} == listed
