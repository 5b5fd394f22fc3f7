#!/usr/bin/env python3
"""Prints the tables of docs/servers.md: what cachetune predicts, beside what the real servers score.

Each server is started on 127.0.0.1 as it comes, and with the file that cachetune wrote, and is sent
the log in the log's own time. The second half is scored. The status is 1 if a prediction is off by
more than 1.5 points of hits. Other options go to cachetune, as in --goal=bytes.
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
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


def compare(kind: type[Server], log: Path, replay: str, size: str, ttl: int | None,
            options: Sequence[str] = ()) -> list[Comparison]:
    """The server as it comes, and tuned."""
    visits = visits_of(table("logparse", log), replay)
    lifetime = 600 + len(visits) // 50
    with tempfile.TemporaryDirectory() as folder, Origin() as origin, kind(origin, lifetime=lifetime) as server:
        results = Path(folder, "results.tsv")
        text = tool("cachetune", "--server", kind.name, "--size", size, "--replay", replay, "--results", results,
                    "--cache-dir", server.cache_dir, *([] if ttl is None else ["--ttl", ttl]), *options, log)
        stock, *_, tuned = rows(results.read_bytes())
        server.deploy(text.decode())
        after = measure(server, visits, ttl, tuned)
    with Origin() as origin, kind(origin, lifetime=lifetime) as server:
        server.start_stock(int(stock["cache_bytes"]))
        return [measure(server, visits, ttl, stock), after]


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run servers", description=__doc__, allow_abbrev=False)
    parser.add_argument("log", nargs="?", type=Path, help="a log of your own, in place of three real traces")
    parser.add_argument("--server", choices=SERVERS, action="append", help="default: each")
    parser.add_argument("--replay", choices=["classic", "logged"], default="logged", help="for a log of your own")
    parser.add_argument("--size", default="2%", help="at least 1M (default: 2%%)")
    parser.add_argument("--ttl", type=lambda text: None if text == "none" else int(text), action="append",
                        metavar="SECONDS|none", help="the content's lifetime (default: none, and 3600)")
    arguments, options = parser.parse_known_args()
    kinds = [SERVERS[name] for name in arguments.server or SERVERS]
    for kind in kinds:
        print(kind.version() if kind.binary() else sys.exit(f"{kind.name} is not installed"))

    worst = 0.0
    for log, replay in [(arguments.log, arguments.replay)] if arguments.log else [
            (trace(name), replay) for name, replay in CASES]:
        print(f"\n{log.name}, --replay {replay} --size {arguments.size}\n", flush=True)
        body = []
        for kind in kinds:
            for ttl in arguments.ttl or [None, 3600]:
                for comparison in compare(kind, log, replay, arguments.size, ttl, options):
                    body.append([kind.name, "no end" if ttl is None else f"{ttl} s", *comparison.cells()])
                    worst = max(worst, comparison.gap)
        print_markdown(HEADER, body)
    print(f"The largest gap is {100 * worst:.1f} points of hits.")
    sys.exit(worst > TOLERANCE)


if __name__ == "__main__":
    main()
