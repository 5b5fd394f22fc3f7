#!/usr/bin/env python3
"""Trains on one synthetic log with more and more MPI ranks on this machine: agreement and memory."""

import argparse
import tempfile
from pathlib import Path

from common import print_markdown, table, tool
from inputs import kept
from measure import megabytes, ours, run

LAUNCHER = ["mpirun", "--allow-run-as-root", "--oversubscribe"]


def train(log: Path, ranks: int, model: Path) -> tuple[float, int]:
    """The seconds, and the peak bytes of the largest rank. No ranks means no launcher."""
    command = ours("plsa-train", log, "-o", model)
    if ranks == 0:
        cost = run(command)
        return cost.seconds, cost.peak
    peaks = model.with_suffix(".peaks")
    cost = run([*LAUNCHER, "-n", ranks, "/usr/bin/time", "-f", "%M", "-a", "-o", peaks, *command])
    return cost.seconds, 1024 * max(map(int, peaks.read_text().split()))


def likelihoods(model: Path) -> list[float]:
    return [float(row["value"]) for row in table("modeldump", "--section", "facts", model)
            if row["name"].endswith("log_likelihood")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=10_000_000)
    requests = parser.parse_args().requests
    log = kept(f"crowd-{requests}.log",
               lambda path: run(ours("loggen", "--requests", requests, "--users", requests // 50), output=path))
    body = []
    with tempfile.TemporaryDirectory() as scratch:
        alone = Path(scratch, "0.bin")
        for ranks in (0, 1, 2, 4, 8):
            model = Path(scratch, f"{ranks}.bin")
            seconds, peak = train(log, ranks, model)
            same = len({tool("modeldump", "--section", "rules,embedded", path) for path in (model, alone)}) == 1
            gap = max(abs(one / other - 1) for one, other in zip(likelihoods(model), likelihoods(alone)))
            body.append([ranks or "No launcher", megabytes(peak), f"{seconds:.1f} s",
                         "identical" if same else "DIFFERENT", f"{gap:.0e}" if gap else "0"])
    print(f"Synthetic: {requests:,} requests\n")
    print_markdown(["Ranks", "Peak of a rank", "Time", "Rules and embedded objects", "Log-likelihood differs by"], body)


if __name__ == "__main__":
    main()
