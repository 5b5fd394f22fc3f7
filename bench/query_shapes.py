#!/usr/bin/env python3
"""Times querycache on a million queries to one path, in shapes that are hard for an index."""

import random
import resource
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import print_markdown, table

QUERIES = 1_000_000
VIEWS = 100_000
RANGES = "[/f]\nrange = x >= x0, x <= x1, y >= y0, y <= y1\n"

draw = random.Random(1)


def span(name: str, widest: int) -> str:
    start = draw.randrange(1_000_000)
    return f"{name}0={start}&{name}1={start + draw.randrange(widest)}"


def filters(names: str, count: int, values: int) -> str:
    return "&".join(f"{name}={draw.randrange(values)}" for name in draw.sample(names, count))


# Each makes the query with a given number.
SHAPES: dict[str, Callable[[int], str]] = {
    "two filters": lambda number: f"a={number % 317}&b={number // 317}",
    "a keyword and facets": lambda _: f"q={draw.randrange(VIEWS)}&{filters('abcdefghij', draw.randrange(5), 5)}",
    "six of ten filters": lambda _: filters("abcdefghij", 6, 10),
    "every name different": lambda number: f"n{number}=1",
    "a sliding range": lambda number: f"x0={number}&x1={number + 50_000}",
    "nested ranges": lambda number: f"x0={-number}&x1={number}",
    "two ranges": lambda _: f"{span('x', 20_000)}&{span('y', 20_000)}",
}


def measure(folder: Path, queries: list[str]) -> str:
    """The processor seconds for a summary of the queries."""
    log = folder / "queries.log"
    with log.open("w") as lines:
        lines.writelines(f'c - - [01/Jan/2024:00:00:00 +0000] "GET /f?{query} HTTP/1.1" 200 100\n' for query in queries)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    table("querycache", "--threads=1", "--source", folder / "ranges.ini", "--assume-filters", log)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return f"{after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime:.1f}"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "ranges.ini").write_text(RANGES)
        body = []
        for shape, make in SHAPES.items():
            views = [make(number) for number in range(VIEWS)]
            body.append([shape, measure(folder, views + draw.choices(views, k=QUERIES - VIEWS))])
        print_markdown([f"{QUERIES:,} queries over {VIEWS:,} views", "CPU seconds"], body)


if __name__ == "__main__":
    main()
