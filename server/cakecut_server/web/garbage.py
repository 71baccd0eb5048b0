"""Search for garbage in short pauses.

Python's own schedule counts objects made less objects freed. A busy server frees about as many as
it makes, so young ones pile up unseen until a search stops every seat. Here the young are searched
by the clock, and the old only when they have multiplied.
"""

import asyncio
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

YOUNG_SECONDS = 0.1
YOUNG_SEARCHES = 10
"""Between two looks at the size of the heap."""
SMALL_HEAP = 1_500_000
"""In blocks, of about 100 bytes. Below this, old garbage is not worth a pause."""
GROWTH = 2
OLD_SECONDS = 3600.0
"""Blocks do not show the digits of long numbers, so no garbage waits longer than this."""
_THRESHOLDS = (100_000, 1 << 30, 1 << 30)
"""Python steps in only if one long computation keeps the event loop from doing so."""


@contextmanager
def short_pauses() -> Iterator[None]:
    thresholds = gc.get_threshold()
    gc.set_threshold(*_THRESHOLDS)
    searching = asyncio.create_task(_search())
    try:
        yield
    finally:
        searching.cancel()
        gc.set_threshold(*thresholds)


async def _search() -> None:
    while True:
        least, due = sys.getallocatedblocks(), monotonic() + OLD_SECONDS
        while (blocks := sys.getallocatedblocks()) < max(SMALL_HEAP, GROWTH * least):
            least = min(least, blocks)
            for _ in range(YOUNG_SEARCHES):
                await asyncio.sleep(YOUNG_SECONDS)
                gc.collect(0)
            if monotonic() > due:
                break
        gc.collect()
