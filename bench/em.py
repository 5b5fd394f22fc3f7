#!/usr/bin/python3
"""Times an iteration of EM beside scikit-learn's KL-NMF, on a synthetic user-page matrix.

The time of an iteration is the difference between a long and a short run, over the difference in
iterations, so neither side is charged for reading or setting up.
"""

import argparse
import resource
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse  # type: ignore[import]
from sklearn.decomposition import NMF  # type: ignore[import]

from common import print_markdown, rows, tool

TOPICS = 20
Matrix = Any


def planted_matrix(users: int, pages: int, entries: int, seed: int = 1) -> Matrix:
    """Users with two interests each; every topic is Zipf over its own order of the pages."""
    random = np.random.default_rng(seed)
    views = entries * 5 // 4
    activity = random.lognormal(0, 0.8, users)
    user = random.choice(users, views, p=activity / activity.sum())
    topic = random.integers(TOPICS, size=(users, 2))[user, (random.random(views) < 0.25).astype(int)]
    zipf = 1 / np.arange(1, pages + 1) ** 0.9
    orders = np.array([random.permutation(pages) for _ in range(TOPICS)])
    page = orders[topic, random.choice(pages, views, p=zipf / zipf.sum())]
    counts = scipy.sparse.csr_matrix((np.ones(views), (user, page)), shape=(users, pages)).tocoo()
    kept = random.permutation(counts.nnz)[:entries]
    return scipy.sparse.csr_matrix((counts.data[kept], (counts.row[kept], counts.col[kept])), counts.shape)


def write_matrix(matrix: Matrix, path: Path) -> None:
    cells = matrix.tocoo()
    with path.open("w") as file:
        print("%%MatrixMarket matrix coordinate integer general", file=file)
        print(*cells.shape, cells.nnz, file=file)
        file.writelines(f"{row + 1} {column + 1} {count:.0f}\n" for row, column, count in
                        zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist()))


def processor_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def iteration_time(run: Callable[[int], object], short: int, long: int, clock: Callable[[], float]) -> float:
    def best(iterations: int) -> float:
        times = []
        for _ in range(2):
            start = clock()
            run(iterations)
            times.append(clock() - start)
        return min(times)

    return (best(long) - best(short)) / (long - short)


def train(path: Path, *options: object) -> float:
    """The final log-likelihood."""
    trace = tool("plsa-train", path, "-o", "/dev/null", "--log-likelihood", "-", *options)
    return float(rows(trace)[-1]["log_likelihood"])


def our_time(path: Path, clock: Callable[[], float], *options: object) -> float:
    return iteration_time(lambda count: train(path, "--tolerance", 0, "--iterations", count, *options), 5, 105, clock)


def factorize(matrix: Matrix, **options: object) -> tuple[Any, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        peer = NMF(TOPICS, solver="mu", beta_loss="kullback-leibler", random_state=1, **options)
        return peer.fit_transform(matrix), peer.components_


def log_likelihood(matrix: Matrix, left: Any, right: Any) -> float:
    """Of the counts, under the factors with each user's row scaled to sum to 1."""
    cells = matrix.tocoo()
    expected = np.einsum("ij,ij->i", left[cells.row], right.T[cells.col])
    return float(cells.data @ np.log(np.maximum(expected / (left @ right.sum(axis=1))[cells.row], 1e-300)))


def compare_speed(matrix: Matrix, path: Path, clock: Callable[[], float], *options: object) -> None:
    peer = iteration_time(lambda count: factorize(matrix, init="random", tol=0, max_iter=count), 1, 6, clock)
    plain = our_time(path, clock, "--variant", "plain", *options)
    similar = our_time(path, clock, "--variant", "similar", *options)
    print_markdown(["One iteration", "Time", "Peer", "Peer's time", "Ratio"], [
        ["Plain EM", f"{plain * 1e3:.1f} ms", "scikit-learn KL-NMF", f"{peer * 1e3:.0f} ms",
         f"{peer / plain:.0f} times as fast"],
        ["Regularized EM", f"{similar * 1e3:.1f} ms", "plain EM", f"{plain * 1e3:.1f} ms",
         f"{similar / plain:.2f} times the cost"]])


def compare_quality(matrix: Matrix, path: Path) -> None:
    body = [[f"plsa-train --seed {seed}", f"{train(path, '--variant', 'plain', '--seed', seed):,.0f}"]
            for seed in (1, 2, 3)]
    body += [[f"scikit-learn, init='{init}'", f"{log_likelihood(matrix, *factorize(matrix, init=init)):,.0f}"]
             for init in ("random", "nndsvda")]
    print_markdown(["At convergence", "Log-likelihood"], body)


def compare_kernels(path: Path, clock: Callable[[], float]) -> None:
    random = np.random.default_rng(1)
    body = []
    for density in (0.1, 0.3, 0.6, 1.0):
        write_matrix(scipy.sparse.csr_matrix(random.random((1000, 500)) < density, dtype=float), path)
        body.append([f"{density:.0%}"] + [
            "{:.2f}".format(np.divide(*(
                our_time(path, clock, "-k", topics, "--variant", "plain", "--kernel", kernel, "--threads", 1)
                for kernel in ("dense", "sparse")))) for topics in (8, 20, 64, 200)])
    print_markdown(["Dense time over sparse, by density", "8 topics", "20", "64", "200"], body)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="of 200,000 users, 20,000 pages, 2 million non-zeros")
    parser.add_argument("--quality", action="store_true", help="compare converged log-likelihoods (minutes)")
    parser.add_argument("--kernels", action="store_true", help="compare the dense and sparse kernels")
    parser.add_argument("--cpu", action="store_true", help="count processor time on one thread: for a busy machine")
    arguments = parser.parse_args()
    clock = processor_time if arguments.cpu else time.perf_counter
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.mtx"
        if arguments.kernels:
            compare_kernels(path, clock)
            return
        matrix = planted_matrix(*(int(size * arguments.scale) for size in (200_000, 20_000, 2_000_000)))
        write_matrix(matrix, path)
        print(f"Synthetic: {matrix.shape[0]:,} users, {matrix.shape[1]:,} pages, {matrix.nnz:,} non-zeros\n")
        if arguments.quality:
            compare_quality(matrix, path)
        else:
            compare_speed(matrix, path, clock, *(["--threads", 1] if arguments.cpu else []))


if __name__ == "__main__":
    main()
