#!/usr/bin/env python3
"""Prints the tables of docs/servers.md: what cachetune predicts, beside what the real servers score.

Each server is started on 127.0.0.1 with the file that cachetune wrote, and is sent the log in the
log's own time. The second half is scored. The status is 1 if a prediction is off by more than 1.5
points of hits. Other options go to cachetune, as in --goal=bytes.
"""

import argparse
import itertools
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from common import Row, print_markdown, rows, table, tool, trace
from realservers import SERVERS, Origin, Server, Visit, score, send, visits_of

TOLERANCE = 0.015
CASES = [("EPA", "classic"), ("NASA", "classic"), ("blog-2016.tsv.xz", "logged")]
HEADER = ["Server", "Lifetime", "Settings", "Hits, predicted", "real", "Bytes, predicted", "real",
          "Failed, predicted", "real"]


@dataclass
class Comparison:
    predicted: Row
    hit_ratio: float
    byte_hit_ratio: float
    failed: int

    @property
    def gap(self) -> float:
        return abs(self.hit_ratio - float(self.predicted["hit_ratio"]))

    def cells(self) -> list[object]:
        ratios = [float(self.predicted["hit_ratio"]), self.hit_ratio,
                  float(self.predicted["byte_hit_ratio"]), self.byte_hit_ratio]
        settings = self.predicted["policy"].partition(":")[2]
        return [f"`{settings}`" if settings else "as it comes", *(f"{100 * ratio:.1f}" for ratio in ratios),
                self.predicted["failed_fetches"], self.failed]


def measure(server: Server, visits: Sequence[Visit], ttl: int | None, predicted: Row) -> Comparison:
    first = len(visits) // 2
    sent = len(visits) - first, sum(visit.counted for visit in visits[first:])
    if sent != (int(predicted["requests"]), int(predicted["bytes"])):
        sys.exit(f"cachetune scored {predicted['requests']} requests of {predicted['bytes']} bytes, "
                 f"but {sent[0]} of {sent[1]} would be sent")
    outcomes = send(server, visits, ttl)
    return Comparison(predicted, *score(visits, outcomes, first), sum(outcome.failed for outcome in outcomes[first:]))


def compare(kind: type[Server], log: Path, replay: str, size: str, ttl: int | None, options: Sequence[str] = (),
            stock: bool = False) -> Comparison:
    """Runs the server with the file that cachetune writes, or as it comes."""
    visits = visits_of(table("logparse", log), replay)
    with (tempfile.TemporaryDirectory() as folder, Origin() as origin,
          kind(origin, lifetime=600 + len(visits) // 50) as server):
        results = Path(folder, "results.tsv")
        text = tool("cachetune", "--server", kind.name, "--size", size, "--replay", replay, "--results", results,
                    "--cache-dir", server.cache_dir, *([] if ttl is None else ["--ttl", ttl]), *options, log)
        predicted = rows(results.read_bytes())[0 if stock else -1]
        if stock:
            server.start_stock(int(predicted["cache_bytes"]))
        else:
            server.deploy(text.decode())
        return measure(server, visits, ttl, predicted)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run servers", description=__doc__, allow_abbrev=False)
    parser.add_argument("log", nargs="?", type=Path, help="a log of your own, in place of three real traces")
    parser.add_argument("--server", choices=SERVERS, action="append", help="default: each")
    parser.add_argument("--replay", choices=["classic", "logged"], default="logged", help="for a log of your own")
    parser.add_argument("--size", default="2%", help="at least 1M (default: 2%%)")
    parser.add_argument("--ttl", type=lambda text: None if text == "none" else int(text), action="append",
                        metavar="SECONDS|none", help="the content's lifetime (default: none, and 3600)")
    parser.add_argument("--stock", action="store_true", help="run each server as it comes, not tuned")
    arguments, options = parser.parse_known_args()
    kinds = [SERVERS[name] for name in arguments.server or SERVERS]
    for kind in kinds:
        print(kind.version() if kind.binary() else sys.exit(f"{kind.name} is not installed"))

    gaps = []

    def rows_for(log: Path, replay: str) -> Iterator[list[object]]:
        for kind, ttl in itertools.product(kinds, arguments.ttl or [None, 3600]):
            comparison = compare(kind, log, replay, arguments.size, ttl, options, arguments.stock)
            gaps.append(comparison.gap)
            yield [kind.name, "no end" if ttl is None else f"{ttl} s", *comparison.cells()]

    for log, replay in [(arguments.log, arguments.replay)] if arguments.log else [
            (trace(name), replay) for name, replay in CASES]:
        print(f"\n{log.name}, --replay {replay} --size {arguments.size}\n", flush=True)
        print_markdown(HEADER, rows_for(log, replay))
    print(f"The largest gap is {100 * max(gaps):.1f} points of hits.")
    sys.exit(max(gaps) > TOLERANCE)


if __name__ == "__main__":
    main()
