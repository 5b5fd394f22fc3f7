#!/usr/bin/env python3
"""Prints the tables of docs/policies.md and draws its picture: the policies on the real traces.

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
from statistics import fmean

from common import WEB_TRACES, Row, print_markdown, table, tool, trace
from common import rows as read_rows
from policies_picture import Standing, draw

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
SEEDS = range(1, 5)
RIVALS = "lru,fifo,clock,lfu,lfuda,size,gds,gdsf,sieve,s3fifo,arc,2q,lirs,lecar,wtinylfu,lhd,lru-k,lru-k-s"
TRACES = WEB_TRACES | {
    "Elastic": "elastic-apache-combined.log.gz",
    **{name: f"{name}.tsv.xz" for name in ("blog-2016", "shop-2019", "gallery-2025")},
    "CloudPhysics": "cloudphysics.oracleGeneral.bin.gz",
    **{name: f"{name}.txt.xz" for name in ("tencent-ns2706", "tencent-ns6579", "web07", "scarab-recs", "orm-busy",
                                           "lirs-ps", "lirs-gli")},
}
EXPIRING = ["EPA", "NASA", "Calgary", "blog-2016", "shop-2019", "gallery-2025"]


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
    variants = [*(f"{name}:prefetch=0.5" for name in PREFETCHERS), *list(ABLATION.values())[:-1]]
    return (replay(log, [*PREFETCHERS, *variants], *models)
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


def ratios_by_size(file: str, policies: str, measure: Measure, ttl: str, kept: Path) -> dict[str, list[float]]:
    """Replays without a model, unless the folder `kept` has the rows already."""
    path = kept / ".".join(filter(None, [file, ttl, "" if policies == RIVALS else policies, "tsv"]))
    if not path.exists():
        path.write_bytes(tool("cachereplay", "--warmup", "50%", "--policy", policies,
                              *(["--ttl", ttl] if ttl else []), trace(file)))
    ratios: dict[str, list[float]] = defaultdict(list)
    for row in read_rows(path.read_bytes()):
        ratios[row["policy"]].append(ratio([row], measure))
    return ratios


def standing(name: str, measure: Measure, kept: Path, ttl: str = "") -> Standing:
    policy = BYTES if measure == BYTE_HITS else "forecast"
    ours = ratios_by_size(TRACES[name], policy, measure, ttl, kept)[policy]
    rivals = ratios_by_size(TRACES[name], RIVALS, measure, ttl, kept)
    best = max(rivals, key=lambda rival: sum(rivals[rival]))
    leads = [our - max(theirs) for our, *theirs in zip(ours, *rivals.values(), strict=True)]
    return Standing(fmean(ours), best, fmean(rivals[best]), leads)


def print_field(kept: Path, picture: Path) -> None:
    # Where every size is 1, bytes are hits.
    sized = list(TRACES)[:list(TRACES).index("web07")]
    picture.write_text(draw({"Hits: forecast": {name: standing(name, HITS, kept) for name in TRACES},
                             f"Bytes: {BYTES}": {name: standing(name, BYTE_HITS, kept) for name in sized}}))

    def cell(result: Standing) -> str:
        return f"{result.ours:.2f}, {result.ours - result.theirs:+.2f} on `{result.rival}`"

    print("### With expiry\n")
    print_markdown(["Trace", "`--ttl 5m`", "`--ttl 1h`"],
                   ([name, *(cell(standing(name, HITS, kept, ttl)) for ttl in ("5m", "1h"))] for name in EXPIRING))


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


def seeds_cell(log: Path) -> str:
    ratios = [ratio(replay(log, ["forecast"], "--seed", seed)["forecast"], HITS) for seed in SEEDS]
    return f"{sum(ratios) / len(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=Path("policies.svg"), help="where to draw it")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the replays without a model for the next run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print_field(options.keep or Path(scratch), options.picture)
        web = {name: run_web_trace(trace(name), Path(scratch)) for name in WEB_TRACES}
    print("### What the model adds\n")
    print_variants(web, {NO_MODEL: NO_MODEL} | ABLATION, ablation_cell)
    print("### With prefetching\n")
    print_variants(web, {f"`{name}:prefetch=0.5`": name for name in PREFETCHERS}, prefetch_cell)
    print("### By seed\n")
    print_markdown(["", *web], [["`forecast`", *(seeds_cell(trace(name)) for name in web)]])


if __name__ == "__main__":
    main()
