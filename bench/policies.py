#!/usr/bin/env python3
"""Prints the tables of docs/policies.md: every policy and bound on the real traces.

A model learns from the first half of each web trace, and the second half is scored. A figure is the
mean over the six default sizes, in percent.
"""

import argparse
import random
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from common import WEB_TRACES, Row, print_markdown, table, tool, trace

BLOCK_REQUESTS = 500
RESAMPLES = 2000
BYTES = "forecast:goal=bytes"
PREFETCHERS = ["lru", "gdsf", "forecast"]
ABLATION = {
    "Embedded objects": "forecast:rules=off:topics=off",
    "and rules": "forecast:topics=off",
    "and topics": "forecast",
}
NO_MODEL = "No model"
SEEDS = range(1, 9)


@dataclass(frozen=True)
class Measure:
    part: str
    whole: str


HITS = Measure("hits", "requests")
BYTE_HITS = Measure("hit_bytes", "bytes")

# By policy: a row for each size and block of requests.
Results = dict[str, list[Row]]


def replay(log: Path, policies: list[str], *options: object) -> Results:
    results: Results = defaultdict(list)
    for row in table("cachereplay", "--warmup", "50%", "--interval-requests", BLOCK_REQUESTS,
                     "--policy", ",".join(policies), *options, log):
        results[row["policy"]].append(row)
    return dict(results)


def train(log: Path, folder: Path) -> list[object]:
    """Returns the options that give cachereplay every part of a model."""
    topics, regions = folder / "topics.bin", folder / "regions.bin"
    tool("plsa-train", "-k", 20, "--until", "50%", "--tolerance", 1e-5, "-o", topics, log)
    tool("region-mine", "--until", "50%", "-o", regions, log)
    return ["--model", regions, "--model", topics]


def run_web_trace(log: Path, folder: Path) -> Results:
    models = train(log, folder)
    variants = [BYTES, *(f"{name}:prefetch=0.5" for name in PREFETCHERS), *list(ABLATION.values())[:-1]]
    return (replay(log, ["all"], *models) | replay(log, variants, *models)
            | {NO_MODEL: replay(log, ["forecast"])["forecast"]})


def total(rows: list[Row], column: str) -> int:
    return sum(int(row[column]) for row in rows)


def ratio(rows: list[Row], measure: Measure) -> float:
    """Every size scores the same requests, so this is the mean of their ratios."""
    return 100 * total(rows, measure.part) / total(rows, measure.whole)


def by_size(rows: list[Row]) -> list[list[Row]]:
    sizes: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        sizes[row["cache_bytes"]].append(row)
    return list(sizes.values())


def lead(ours: list[Row], theirs: list[Row], measure: Measure, digits: int = 1) -> str:
    """The difference in points, with a 95 % interval from resampling whole blocks of requests."""
    our_blocks, their_blocks = (list(zip(*by_size(rows), strict=True)) for rows in (ours, theirs))
    gains = [total(list(our), measure.part) - total(list(their), measure.part)
             for our, their in zip(our_blocks, their_blocks, strict=True)]
    wholes = [total(list(block), measure.whole) for block in our_blocks]
    chance = random.Random(1)
    draws = (chance.choices(range(len(gains)), k=len(gains)) for _ in range(RESAMPLES))
    leads = sorted(100 * sum(gains[i] for i in draw) / sum(wholes[i] for i in draw) for draw in draws)
    middle, low, high = 100 * sum(gains) / sum(wholes), leads[RESAMPLES // 40], leads[-1 - RESAMPLES // 40]
    return f"{middle:+.{digits}f} ({low:+.{digits}f}, {high:+.{digits}f})"


def print_field(traces: dict[str, Results], measure: Measure) -> None:
    first = next(iter(traces.values()))
    policies = [name for name in first if name == BYTES or (":" not in name and name != NO_MODEL)]
    policies.sort(key=lambda name: (first[name][0]["offline"], -ratio(first[name], measure)))

    def cell(results: Results, name: str) -> str:
        if name not in results:
            return "-"
        figure = f"{ratio(results[name], measure):.2f}"
        return figure if name == "gdsf" else f"{figure}, {lead(results[name], results['gdsf'], measure)}"

    print_markdown(["Policy", *traces],
                   ([f"`{name}`" + (" (offline)" if first[name][0]["offline"] == "1" else ""),
                     *(cell(results, name) for results in traces.values())] for name in policies))


def print_sizes(traces: dict[str, Results]) -> None:
    print_markdown(["Trace", "0.25 %", "0.5 %", "1 %", "2 %", "5 %", "10 %"],
                   ([name, *(f"{ratio(ours, HITS) - ratio(theirs, HITS):+.2f}" for ours, theirs
                             in zip(by_size(results["forecast"]), by_size(results["gdsf"]), strict=True))]
                    for name, results in traces.items()))


def print_variants(traces: dict[str, Results], rows: dict[str, str], cell: Callable[[Results, str], str]) -> None:
    print_markdown(["", *traces],
                   ([label, *(cell(results, name) for results in traces.values())] for label, name in rows.items()))


def ablation_cell(results: Results, name: str) -> str:
    figure = f"{ratio(results[name], HITS):.2f}"
    return figure if name == NO_MODEL else f"{figure}, {lead(results[name], results[NO_MODEL], HITS, 2)}"


def prefetch_cell(results: Results, name: str) -> str:
    rows = results[f"{name}:prefetch=0.5"]
    extra = 100 * (total(rows, "origin_bytes") / total(results[name], "origin_bytes") - 1)
    used = ratio(rows, Measure("prefetches_used", "prefetches"))
    return f"{ratio(rows, HITS):.2f}, {lead(rows, results['gdsf'], HITS)}; {extra:+.1f} % bytes; {used:.0f} % used"


def run_other_traces(folder: Path) -> dict[str, Results]:
    site, zipf = folder / "site.log", folder / "zipf.txt"
    tool("loggen", "-o", site)
    chance = random.Random(1)
    sizes = [int(chance.lognormvariate(8.5, 1.3)) + 1 for _ in range(20_000)]
    objects = chance.choices(range(len(sizes)), [1 / (rank + 1) for rank in range(len(sizes))], k=100_000)
    zipf.write_text("".join(f"{time} {rank} {sizes[rank]}\n" for time, rank in enumerate(objects)))
    logs = {"Elastic": trace("elastic-apache-combined.log.gz"), "`loggen` (synthetic)": site, "Zipf (synthetic)": zipf}
    return {name: replay(log, ["gdsf", "forecast"]) for name, log in logs.items()}


def seeds_cell(log: Path, folder: Path) -> str:
    models = train(log, folder)
    ratios = [ratio(replay(log, ["forecast"], "--seed", seed, *models)["forecast"], HITS) for seed in SEEDS]
    return f"{sum(ratios) / len(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        web = {name: run_web_trace(trace(name), Path(scratch)) for name in WEB_TRACES}
        seeds = [seeds_cell(trace(name), Path(scratch)) for name in WEB_TRACES]
        others = run_other_traces(Path(scratch))
    blocks = trace("cloudphysics.oracleGeneral.bin.gz")
    real = web | {"CloudPhysics": replay(blocks, ["all"]) | replay(blocks, [BYTES])}
    print("### Hit ratio\n")
    print_field(real, HITS)
    print("### Byte hit ratio\n")
    print_field(real, BYTE_HITS)
    print("### By size\n")
    print_sizes(real | others)
    print("### What the model adds\n")
    print_variants(web, {NO_MODEL: NO_MODEL} | ABLATION, ablation_cell)
    print("### With prefetching\n")
    print_variants(web, {f"`{name}:prefetch=0.5`": name for name in PREFETCHERS}, prefetch_cell)
    print("### By seed\n")
    print_markdown(["", *web], [["`forecast`", *seeds]])


if __name__ == "__main__":
    main()
