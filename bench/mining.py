#!/usr/bin/env python3
"""Measures the next-page predictor and the topics, as docs/mining.md shows them.

Every model learns from the first half of a trace, and the second half is scored.
"""

import datetime
import itertools
import re
import subprocess
import tempfile
from pathlib import Path
from statistics import fmean

from common import TOOLS, print_markdown, table, tool, trace

TRACES = {"EPA": "EPA", "NASA": "NASA", "blog-2016": "blog-2016.tsv.xz"}
SEEDS = range(1, 6)
BINS = [0, 0.05, 0.1, 0.2, 0.4, 0.6, 1]
REFERRER_COLUMN = 7

Column = dict[str, str]


def train(log: Path, model: Path, *options: object) -> Path:
    tool("plsa-train", "--until", "50%", *options, "-o", model, log)
    return model


def facts(model: Path) -> dict[str, str]:
    return {row["name"]: row["value"] for row in table("modeldump", "--section", "facts", model)}


def ranking(log: Path, model: Path, *options: str, of: str = "predictor") -> str:
    summary = subprocess.run([str(TOOLS / "modeldump"), "--predict", str(log), *options, str(model)],
                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True).stderr
    return " / ".join(re.findall(of + r": top-1 (.*)%, top-5 (.*)%, .* (.*)%", summary)[0])


def without_referrers(log: Path, folder: Path) -> Path:
    """A session stream, so that pages and objects stay as the referrers told them apart."""
    header, *lines = (line.split(b"\t") for line in tool("logsession", log).splitlines())
    for cells in lines:
        cells[REFERRER_COLUMN] = b"-"
    path = folder / "bare.tsv"
    path.write_bytes(b"".join(b"\t".join(cells) + b"\n" for cells in (header, *lines)))
    return path


def next_page(log: Path, folder: Path) -> Column:
    model, bare = train(log, folder / "m.bin"), without_referrers(log, folder)
    tool("ngram-mine", "--until", "50%", "-o", folder / "rules.bin", log)
    return {"A first-order Markov chain": ranking(log, model, of="chain"),
            "The predictor": ranking(log, model),
            "Without topics (`ngram-mine`)": ranking(log, folder / "rules.bin"),
            "Without referrers": ranking(bare, train(bare, folder / "bare.bin")),
            "With `--keep-counting`": ranking(log, model, "--keep-counting")}


def calibration(log: Path, folder: Path) -> Column:
    table_rows = table("modeldump", "--predict", log, train(log, folder / "m.bin"))
    latest: dict[str, list[dict[str, str]]] = {}
    guesses: list[tuple[float, bool]] = []
    for _, group in itertools.groupby(table_rows, key=lambda row: row["view"]):
        view = list(group)
        page, session = view[0]["url"], view[0]["session"]
        guesses += [(float(row["probability"]), row["next"] == page)
                    for row in latest.get(session, []) if row["url"] != page]
        latest[session] = view
    column = {}
    for low, high in itertools.pairwise(BINS):
        inside = [guess for guess in guesses if low < guess[0] <= high]
        column[f"{100 * low:.0f} to {100 * high:.0f} %"] = " / ".join(
            f"{100 * fmean(values):.1f}" for values in zip(*inside)) if len(inside) >= 20 else "too few"
    return column


def perplexity(log: Path, folder: Path) -> Column:
    model, later = folder / "m.bin", folder / "later.tsv"
    end = datetime.datetime.fromisoformat(facts(train(log, model, "-k", 1))["last_time"])
    later.write_bytes(tool("logparse", "--from", f"@{int(end.timestamp()) + 1}", log))

    def measure(seeds: range, *options: object) -> str:
        found = [facts(train(log, model, "--no-predictor", "--test", later, "--seed", seed, *options))
                 for seed in seeds]
        return " / ".join(f"{fmean(float(one[name]) for one in found):,.0f}"
                          for name in ("perplexity", "similar_perplexity"))
    return {"One topic: popularity alone": measure(SEEDS[:1], "-k", 1),
            "20 topics, plain EM to convergence": measure(SEEDS[:1], "--tolerance", 1e-5),
            "20 topics, the default": measure(SEEDS[:1]),
            "The same, mean of five seeds": measure(SEEDS),
            "`-k auto`": f"{measure(SEEDS[:1], '-k', 'auto')}, with {facts(model)['topics']} topics"}


def prefetching(log: Path, folder: Path) -> Column:
    column = {}
    models: dict[str, list[str]] = {"Rules": ["--no-predictor"], "The predictor": []}
    for name, options in models.items():
        model = train(log, folder / "m.bin", *options)
        for threshold in (0.5, 0.3):
            plain, ahead = table("cachereplay", "--model", model, "--size", "2%", log,
                                 "--policy", f"gdsf,gdsf:prefetch={threshold}")
            hits = float(ahead["hit_ratio"]) - float(plain["hit_ratio"])
            extra = int(ahead["origin_bytes"]) / int(plain["origin_bytes"]) - 1
            column[f"{name}, `gdsf:prefetch={threshold}`"] = f"{100 * hits:+.1f} points, {100 * extra:+.0f} % bytes"
        plain, ahead = table("browsesim", "--model", model, "--network", "wan", "--fetch", "demand,incremental", log)
        wait, extra = (float(ahead[key]) / float(plain[key]) - 1 for key in ("mean_wait_ms", "fetched_bytes"))
        column[f"{name}, `browsesim`"] = f"{100 * wait:+.0f} % wait, {100 * extra:+.0f} % bytes"
    return column


def main() -> None:
    for heading, measure in (("Top-1 / top-5 / mean reciprocal rank, %", next_page),
                             ("Probability given / came true, %", calibration),
                             ("Prefetching by", prefetching),
                             ("Perplexity, plain / regularized", perplexity)):
        with tempfile.TemporaryDirectory() as scratch:
            columns = [measure(trace(name), Path(scratch)) for name in TRACES.values()]
        print_markdown([heading, *TRACES], ([name, *(column[name] for column in columns)] for name in columns[0]))


if __name__ == "__main__":
    main()
