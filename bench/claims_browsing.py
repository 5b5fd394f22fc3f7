#!/usr/bin/env python3
"""Prints browsesim's figures beside those of Schatz's dissertation, and its gains on real logs."""

import tempfile
from pathlib import Path

from common import Row, print_markdown, table, tool, trace

SESSIONS = 10_000
THRESHOLDS = (0.5, 0.3, 0.2, 0.1, 0.05, 0.02)
PAGE_CONTENTS = "demand:results=page:part=contents"
# A fetch of one abstract over the WAN was measured at 340 ms. The stated round trip, seek and
# bandwidth add up to 224 ms, and this round trip makes up the difference.
MEASURED_FETCH = ("--rtt", "241ms")

# Section 7.4, for 20 results, by seconds of think time: a session's wait in seconds, and that wait
# over the wait of page-contents demand fetching on the LAN.
PUBLISHED = {0: (2.16, 2.57), 1: (2.03, 2.42), 4: (1.61, 1.92), 7: (1.14, 1.36), 10: (1.14, 1.36)}
# Likewise, the session's wait at 1 s and at 20 s of think time, by query size.
PUBLISHED_BY_SIZE = {10: (1.69, 0.95), 20: (2.03, 1.14), 200: (6.30, 6.04)}


def searches(fetch: str, *options: object) -> list[Row]:
    return table("browsesim", "--workload", "dissertation", "--sessions", SESSIONS,
                 "--link-think", "250ms", "--fetch", fetch, *options)


def seconds(row: Row) -> float:
    return float(row["session_wait_ms"]) / 1000


def change(row: Row, base: Row, column: str) -> str:
    return f"{100 * (float(row[column]) / float(base[column]) - 1):+.1f} %"


def print_think_times() -> None:
    sweep = ("--think", ",".join(map(str, PUBLISHED)))
    stated = searches("incremental", *sweep)
    measured = searches("incremental", *sweep, *MEASURED_FETCH)
    lan = seconds(searches(PAGE_CONTENTS, "--network", "lan")[0])
    print_markdown(
        ["Think time", "Session, published", "Ours", "Ours, 340 ms a fetch",
         "Over demand LAN, published", "Ours"],
        ([f"{think} s", f"{wait:.2f} s", f"{seconds(ours):.2f} s", f"{seconds(slow):.2f} s",
          ratio, f"{seconds(ours) / lan:.2f}"]
         for (think, (wait, ratio)), ours, slow in zip(PUBLISHED.items(), stated, measured)))
    requests = int(searches("demand")[0]["requests"]) / SESSIONS
    print(f"Demand LAN: {lan:.2f} s a session. Demand makes {requests:.1f} requests a session.\n")


def print_query_sizes() -> None:
    def row(size: int) -> list[object]:
        short, long = searches("incremental", "--query-size", size, "--think", "1,20")
        return [size, "{:.2f} s, {:.2f} s".format(*PUBLISHED_BY_SIZE[size]),
                f"{seconds(short):.2f} s, {seconds(long):.2f} s"]

    print_markdown(["Results", "Session at 1 s and 20 s of think time, published", "Ours"],
                   map(row, PUBLISHED_BY_SIZE))


def print_lookahead() -> None:
    policies = "demand,lookahead,lookahead:hops=2"
    print_markdown(
        ["Graph, network", *(f"`{name}`" for name in policies.split(","))],
        ([f"{graph}, {network}",
          *(f"{seconds(row):.2f} s"
            for row in searches(policies, "--graph", graph, "--network", network))]
         for graph in ("worm", "random") for network in ("lan", "wan")))


def replay(name: str, policies: list[str]) -> list[Row]:
    """The second half of a trace over the WAN, with a model of the first half."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "m.bin"
        tool("plsa-train", "-k", 20, "--until", "50%", "--tolerance", 1e-5, "--no-predictor", "-o", model, trace(name))
        return table("browsesim", "--model", model, "--network", "wan",
                     "--fetch", ",".join(policies), trace(name))


def print_real_logs() -> None:
    policies = ["demand", *(f"incremental:threshold={p}" for p in THRESHOLDS),
                "lookahead", "lookahead:hops=2"]
    results = {name: replay(name, policies) for name in ("EPA", "NASA")}

    def cells(row: Row, demand: Row) -> list[str]:
        if row is demand:
            return [f"{float(row['mean_wait_ms']):,.0f} ms",
                    f"{int(row['fetched_bytes']) / 1e6:.0f} MB"]
        return [change(row, demand, "mean_wait_ms"), change(row, demand, "fetched_bytes")]

    print_markdown(
        ["Fetch", *(f"{name} {what}" for name in results for what in ("mean wait", "bytes"))],
        ([f"`{policy}`", *(cell for rows in results.values() for cell in cells(rows[i], rows[0]))]
         for i, policy in enumerate(policies)))


if __name__ == "__main__":
    print_think_times()
    print_query_sizes()
    print_lookahead()
    print_real_logs()
