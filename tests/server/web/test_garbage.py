import asyncio
import errno
import gc
import resource
import weakref
from itertools import count

import pytest

from cakecut_server.web import garbage
from cakecut_server.web.garbage import MOST_NEW_BYTES, SMALL_HEAP
from tests.support.server import until


class Knot:
    def __init__(self):
        self.itself = self


@pytest.mark.parametrize(
    ("too_little", "enough"),
    [
        ([(10, 0), (SMALL_HEAP - 1, 0)], (SMALL_HEAP, 0)),
        ([(SMALL_HEAP, 0), (2 * SMALL_HEAP - 1, 0)], (2 * SMALL_HEAP, 0)),
        ([(3 * SMALL_HEAP, 0), (SMALL_HEAP, 0)], (2 * SMALL_HEAP, 0)),
        ([(10, 9), (10, 5), (10, MOST_NEW_BYTES + 4)], (10, MOST_NEW_BYTES + 5)),
    ],
)
async def test_garbage_waits_until_memory_has_grown(monkeypatch, too_little, enough):
    sizes, alive = iter([*too_little, enough]), []

    def memory():
        alive.append(knot() is not None)
        return next(sizes, enough)

    monkeypatch.setattr(garbage, "GLANCE_SECONDS", 0.001)
    monkeypatch.setattr(garbage, "_memory", memory)
    with garbage.rare_pauses():
        knot = weakref.ref(Knot())
        await until(lambda: False in alive)
    assert alive.index(False) == len(too_little) + 1


async def test_a_large_object_counts_though_it_is_one_block(monkeypatch):
    monkeypatch.setattr(garbage, "GLANCE_SECONDS", 0.001)
    monkeypatch.setattr(garbage, "MOST_NEW_BYTES", 20_000_000)
    glances, memory = [], garbage._memory
    monkeypatch.setattr(garbage, "_memory", lambda: glances.append(1) or memory())
    with garbage.rare_pauses():
        await until(lambda: glances)
        knot = weakref.ref(Knot())
        knot().load = b"x" * 80_000_000
        await until(lambda: knot() is None)


async def test_the_watch_outlasts_a_shortage_of_files(monkeypatch):
    def memory():
        try:
            return real()
        except OSError as error:
            refusals.append(error.errno)
            raise

    refusals, real = [], garbage._memory
    monkeypatch.setattr(garbage, "GLANCE_SECONDS", 0.001)
    monkeypatch.setattr(garbage, "_memory", memory)
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    with garbage.rare_pauses():
        knot = weakref.ref(Knot())
        resource.setrlimit(resource.RLIMIT_NOFILE, (0, limits[1]))
        try:
            await asyncio.sleep(0)
        finally:
            resource.setrlimit(resource.RLIMIT_NOFILE, limits)
        assert refusals == [errno.EMFILE]
        sizes = count(0, MOST_NEW_BYTES)
        monkeypatch.setattr(garbage, "_memory", lambda: (10, next(sizes)))
        await until(lambda: knot() is None, timeout=10)


async def test_python_gets_its_own_schedule_back():
    with garbage.rare_pauses():
        assert not gc.isenabled()
    assert gc.isenabled()
