"""Generates the benchmarks' inputs, seeded, and keeps them for the next run."""

import gzip
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from common import SOURCE, TRACES
from measure import ours, run

FOLDER = Path(os.environ.get("MINE_BENCH_DATA", SOURCE / "build" / "bench"))
ELASTIC = TRACES / "elastic-apache-combined.log.gz"


def kept(name: str, make: Callable[[Path], object]) -> Path:
    path = FOLDER / name
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        partial = FOLDER / "partial"
        make(partial)
        partial.rename(path)
    return path


def site_log(lines: int) -> Path:
    return kept(f"site-{lines}.log", lambda path: run(ours("loggen", "--requests", lines), output=path))


def distinct_log(lines: int) -> Path:
    """The same with every URL different, as under cache busting."""
    return kept(f"distinct-{lines}.log",
                lambda path: run(["mawk", '{$7 = "/" NR $7; print}', site_log(lines)], output=path))


def combined_log() -> Path:
    """A million lines: the Elastic trace 100 times, or a generated site where that is absent."""
    if not ELASTIC.exists():
        print(f"{ELASTIC.name} is absent, so parsing is measured on a synthetic log")
        return site_log(1_000_000)
    return kept("elastic.log", lambda path: path.write_bytes(gzip.decompress(ELASTIC.read_bytes()) * 100))


def gzipped(plain: Path) -> Path:
    return kept(plain.name + ".gz", lambda path: run(["gzip", "-c", plain], output=path))


def zipf_weights(count: int) -> "np.typing.NDArray[np.float64]":
    weights = 1 / np.arange(1, count + 1)
    return np.asarray(weights / weights.sum())


def topic_matrix(users: int = 200_000, pages: int = 20_000, entries: int = 2_000_000) -> Path:
    """Each user draws from two of 20 topics, each a Zipf law over its own order of the pages."""
    def make(path: Path) -> None:
        random = np.random.default_rng(1)
        orders = np.array([random.permutation(pages) for _ in range(20)])
        interests = random.integers(20, size=(users, 2))
        user = random.integers(users, size=entries * 5 // 4)
        topic = interests[user, random.integers(2, size=user.size)]
        page = orders[topic, random.choice(pages, size=user.size, p=zipf_weights(pages))]
        cells, counts = np.unique(user * pages + page, return_counts=True)
        chosen = np.sort(random.choice(cells.size, size=entries, replace=False))
        np.savetxt(path, np.column_stack([cells // pages + 1, cells % pages + 1, counts])[chosen],
                   fmt="%d", comments="",
                   header=f"%%MatrixMarket matrix coordinate integer general\n{users} {pages} {entries}")
    return kept("topics.mtx", make)


def zipf_trace(requests: int = 5_000_000) -> Path:
    """Zipf(1.0) over a million objects, of which about 572,000 occur, with log-normal sizes."""
    def make(path: Path) -> None:
        random = np.random.default_rng(1)
        objects = 1_000_000
        ranks = random.choice(objects, size=requests, p=zipf_weights(objects))
        records = np.zeros(requests, [("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
        records["time"] = np.arange(requests) // 1000
        records["id"] = random.permutation(objects)[ranks] + 1
        records["size"] = (random.lognormal(8.5, 1.2, objects) + 1)[ranks]
        order = np.argsort(ranks, kind="stable")
        again = ranks[order[1:]] == ranks[order[:-1]]
        records["next"] = -1
        records["next"][order[:-1][again]] = order[1:][again] + 1
        records.tofile(path)
    return kept("zipf.oracleGeneral", make)
