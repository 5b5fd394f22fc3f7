"""Runs every tool at 1 and 10 million lines, on awkward logs, and once at 100 million.

Usage: scale.py [tools|shapes|huge]...
MINE_BENCH_LINES takes the place of the 10 million, and the others keep their ratio to it.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import inputs
from common import print_markdown
from measure import Command, Cost, best, hardware, megabytes, ours, run

LARGE = int(os.environ.get("MINE_BENCH_LINES", 10_000_000))
SMALL, HUGE = LARGE // 10, LARGE * 10
MODEL = inputs.FOLDER / "model.bin"

# The client and the URL of request i, in awk.
SHAPES = {
    "One client": ('"c"', '"/p" int(2000 * rand() ^ 3) (i % 4 ? ".png" : ".html")'),
    "A million clients at once": ('"c" i % 1000000', '"/p" int(2000 * rand() ^ 3) (i % 7 > 1 ? ".png" : ".html")'),
    "Every URL different": ('"c" int(i / 20)', '"/p" i (i % 4 ? ".png" : ".html")'),
    "One page that all visit": ('"c" int(i / 2)', '(i % 2 ? "/p" int(2000 * rand() ^ 3) ".html" : "/")'),
}
HEADER = [f"{SMALL:,} lines", f"{LARGE:,} lines", "Growth", "Peak", "Bytes a request"]


def growth(small: Cost, large: Cost) -> list[str]:
    """The bytes are what each further request costs, its strings and the model included."""
    return [f"{small.seconds:.2f} s", f"{large.seconds:.2f} s", f"{large.seconds / small.seconds:.1f}",
            megabytes(large.peak), f"{max(large.peak - small.peak, 0) / (LARGE - SMALL):.0f}"]


def query_log(lines: int) -> Path:
    return inputs.kept(f"queries-{lines}.log", lambda path: run(
        ours("loggen", "--workload", "sem-sem", "--requests", lines), output=path))


def tools() -> None:
    run(ours("plsa-train", "--until", "25%", inputs.site_log(SMALL), "-o", MODEL))
    commands: list[list[str]] = [
        ["logparse"], ["logsession"], ["logembed"], ["logmatrix"], ["ngram-mine"],
        ["plsa-train", "--tolerance", "0", "--iterations", "50"], ["region-mine"], ["cachereplay"],
        ["cachereplay", "--model"], ["browsesim", "--model"], ["cachehints", "--model"], ["logmine"],
        ["cacheadvise"], ["cachetune"],
        ["querycache", "--assume-filters"], ["loggen"]]

    def complete(words: list[str], lines: int) -> Command:
        if words == ["loggen"]:
            return ours("loggen", "--requests", lines)
        log = query_log(lines) if words[0] == "querycache" else inputs.site_log(lines)
        return ours(*words, *[MODEL] * ("--model" in words), log)

    print_markdown(["Tool", *HEADER], (
        [f"`{' '.join(words)}`", *growth(*best(complete(words, SMALL), complete(words, LARGE),
                                               rounds=1 if words[0] in ("cachereplay", "logmine") else 3))]
        for words in commands))


def shape_log(name: str, lines: int) -> Path:
    """All within 20 minutes, so that no session ends."""
    client, url = SHAPES[name]
    program = (f'BEGIN {{ srand(1); for (i = 0; i < {lines}; i++) {{ s = int(i * 1200 / {lines}); '
               'printf "%s - - [12/Mar/2024:09:%02d:%02d +0000] \\"GET %s HTTP/1.1\\" 200 %d\\n", '
               f'{client}, s / 60, s % 60, {url}, 500 + i % 9000 }} }}')
    return inputs.kept(f"shape{list(SHAPES).index(name)}-{lines}.log",
                       lambda path: run(["mawk", program], output=path))


def shapes() -> None:
    def costs(log: Path) -> list[Cost]:
        return [run(ours("logsession", log)),
                run(ours("plsa-train", "--until", "50%", "--tolerance", 0, "--iterations", 20, log, "-o", MODEL)),
                run(ours("cachereplay", "--model", MODEL, "--policy", "lru,gdsf,ipn-gram,forecast", log))]

    print_markdown(["Shape", "Tool", *HEADER], (
        [name, f"`{tool}`", *growth(small, large)] for name in SHAPES
        for tool, small, large in zip(("logsession", "plsa-train", "cachereplay"),
                                      costs(shape_log(name, SMALL)), costs(shape_log(name, LARGE)))))


def huge() -> None:
    source = ours("loggen", "--requests", HUGE)
    training = run(source, ours("logsession"), ours("plsa-train", "--until", "50%", "-o", MODEL))
    replaying = run(source, ours("cachereplay", "--model", MODEL, "--policy", "lru,gdsf,forecast"))
    print_markdown([f"{HUGE:,} lines from `loggen`, through", "Time", "Peak of each", "Bytes a request"], (
        [name, f"{cost.seconds:.0f} s", ", ".join(map(megabytes, cost.peaks[1:])),
         ", ".join(f"{peak / HUGE:.0f}" for peak in cost.peaks[1:])]
        for name, cost in [("`logsession`, then `plsa-train`", training), ("`cachereplay`", replaying)]))


PARTS: dict[str, Callable[[], None]] = {part.__name__: part for part in (tools, shapes, huge)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= PARTS.keys():
        sys.exit(__doc__)
    print(f"On {hardware()}\n")
    for chosen in sys.argv[1:] or PARTS:
        PARTS[chosen]()
