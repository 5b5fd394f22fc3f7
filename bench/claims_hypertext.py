#!/usr/bin/env python3
"""Measures the claims of Cheng and Kambayashi, and how well region-mine recovers a HyperDB."""

import argparse
import resource
import statistics
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import comb
from pathlib import Path

from common import Row, print_markdown, rows, table, tool, trace

FAMILY = ["lru-k", "lru-k-s", "lru-k-t", "lru-k-p", "lru-k-c", "lru-k-c:evict=own"]
POLICIES = ["lru", "gdsf", *FAMILY]

Regions = dict[tuple[str, ...], str]


def mean_ratio(results: Sequence[Row], policy: str, column: str = "hit_ratio") -> float:
    """In percent, over the cache sizes."""
    return 100 * statistics.mean(float(row[column]) for row in results if row["policy"] == policy)


def generate(folder: Path, workload: str, seed: int, requests: int = 100_000) -> tuple[Path, Path]:
    log, site = folder / "hyperdb.log", folder / "site.tsv"
    tool("loggen", "--workload", workload, "--seed", seed, "--requests", requests,
         "--site", site, "-o", log)
    return log, site


def spread(values: Iterable[float]) -> str:
    sample = list(values)
    deviation = statistics.stdev(sample) if len(sample) > 1 else 0
    return f"{statistics.mean(sample):.1f} ± {deviation:.1f}"


def workloads(folder: Path, seeds: range) -> None:
    print("Hit ratio in % on synthetic workloads, and the seeds on which it is the family's best\n")
    cells: dict[str, list[str]] = {policy: [] for policy in POLICIES}
    for workload in "ABCD":
        runs = []
        for seed in seeds:
            log, site = generate(folder, workload, seed)
            results = table("cachereplay", "--site", site, "--warmup", "50%",
                            "--policy", ",".join(POLICIES), log)
            runs.append({policy: mean_ratio(results, policy) for policy in POLICIES})
        wins = Counter(max(FAMILY, key=run.__getitem__) for run in runs)
        for policy in POLICIES:
            best = f" ({wins[policy]})" if wins[policy] else ""
            cells[policy].append(spread(run[policy] for run in runs) + best)
    print_markdown(["policy", *"ABCD"], ([f"`{policy}`", *cells[policy]] for policy in POLICIES))


def equal_sizes(folder: Path, seeds: range) -> None:
    print("Hit ratio in % on workload D with --unit-size, where size cannot decide\n")
    runs = []
    for seed in seeds:
        log, site = generate(folder, "D", seed)
        runs.append(table("cachereplay", "--site", site, "--warmup", "50%", "--unit-size",
                          "--policy", ",".join(POLICIES), log))
    print_markdown([f"`{policy}`" for policy in POLICIES],
                   [[spread(mean_ratio(run, policy) for run in runs) for policy in POLICIES]])


def planted_regions(site: Path) -> Regions:
    pages = defaultdict(list)
    regions = {}
    for row in rows(site.read_bytes()):
        if row["kind"] == "path":
            pages[row["name"]].append(row["value"])
        elif row["kind"] == "region":
            regions[tuple(pages[row["value"]])] = row["name"]
    return regions


def scores(planted: Regions, mined: Regions) -> list[float]:
    """Precision and recall of whole paths, then of pairs of recovered paths that share a region."""
    found = planted.keys() & mined.keys()

    def pairs(labels: Iterable[object]) -> int:
        return sum(comb(count, 2) for count in Counter(labels).values())

    agreed = pairs((planted[path], mined[path]) for path in found)
    return [len(found) / len(mined), len(found) / len(planted),
            agreed / pairs(mined[path] for path in found),
            agreed / pairs(planted[path] for path in found)]


def mine(log: Path, *options: object) -> Regions:
    model = log.with_suffix(".bin")
    tool("region-mine", *options, "-o", model, log)
    return {tuple(row["path"].split(" -> ")): row["region"]
            for row in table("modeldump", "--section", "paths", model)}


def site_scores(folder: Path, source: str, seed: int) -> list[float]:
    """The default site plants no paths, but the directory of a path's last page is its planted topic."""
    tool("loggen", "--seed", seed, "--topics", 8, "-o", folder / "site.log")
    mined = mine(folder / "site.log", "--cluster-by", source, "--seed", seed, "--regions", 8)
    return scores({path: path[-1].split("/")[1] for path in mined}, mined)[2:]


def recovery(folder: Path, seeds: range) -> None:
    print("What region-mine recovers of synthetic sites, in %\n")
    body = []
    for workload, source in [("C", "terms"), ("D", "terms"), ("D", "topics")]:
        runs = []
        for seed in seeds:
            log, site = generate(folder, workload, seed)
            mined = mine(log, "--cluster-by", source, "--seed", seed)
            runs.append(scores(planted_regions(site), mined))
        body.append([workload, source, *(spread(100 * x for x in column) for column in zip(*runs))])
    for source in ("terms", "topics"):
        runs = [site_scores(folder, source, seed) for seed in seeds]
        body.append(["site", source, "-", "-",
                     *(spread(100 * x for x in column) for column in zip(*runs))])
    print_markdown(["workload", "`--cluster-by`", "path precision", "path recall", "region precision",
                    "region recall"], body)


def real_traces(folder: Path, _: range) -> None:
    print("Hit ratio / byte hit ratio in % on real traces, learning from the first half\n")
    policies = [*POLICIES, "forecast"]
    runs = {}
    for name in ("EPA", "NASA"):
        tool("plsa-train", "--until", "50%", "--tolerance", 1e-5, "-o", folder / "m.bin", trace(name))
        tool("region-mine", "--until", "50%", "-o", folder / "r.bin", trace(name))
        runs[name] = table("cachereplay", "--model", folder / "m.bin", "--model", folder / "r.bin",
                           "--warmup", "50%", "--policy", ",".join(policies), trace(name))
    print_markdown(["policy", *runs], (
        [f"`{policy}`",
         *(f"{mean_ratio(run, policy):.1f} / {mean_ratio(run, policy, 'byte_hit_ratio'):.1f}"
           for run in runs.values())]
        for policy in policies))


def processor_seconds(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    tool("cachereplay", "--threads", 1, *arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def speed(folder: Path, _: range) -> None:
    print("Processor time of cachereplay over that for gdsf: a million requests, six sizes\n")
    body = []
    for workload in "AD":
        log, site = generate(folder, workload, 1, 1_000_000)
        gdsf = processor_seconds("--policy", "gdsf", log)
        body.append([workload, *(
            f"{processor_seconds('--site', site, '--policy', policy, log) / gdsf:.1f}"
            for policy in FAMILY)])
    print_markdown(["workload", *(f"`{policy}`" for policy in FAMILY)], body)


PARTS: dict[str, Callable[[Path, range], None]] = {
    "workloads": workloads, "equal-sizes": equal_sizes, "recovery": recovery,
    "traces": real_traces, "speed": speed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", choices=PARTS, action="append", help="may be repeated")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for part in arguments.only or PARTS:
            PARTS[part](Path(folder), range(1, arguments.seeds + 1))


if __name__ == "__main__":
    main()
