import gc
import sys
import weakref

import pytest

from cakecut_server.web import garbage
from tests.support.server import until


class Knot:
    def __init__(self):
        self.itself = self


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    monkeypatch.setattr(garbage, "YOUNG_SECONDS", 0.001)
    monkeypatch.setattr(garbage, "YOUNG_SEARCHES", 1)
    monkeypatch.setattr(sys, "getallocatedblocks", lambda: garbage.SMALL_HEAP)


async def young_search():
    young = weakref.ref(Knot())
    await until(lambda: young() is None)


async def old_garbage():
    knot = Knot()
    await young_search()
    return weakref.ref(knot)


async def test_old_garbage_waits_until_the_heap_has_doubled(monkeypatch):
    with garbage.short_pauses():
        old = await old_garbage()
        monkeypatch.setattr(sys, "getallocatedblocks", lambda: 2 * garbage.SMALL_HEAP - 1)
        await young_search()
        await young_search()
        assert old() is not None
        monkeypatch.setattr(sys, "getallocatedblocks", lambda: 2 * garbage.SMALL_HEAP)
        await until(lambda: old() is None)


async def test_old_garbage_does_not_wait_for_ever(monkeypatch):
    with garbage.short_pauses():
        old = await old_garbage()
        later = garbage.monotonic() + garbage.OLD_SECONDS + 1
        monkeypatch.setattr(garbage, "monotonic", lambda: later)
        await until(lambda: old() is None)


async def test_python_gets_its_own_schedule_back():
    before = gc.get_threshold()
    with garbage.short_pauses():
        assert gc.get_threshold() != before
    assert gc.get_threshold() == before
