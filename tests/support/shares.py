"""How two Pythons share the work: `--share 1` on one, and `--share 2` on the other.

Two Pythons and two loops make four pairs. A fault nearly always comes with one Python or with one
loop, so a case runs twice and not four times: on each Python, with a different loop. The cases take
turns at which loop goes where, so every pair gets half of the suite. There are three exceptions:

- A case that needs no loop runs in both shares.
- A network case runs on asyncio's loop in both shares, since its servers differ between Pythons.
- A case with a `seed` is one stretch of a random search, and runs once. The seeds take turns at the
  four pairs, so a search with two seeds meets both Pythons and both loops.
"""

import collections
import zlib

from tests.support.collection import LOOPS, TESTS

# Each is a share and a loop. The first two are partners, which differ in both, as are the last two.
PAIRS = [(1, "asyncio"), (2, "uvloop"), (2, "asyncio"), (1, "uvloop")]


def select(items, share):
    """Yield the items that belong to this share."""
    cases_of = collections.defaultdict(dict)
    for item in items:
        loop, seed, others = split_parameters(item)
        if loop is None:
            yield item
            continue
        test = item.nodeid.partition("[")[0]
        case = cases_of[test].setdefault(repr(others), len(cases_of[test]))
        # The name's checksum spreads the tests that have only one case.
        turn = zlib.crc32(test.encode()) + case
        if (share, loop) in pairs_for(item, turn, seed):
            yield item


def split_parameters(item):
    """Return the name of a case's loop, its seed, and its other parameters."""
    others = dict(item.callspec.params) if hasattr(item, "callspec") else {}
    seed = others.pop("seed", None)
    factory = others.pop("_asyncio_loop_factory", None)  # pytest-asyncio's
    loop = next((name for name in LOOPS if LOOPS[name] is factory), None)
    return loop, seed, others


def pairs_for(item, turn, seed):
    partners = PAIRS[2:] if turn % 2 else PAIRS[:2]
    if isinstance(seed, int):
        return [PAIRS[(2 * turn + seed) % 4]]
    if item.path.is_relative_to(TESTS / "devices" / "network"):
        return [*partners, (1, "asyncio"), (2, "asyncio")]
    return partners
