"""Runs each stage beside its peer, checks that they agree, and prints ratios and peak memory.

Usage: speed.py [parse|em|replay|curve|predict|advice|tune|job|pipeline]...
"""

import json
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.io import mmread  # type: ignore[import]
from sklearn.decomposition import NMF  # type: ignore[import]

import inputs
from common import print_markdown, rows, table
from measure import Command, Cost, best, hardware, megabytes, ours, require_same, run

Line = list[str]
SCRATCH = inputs.FOLDER / "scratch"
MODEL = inputs.FOLDER / "model.bin"


def compare(stage: str, mine: Cost, peer: str, theirs: Cost) -> Line:
    """The ratio is the peer's time over ours."""
    return [stage, f"{mine.seconds:.3g} s", megabytes(mine.peak), peer, f"{theirs.seconds:.3g} s",
            megabytes(theirs.peak) if theirs.peaks else "-", f"{theirs.seconds / mine.seconds:.3g}"]


def goaccess(log: Path) -> tuple[Cost, int, int]:
    """Its cost, and the requests and bytes that it counted."""
    report = inputs.FOLDER / "goaccess.json"
    cost = run(["goaccess", log, "--log-format=COMBINED", "--no-global-config", "--no-progress", "-o", report])
    general = json.loads(report.read_text(errors="replace"))["general"]
    return cost, general["total_requests"], general["bandwidth"]


def totals(command: Command, column: int, header: int = 0) -> tuple[int, int]:
    """The rows that a command prints, and the sum of one column."""
    run(command, ["mawk", f'NR > {header} {{n++; s += ${column}}} END {{printf "%.0f %.0f", n, s}}'],
        output=SCRATCH)
    count, total = map(int, SCRATCH.read_text().split())
    return count, total


def parse() -> Iterator[Line]:
    log = inputs.combined_log()
    packed = inputs.gzipped(log)
    mawk: Command = ["mawk", "{print $4,$1,$6,$7,$9,$10}", log]
    access, *counted = goaccess(log)
    for answer in (totals(mawk, 6), counted, totals(ours("logparse", packed), 6, header=1)):
        for what, mine, theirs in zip(("requests", "bytes"), totals(ours("logparse", log), 6, header=1), answer):
            require_same(what, mine, theirs)
    plain, awk, count, inflated, zcat = best(
        ours("logparse", log), mawk, ["wc", "-l", log], ours("logparse", packed), ["zcat", packed])
    yield compare("`logparse`, 1M lines", plain, "mawk", awk)
    yield compare("`logparse`, 1M lines", plain, "GoAccess", access)
    yield compare("The same, gzipped", inflated, "`zcat`", zcat)
    print(f"The limit of parsing: `wc -l` takes {count.seconds:.3g} s")


def train(matrix: Path, variant: str, *options: object) -> Command:
    return ours("plsa-train", "-k", 20, "--variant", variant, *options, matrix, "-o", MODEL)


def iteration(matrix: Path, variant: str) -> Cost:
    """The difference between 210 iterations and 10, which leaves out reading and writing."""
    few, many = best(*(train(matrix, variant, "--tolerance", 0, "--iterations", count)
                       for count in (10, 210)), rounds=3)
    return Cost((many.seconds - few.seconds) / 200, many.peaks)


def nmf(matrix: Path) -> tuple[Cost, float]:
    """scikit-learn's time for an iteration, and the log-likelihood at which it converges."""
    counts = mmread(str(matrix)).tocsr().astype(np.float64)
    solver = NMF(20, solver="mu", beta_loss="kullback-leibler", random_state=1)
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        users = solver.fit_transform(counts)
    seconds = (time.perf_counter() - start) / solver.n_iter_
    cells = counts.tocoo()
    rates = np.einsum("ij,ij->i", users[cells.row], solver.components_.T[cells.col])
    row_sums = users @ solver.components_.sum(axis=1)
    return Cost(seconds, ()), float(cells.data @ np.log(rates / row_sums[cells.row]))


def em() -> Iterator[Line]:
    matrix = inputs.topic_matrix()
    plain, similar = iteration(matrix, "plain"), iteration(matrix, "similar")
    peer, theirs = nmf(matrix)
    run(train(matrix, "plain", "--tolerance", 1e-5))
    facts = {row["name"]: row["value"] for row in table("modeldump", "--section", "facts", MODEL)}
    mine = float(facts["log_likelihood"])
    print(f"Log-likelihood at convergence: ours {mine:,.0f}, scikit-learn's {theirs:,.0f}")
    require_same("log-likelihood", min(mine, theirs), theirs, abs(theirs) / 100)
    yield compare("One plain EM iteration", plain, "scikit-learn", peer)
    yield compare("One regularized iteration", similar, "our plain one", plain)


def replay() -> Iterator[Line]:
    cachesim = os.environ.get("CACHESIM")
    if not cachesim:
        print("Skipping libCacheSim's rows: set CACHESIM to a `cachesim` binary that you have built")
        return
    trace = inputs.zipf_trace()
    for policy, rival in [("lru", "LRU"), ("gdsf", "GDSF"), ("forecast", "GDSF")]:
        peer: Command = [Path(cachesim).resolve(), trace, "oracleGeneral", rival, "100MB", "--num-thread", 1]
        options = ["--size", "100M", "--threads", 1, trace]
        if policy != "forecast":
            run(peer, output=SCRATCH)
            theirs = 1 - float(re.findall(r"miss ratio ([\d.]+)", SCRATCH.read_text())[0])
            # libCacheSim's GDSF admitted every object until 2025.
            names = policy if policy == "lru" else "gdsf,gdsf:admit=all"
            ratios = [float(row["hit_ratio"]) for row in table("cachereplay", "--policy", names, *options)]
            require_same(f"{policy}'s hit ratio", min(ratios, key=lambda ratio: abs(ratio - theirs)), theirs, 0.001)
        mine, other = best(ours("cachereplay", "--policy", policy, *options), peer)
        yield compare(f"`{policy}`, 5M requests", mine, f"libCacheSim {rival}", other)


def curve() -> Iterator[Line]:
    for name, path in [("5M lines", inputs.site_log(5_000_000)), ("5M requests", inputs.zipf_trace())]:
        many, one = (["--policy", "lru", "--threads", "1", "--size", sizes, path] for sizes in ("0.1%..10%:300", "10%"))
        require_same("hits", *(int(table("cachereplay", *options)[-1]["hits"]) for options in (many, one)))
        swept, single = best(ours("cachereplay", *many), ours("cachereplay", *one), rounds=3)
        yield compare(f"LRU at 300 sizes, {name}", swept, "our one size", single)


def predict() -> Iterator[Line]:
    log = inputs.site_log(5_000_000)
    run(ours("plsa-train", "--until", "50%", log, "-o", MODEL))
    predictive, plain = best(ours("cachereplay", "--model", MODEL, "--policy", "ipn-gram", log),
                             ours("cachereplay", "--warmup", "50%", "--policy", "gdsf", log), rounds=3)
    yield compare("`ipn-gram`, 5M lines, six sizes", predictive, "our `gdsf`", plain)


def advice() -> Iterator[Line]:
    log = inputs.site_log(1_000_000)
    access, requests, _ = goaccess(log)
    require_same("requests", 1_000_000, requests)
    cost, = best(ours("cacheadvise", log), rounds=3)
    yield compare("`cacheadvise`, 1M lines without verdicts", cost, "GoAccess", access)


def tune() -> Iterator[Line]:
    log = inputs.site_log(1_000_000)
    access, requests, _ = goaccess(log)
    require_same("requests", 1_000_000, requests)
    servers = ("nginx", "varnish", "squid")
    costs = best(*(ours("cachetune", "--server", server, "--size", "2%", log) for server in servers), rounds=3)
    for server, cost in zip(servers, costs):
        yield compare(f"`cachetune --server {server}`, 1M lines", cost, "GoAccess", access)


def job() -> Iterator[Line]:
    for name, log, lines, rounds in [("1M lines", inputs.site_log(1_000_000), 1_000_000, 3),
                                     ("10M lines", inputs.site_log(10_000_000), 10_000_000, 1),
                                     ("200,000 different URLs", inputs.distinct_log(200_000), 200_000, 3)]:
        access, requests, _ = goaccess(log)
        require_same("requests", lines, requests)
        cost, = best(ours("logmine", log), rounds=rounds)
        yield compare(f"`logmine`, {name}", cost, "GoAccess", access)


def pipeline() -> Iterator[Line]:
    lines = 10_000_000
    log = inputs.site_log(lines)
    training = run(ours("logsession", log), ours("plsa-train", "-k", 20, "--until", "50%", "-o", MODEL))
    replaying = run(ours("cachereplay", "--model", MODEL, "--policy", "lru,gdsf,forecast", log), output=SCRATCH)
    require_same("rows of results", len(rows(SCRATCH.read_bytes())), 18)
    access, requests, _ = goaccess(log)
    require_same("requests", lines, requests)
    whole = Cost(training.seconds + replaying.seconds, (max(training.peak, replaying.peak),))
    yield compare("Sessions, training and replay, 10M lines", whole, "GoAccess", access)


STAGES: dict[str, Callable[[], Iterator[Line]]] = {
    stage.__name__: stage for stage in (parse, em, replay, curve, predict, advice, tune, job, pipeline)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= STAGES.keys():
        sys.exit(__doc__)
    print(f"On {hardware()}")
    lines = [line for name in sys.argv[1:] or STAGES for line in STAGES[name]()]
    print()
    print_markdown(["Stage", "Time", "Peak", "Peer", "Its time", "Its peak", "Times as fast"], lines)
