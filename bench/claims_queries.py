#!/usr/bin/env python3
"""Sets querycache beside the claims of Lee and Chu, on their four synthetic test sets."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean

from common import Row, print_markdown, table, tool

WORKLOADS = ["uni-uni", "uni-sem", "sem-uni", "sem-sem"]
MATCHES = ["exact", "containing", "contained", "overlapping", "disjoint"]
PAPER_MIX = [3.0, 34.4, 11.9, 28.0, 23.8]
SIZES = ["50K", "100K", "150K", "unlimited"]
SEEDS = range(1, 6)


def replay(folder: Path, workload: str, queries: int, size: str, policy: str = "lru") -> list[Row]:
    """The summaries of one test set, for every seed."""
    files = ["--data", folder / "flights.csv", "--source", folder / "flights.ini"]
    log = folder / "queries.log"
    results = []
    for seed in SEEDS:
        tool("loggen", "--workload", workload, "--requests", queries, "--seed", seed, *files, "-o", log)
        results += table("querycache", *files, "--size", size, "--policy", policy, log)
    return results


def mean(results: Iterable[Row], cache: str, column: str) -> float:
    return fmean(float(row[column]) for row in results if row["cache"] == cache)


def percent(results: list[Row], cache: str, column: str) -> float:
    return 100 * mean(results, cache, column) / mean(results, cache, "queries")


def print_mix(by_size: dict[str, list[Row]]) -> None:
    body: list[list[object]] = [["The paper", *PAPER_MIX]]
    for size, results in by_size.items():
        body.append([f"Ours, {size}", *(f"{percent(results, 'semantic', match):.1f}" for match in MATCHES)])
    print_markdown(["Mean mix, %", *MATCHES], body)


def print_knowledge(by_size: dict[str, list[Row]]) -> None:
    body = []
    for size, results in by_size.items():
        times = [mean(results, cache, "mean_response_ms") for cache in ("none", "exact", "semantic", "knowledge")]
        completed = percent(results, "knowledge", "knowledge_matches")
        partial = completed + sum(percent(results, "knowledge", match) for match in ("contained", "overlapping"))
        body.append([size, *(f"{time:.1f}" for time in times), f"{100 * (1 - times[3] / times[2]):.1f} %",
                     f"{100 * completed / partial:.1f} %"])
    print_markdown(["Size", "No cache, ms", "Exact", "Semantic", "Knowledge", "Time that knowledge saves",
                    "Partial matches that it completes"], body)


def print_policies(folder: Path) -> None:
    body = []
    for workload in ("uni-uni", "sem-sem"):
        runs = [replay(folder, workload, 10000, "150K", policy) for policy in ("lru", "mru")]
        body.append([workload, *(f"{mean(run, 'semantic', 'coverage_ratio'):.3f}" for run in runs),
                     *(f"{mean(run, 'semantic', 'mean_response_ms'):.1f}" for run in runs)])
    print_markdown(["10,000 queries, 150K", "LRU coverage", "MRU coverage", "LRU, ms", "MRU, ms"], body)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        by_size = {size: [row for workload in WORKLOADS for row in replay(folder, workload, 1000, size)]
                   for size in SIZES}
        print_mix(by_size)
        print_policies(folder)
        print_knowledge(by_size)


if __name__ == "__main__":
    main()
