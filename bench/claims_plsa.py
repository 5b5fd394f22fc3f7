#!/usr/bin/env python3
"""Sets plsa-train and cachereplay beside the claims of Huang, Wang, Deng and Chen.

Models learn 20 topics from the first half of a trace, and the second half is scored.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev

from common import print_markdown, rows, table, tool, trace

TRACES = ["EPA", "NASA"]
SEEDS = range(1, 11)
POLICIES = ["gdsf", "ngram-gdsf", "pn-gram", "ipn-gram"]
MEASURES = {"hit_ratio": "hits", "byte_hit_ratio": "bytes"}
TOLERANCE = 1e-4


def spread(values: Sequence[float], decimals: int) -> str:
    deviation = f"{stdev(values):,.{decimals}f}"
    return f"{fmean(values):,.{decimals}f}" + (f" ± {deviation}" if len(set(values)) > 1 else "")


def train(name: str, model: Path, *options: object) -> bytes:
    return tool("plsa-train", trace(name), "-k", 20, "--until", "50%", "--no-predictor", "-o", model, *options)


def compare_policies(name: str, model: Path) -> list[list[str]]:
    """Percentages, as means over the six default sizes."""
    typed = [f"{policy}:admit={rule}" for rule in ("all", "key") for policy in POLICIES]
    replays = []
    for seed in SEEDS:
        train(name, model, "--seed", seed, "--tolerance", 1e-5)
        replays.append(table("cachereplay", trace(name), "--model", model, "--warmup", "50%",
                             "--policy", ",".join(typed)))
    body = []
    for rule in ("all", "key"):
        for column, measure in MEASURES.items():
            by_policy = [[100 * fmean(float(row[column]) for row in replay if row["policy"] == f"{policy}:admit={rule}")
                          for replay in replays] for policy in POLICIES]
            _, ngram, plain, similar = by_policy
            body.append([f"{name}, `admit={rule}`, {measure}", *(spread(values, 2) for values in by_policy),
                         str(sum(a > b for a, b in zip(plain, ngram))),
                         str(sum(a >= b for a, b in zip(similar, plain)))])
    return body


def compare_training(name: str, start: str, model: Path) -> list[list[str]]:
    body = []
    for variant in ("plain", "similar"):
        iterations: list[float] = []
        ends: list[float] = []
        perplexities: list[float] = []
        for seed in SEEDS:
            options = ("--seed", seed, "--init", start, "--variant", variant, "--tolerance", TOLERANCE)
            steps = rows(train(name, model, *options, "--log-likelihood", "-"))
            iterations.append(len(steps))
            ends.append(float(steps[-1]["log_likelihood"]))
            train(name, model, *options, "--holdout", "20%")
            perplexities += [float(row["value"]) for row in table("modeldump", "--section", "facts", model)
                             if row["name"].endswith("perplexity")]
        body.append([f"{name}, {start} start, {variant}",
                     *(spread(values, 0) for values in (iterations, ends, perplexities))])
    return body


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "m.bin")
        print_markdown(["Ratio, %", *(f"`{policy}`" for policy in POLICIES), "Seeds with PN > NGRAM", "IPN ≥ PN"],
                       (row for name in TRACES for row in compare_policies(name, model)))
        print_markdown(["Training", "Iterations", "Log-likelihood", "Held-out perplexity"],
                       (row for name in TRACES for start in ("random", "spectral")
                        for row in compare_training(name, start, model)))


if __name__ == "__main__":
    main()
