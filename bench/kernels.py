#!/usr/bin/env python3
"""Finds the density at which EM's dense kernel overtakes its sparse one."""

from pathlib import Path

import numpy as np

from common import print_markdown
from inputs import kept
from measure import best, ours

ROWS, COLUMNS = 1000, 500
TOPIC_COUNTS = (8, 20, 64, 200)


def matrix(percent: int) -> Path:
    def make(path: Path) -> None:
        cells = np.argwhere(np.random.default_rng(1).random((ROWS, COLUMNS)) < percent / 100) + 1
        np.savetxt(path, cells, fmt="%d", comments="",
                   header=f"%%MatrixMarket matrix coordinate pattern general\n{ROWS} {COLUMNS} {len(cells)}")
    return kept(f"density-{percent}.mtx", make)


def seconds(path: Path, topics: int, kernel: str) -> float:
    """For 200 iterations, leaving out reading and writing."""
    few, many = best(*(ours("plsa-train", path, "-k", topics, "--variant", "plain", "--init", "random", "--threads", 1,
                            "--kernel", kernel, "--tolerance", 0, "--iterations", count) for count in (1, 201)),
                     rounds=2)
    return many.seconds - few.seconds


def main() -> None:
    print_markdown(["Dense time over sparse", *(f"{topics} topics" for topics in TOPIC_COUNTS)], (
        [f"{percent} % non-zero",
         *(f"{seconds(matrix(percent), topics, 'dense') / seconds(matrix(percent), topics, 'sparse'):.2f}"
           for topics in TOPIC_COUNTS)] for percent in (10, 30, 60, 100)))


if __name__ == "__main__":
    main()
