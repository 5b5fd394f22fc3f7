#!/usr/bin/env python3
"""Updates a model week by week over a drifting synthetic site, beside retraining on everything.

Each model is tested on the week after its last. Times are processor seconds on one thread.
"""

import argparse
import datetime
import resource
import tempfile
from pathlib import Path

from common import print_markdown, table, tool


def train(model: Path, *arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    tool("plsa-train", "--threads", 1, "-o", model, *arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def perplexities(model: Path) -> list[float]:
    facts = {row["name"]: row["value"] for row in table("modeldump", "--section", "facts", model)}
    return [float(facts["perplexity"]), float(facts["similar_perplexity"])]


def compare(folder: Path, logs: list[Path], half_life: list[str]) -> list[list[object]]:
    updated, retrained, tested = (folder / name for name in ("updated.bin", "retrained.bin", "tested.bin"))
    train(updated, logs[0])
    body: list[list[object]] = []
    for week in range(2, len(logs)):
        row: list[object] = [week]
        ways: list[list[object]] = [["--update", updated, *half_life, logs[week - 1]], [*logs[:week]]]
        found = []
        for arguments in ways:
            train(tested, *arguments, "--test", logs[week])
            found.append(perplexities(tested))
        row += [f"{ours:.0f} / {theirs:.0f} ({100 * (ours / theirs - 1):+.1f} %)" for ours, theirs in zip(*found)]
        row.append(f"{train(updated, *ways[0]):.2f} / {train(retrained, *ways[1]):.2f}")
        row.append(f"{updated.stat().st_size / 2**20:.1f} / {retrained.stat().st_size / 2**20:.1f}")
        body.append(row)
    return body


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=16)
    parser.add_argument("--requests", type=int, default=100_000, help="in a week")
    parser.add_argument("--half-life")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        logs = [Path(scratch, f"week{week}.log") for week in range(arguments.weeks + 1)]
        for week, log in enumerate(logs):
            tool("loggen", "--drift", "--site-seed", 1, "--seed", week + 1, "--requests", arguments.requests,
                 "--start", datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week), "-o", log)
        print("Synthetic. Each cell is updated / retrained.\n")
        print_markdown(["Weeks", "Perplexity, plain", "Perplexity, similar", "Seconds", "Model, MB"],
                       compare(Path(scratch), logs,
                               ["--half-life", arguments.half_life] if arguments.half_life else []))


if __name__ == "__main__":
    main()
