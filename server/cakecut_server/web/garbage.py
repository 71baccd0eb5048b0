"""Search for garbage only when memory has grown.

A search stops every seat. Python's own schedule counts objects, so a busy server meets it often,
and nearly always in vain: ended sessions and closed sockets are freed with their last reference.
"""

import asyncio
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

GLANCE_SECONDS = 1.0
SMALL_HEAP = 1_000_000
"""In blocks, of about 100 bytes. Below this, garbage is not worth a pause."""
GROWTH = 2
MOST_NEW_BYTES = 200_000_000
"""For uploads and long numbers, which are large and take few blocks."""


@contextmanager
def rare_pauses() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    watching = asyncio.create_task(_watch())
    try:
        yield
    finally:
        watching.cancel()
        if was_on:
            gc.enable()


async def _watch() -> None:
    while True:
        await _grown()
        gc.collect()


async def _grown() -> None:
    """Growth counts from the least size seen since the last search."""
    fewest = least = sys.maxsize
    while True:
        # Measuring opens a file, and a crowded server may have none to spare for a while.
        with suppress(OSError):
            blocks, size = _memory()
            fewest, least = min(fewest, blocks), min(least, size)
            if blocks >= max(SMALL_HEAP, GROWTH * fewest) or size >= least + MOST_NEW_BYTES:
                return
        await asyncio.sleep(GLANCE_SECONDS)


def _memory() -> tuple[int, int]:
    return sys.getallocatedblocks(), psutil.Process().memory_info().rss
