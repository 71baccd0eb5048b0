"""Whether the server's memory levels off over thousands of sessions.

    python -m benchmarks.soak

Each session has three seats on real sockets and is played to its end. With each comes another,
which is started and then abandoned. Those pile up until the server collects its garbage, so a run
must be long enough for that to happen twice.
"""

import argparse
import asyncio
import sys

from benchmarks.rig import Server, Tally, serving
from cakecut import deal

AT_ONCE = 25
PARTS = 10
MOST_GROWTH = 1.05
TABLES = [[one.answer for one in deal("random", 3, seed)] for seed in range(100)]
ABANDONED = {"seats": [{"name": name} for name in "abc"], "start_now": True}


async def part(server: Server, seeds: range) -> float:
    """Play these sessions, and return the most megabytes seen."""
    left, sizes = iter(seeds), []

    async def play() -> None:
        for seed in left:
            await server.table(TABLES[seed % len(TABLES)], Tally())
            await server.call("/api/sessions", ABANDONED)
            if seed % 10 == 0:
                sizes.append(server.process.megabytes())

    await asyncio.gather(*(play() for _ in range(AT_ONCE)))
    return max(sizes)


async def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sessions", type=int, default=10_000)
    size, peaks = parser.parse_args().sessions // PARTS, []
    with serving() as server:
        print("finished  peak MB  in memory")
        for first in range(0, PARTS * size, size):
            peaks.append(await part(server, range(first, first + size)))
            held = (await server.call("/api/health"))["in_memory"]
            print(f"{first + size:8}{peaks[-1]:9.1f}{held:11}", flush=True)
    growth = max(peaks[-3:]) / max(peaks[:-3])
    print(f"the last three parts peak at {growth:.3f} times the rest; level is up to {MOST_GROWTH}")
    return int(growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(asyncio.run(main()))
