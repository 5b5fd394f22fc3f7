"""Compares sampled replays with exact ones: how far off they are, and how often within their error estimate.

Usage: sampling.py [SEEDS]
"""

import statistics
import sys
from pathlib import Path

import inputs
from common import Row, print_markdown, table, trace

POLICIES = "lru,sieve,s3fifo,gdsf,forecast"
SERVERS = "nginx:inactive=30d,varnish,squid:policy=gdsf"
WEB = ["EPA", "NASA", "Calgary", "blog-2016.tsv.xz"]
PLAIN = ["cloudphysics.oracleGeneral.bin.gz", "tencent-ns2706.txt.xz", "web07.txt.xz", "orm-busy.txt.xz",
         "scarab-recs.txt.xz"]
RATIOS = ["hit_ratio", "byte_hit_ratio"]


def cells(exact: list[Row], samples: list[list[Row]], ratio: str) -> list[str]:
    """The mean and largest difference, the mean estimate, and the share of differences within theirs."""
    pairs = [(abs(float(row[ratio]) - float(truth[ratio])), float(row[ratio + "_error"]))
             for sample in samples for row, truth in zip(sample, exact, strict=True)]
    differences, estimates = zip(*pairs)
    return [f"{100 * statistics.mean(differences):.2f}", f"{100 * max(differences):.2f}",
            f"{100 * statistics.mean(estimates):.2f}",
            f"{statistics.mean(difference <= estimate for difference, estimate in pairs):.0%}"]


def measure(name: str, path: Path, is_web: bool, rates: list[str], seeds: int) -> list[list[object]]:
    options = ["--size", "1%,5%,25%", "--warmup", "50%", path]
    options += ["--replay", "logged", "--policy", f"{POLICIES},{SERVERS}"] if is_web else ["--policy", POLICIES]
    exact = table("cachereplay", *options)
    lines: list[list[object]] = []
    for rate in rates:
        samples = [table("cachereplay", "--sample", rate, "--seed", seed + 1, *options) for seed in range(seeds)]
        lines.append([name, rate, len(exact) * seeds, *(cell for ratio in RATIOS
                                                        for cell in cells(exact, samples, ratio))])
    return lines


def main() -> None:
    if len(sys.argv) > 2 or not all(argument.isdigit() and int(argument) for argument in sys.argv[1:]):
        sys.exit(__doc__)
    seeds = int(sys.argv[1]) if sys.argv[1:] else 5
    cases = [(name.split(".")[0], trace(name), name in WEB, ["0.1", "0.01"]) for name in WEB + PLAIN]
    cases.append(("loggen, 1M lines", inputs.site_log(1_000_000), True, ["auto", "0.01"]))
    print("Differences and estimates are in points: first of hits, then of bytes.\n")
    print_markdown(["Trace", "Rate", "Figures", *["Mean", "Largest", "Estimate", "Within"] * len(RATIOS)],
                   (line for case in cases for line in measure(*case, seeds)))


if __name__ == "__main__":
    main()
