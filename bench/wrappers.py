"""Parses one Combined log bare and inside each wrapper, and a 1 GB JSON array on one line.

Usage: wrappers.py [OTHER_LOGPARSE], where another build is timed on the bare log too.
"""

import json
import resource
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import inputs
from common import print_markdown
from measure import Command, hardware, megabytes, ours, run

LINES = 250_000
STAMP = "2026-03-12T08:15:01.250114007Z"
SCRATCH = inputs.FOLDER / "wrapped"


def compact(**members: object) -> str:
    return json.dumps(members, separators=(",", ":"))


def google(line: str) -> str:
    return compact(textPayload=line, insertId="5x0f3kq1", resource={"type": "k8s_container"}, timestamp=STAMP)


# What the file starts with, what a line becomes, and what it ends with.
WRAPPERS: dict[str, tuple[str, Callable[[str], str], str]] = {
    "Timestamp": ("", lambda line: f"{STAMP} {line}\n", ""),
    "kubectl prefix and timestamp": ("", lambda line: f"[pod/web-7d4b9c-x2x9z/nginx] {STAMP} {line}\n", ""),
    "Compose, in colour": ("", lambda line: f"\x1b[36mweb-1  | \x1b[0m{line}\n", ""),
    "grep": ("", lambda line: f"access.log.1:{line}\n", ""),
    "syslog": ("", lambda line: f"Mar 12 08:15:01 web1 nginx[812]: {line}\n", ""),
    "CRI": ("", lambda line: f"{STAMP} stdout F {line}\n", ""),
    "CRI, every line split": ("", lambda line: f"{STAMP} stdout P {line[:80]}\n{STAMP} stdout F {line[80:]}\n", ""),
    "Docker json-file": ("", lambda line: compact(log=line + "\n", stream="stdout", time=STAMP) + "\n", ""),
    "Google `textPayload`": ("", lambda line: google(line) + "\n", ""),
    "The same, in an array": ("[", lambda line: google(line) + ",", '{"textPayload":""}]'),
    "CloudWatch CSV": ("@timestamp,@message\n", lambda line: STAMP + ',"' + line.replace('"', '""') + '"\n', ""),
}


def parse(log: Path) -> Command:
    return ours("logparse", "--threads", 1, log)


def processor_seconds(command: Command) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def ratio(first: Command, second: Command, rounds: int = 5) -> float:
    """Of their least processor times, taking turns."""
    firsts, seconds = zip(*[(processor_seconds(first), processor_seconds(second)) for _ in range(rounds)])
    return float(min(firsts) / min(seconds))


def write(path: Path, lines: list[str], start: str, wrap: Callable[[str], str], end: str) -> None:
    with path.open("w", encoding="latin-1") as log:
        log.write(start)
        log.writelines(map(wrap, lines))
        log.write(end)


def stream_of(log: Path) -> bytes:
    stream = SCRATCH.with_suffix(".tsv")
    run(parse(log), output=stream)
    rows = stream.read_bytes()
    stream.unlink()
    return rows


def main() -> None:
    lines = inputs.combined_log().read_text(encoding="latin-1").split("\n")[:LINES]
    bare = SCRATCH.with_suffix(".bare")
    write(bare, lines, "", lambda line: line + "\n", "")
    wanted = stream_of(bare)
    body = []
    for name, wrapper in WRAPPERS.items():
        write(SCRATCH, lines, *wrapper)
        if stream_of(SCRATCH) != wanted:
            sys.exit(f"{name}: the requests differ from the bare log's")
        body.append([name, f"{SCRATCH.stat().st_size / bare.stat().st_size:.2f}",
                     f"{ratio(parse(bare), parse(SCRATCH)):.2f}"])
    print(f"{LINES:,} lines on one thread, by processor time; {hardware()}\n")
    print_markdown(["Wrapper", "Size beside the bare log", "Requests a second beside the bare log"], body)

    if len(sys.argv) > 1:
        longer = ratio(parse(bare), [Path(sys.argv[1]).resolve(), *parse(bare)[1:]], rounds=15)
        print(f"The bare log takes {longer:.2f} times as long as with {sys.argv[1]}")

    record = google(lines[0]) + ","
    count = 2**30 // len(record)
    program = f'BEGIN {{printf "["; while (n++ < {count}) printf "%s", ARGV[1]; printf "{{}}]"}}'
    cost = run(["mawk", program, record], ours("logparse"))
    print(f"A 1 GB array on one line: a peak of {megabytes(cost.peaks[1])}")
    SCRATCH.unlink()
    bare.unlink()


if __name__ == "__main__":
    main()
