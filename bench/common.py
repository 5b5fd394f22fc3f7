"""What the scripts in bench/ share: finding and running the tools, and printing tables."""

import itertools
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
TOOLS = Path(os.environ.get("MINE_TOOLS", SOURCE / "build" / "tools"))
TRACES = Path(os.environ.get("MINE_TRACES", SOURCE.parent / "shared" / "traces"))

WEB_TRACES = {
    "EPA": "epa-http.txt.gz",
    "NASA": "nasa-19950801.tsv.gz",
    "Calgary": "calgary-1994-10_1995-01.log.gz",
}

Row = dict[str, str]


def trace(name: str) -> Path:
    """The path of a real trace, by its name in WEB_TRACES or its file name."""
    path = TRACES / WEB_TRACES.get(name, name)
    if not path.exists():
        sys.exit(f"{path} is missing: set MINE_TRACES to its folder (see datasets/README.md)")
    return path


def tool(name: str, *arguments: object, stdin: bytes = b"") -> bytes:
    """Runs one of the tools quietly and returns its output; a failure ends the script."""
    command = [str(TOOLS / name), "--quiet", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)}\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def rows(tsv: bytes) -> list[Row]:
    header, *lines = tsv.decode("utf-8", "surrogateescape").split("\n")[:-1]
    return [dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines]


def table(name: str, *arguments: object) -> list[Row]:
    return rows(tool(name, *arguments))


def print_markdown(header: Sequence[str], body: Iterable[Sequence[object]]) -> None:
    """Prints a table as the docs hold it."""
    for cells in itertools.chain([header, ["---"] * len(header)], body):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print(flush=True)
