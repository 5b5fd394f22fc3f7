#!/usr/bin/env python3
"""Scores hints that were learned from the first half of each real trace on its second half."""

import argparse
import tempfile
from pathlib import Path

from common import Row, print_markdown, table, tool, trace

TRACES = {"blog-2016": "blog-2016.tsv.xz", "shop-2019": "shop-2019.tsv.xz", "gallery-2025": "gallery-2025.tsv.xz",
          "EPA": "EPA", "NASA": "NASA"}
KINDS = ("preload-entry", "preload", "prefetch", "warm")
ADVICE = {"preload": "nginx", "prefetch": "speculation-nginx"}


def figures(row: Row) -> str:
    if row["hints"] == "0":
        return "no hints"
    return f"{100 * float(row['precision']):.1f} / {100 * float(row['recall']):.1f}"


def score(model: Path, log: Path, min_clients: int) -> list[str]:
    options = ["--model", model, "--min-clients", min_clients, log]
    rows = {row["kind"]: row for row in table("cachehints", *options)}
    advised = [kind for kind, form in ADVICE.items()
               if not tool("cachehints", "--format", form, *options).startswith(b"# Warning")]
    return [*(figures(rows[kind]) for kind in KINDS), ", ".join(advised) or "none"]


def embedded_images() -> str:
    kinds = [row["kind"] for row in table("logsession", trace(TRACES["shop-2019"]))
             if row["url"].startswith("/image/") and row["referrer"] != "-"]
    return f"{100 * kinds.count('embedded') / len(kinds):.1f} % of {len(kinds):,}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--min-clients", type=int, default=5)
    arguments = parser.parse_args()
    body = []
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "m.bin")
        for name, file in TRACES.items():
            tool("ngram-mine", "--until", "50%", "-o", model, trace(file))
            body.append([name, *score(model, trace(file), arguments.min_clients)])
    print("Each cell is precision / recall, in percent.\n")
    print_markdown(["Trace", *(f"`{kind}`" for kind in KINDS), "Advised"], body)
    print(f"The /image/ requests of shop-2019 that have a referrer: {embedded_images()} are embedded.")


if __name__ == "__main__":
    main()
