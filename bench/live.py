#!/usr/bin/env python3
"""Prints the speed and memory of libmine-cache, on one thread, beside Python's functools.lru_cache, which is in C.

The cache has room for 10,000 values. Speed is on a million keys of 40 bytes with Zipf's popularity, and an operation
is a get or a put. Memory is the peak of a process that is sent only new keys, of 1,000 bytes each.
"""

import argparse
import collections
import functools
import random
import subprocess
import tempfile
import time
from pathlib import Path

from common import SOURCE, TOOLS, print_markdown
from measure import hardware, megabytes, run

POLICIES = "lru,sieve,s3fifo,gdsf,arc,wtinylfu,lhd,forecast"


def build(folder: Path) -> Path:
    program = folder / "live"
    subprocess.run(["cc", "-O2", f"-I{SOURCE}/libmine/include", SOURCE / "bench/live.c",
                    TOOLS.parent / "libmine/libmine-cache.a", "-lm", "-o", program], check=True)
    return program


def operations_a_second(requests: float, hits: float, seconds: float) -> float:
    return (2 * requests - hits) / seconds


def time_peer(requests: int) -> float:
    """Each key is a new object, so that its hash is worked out as ours is. Making them is not timed."""
    chance = random.Random(1)
    keys = [int(1e6 ** chance.random()).to_bytes(40, "little") for _ in range(requests)]
    cached = functools.lru_cache(maxsize=10_000)(len)
    start = time.process_time()
    collections.deque(map(cached, keys), maxlen=0)
    return operations_a_second(requests, cached.cache_info().hits, time.process_time() - start)


def row(program: Path, policy: str, requests: int, peer: float) -> list[object]:
    output = subprocess.run([str(program), policy, "zipf", str(requests)], check=True, capture_output=True).stdout
    _, hits, seconds = map(float, output.split())
    speed = operations_a_second(requests, hits, seconds)
    return [f"`{policy}`", f"{100 * hits / requests:.1f} %", f"{speed / 1e6:.1f} million", f"{speed / peer:.2f}",
            megabytes(run([program, policy, "distinct", requests]).peak)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=10_000_000)
    parser.add_argument("--policies", default=POLICIES)
    options = parser.parse_args()
    peer = time_peer(min(options.requests, 2_000_000))
    print(f"{options.requests:,} requests, on one of {hardware()}\n")
    with tempfile.TemporaryDirectory() as scratch:
        program = build(Path(scratch))
        print_markdown(["Policy", "Hits", "Operations a second", "Times the peer's", "Memory"],
                       [row(program, policy, options.requests, peer) for policy in options.policies.split(",")])


if __name__ == "__main__":
    main()
