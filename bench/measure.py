"""Times commands, and finds the peak memory of each."""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from common import TOOLS

Command = list[object]


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    peaks: tuple[int, ...]  # Bytes, for each stage of a pipeline.

    @property
    def peak(self) -> int:
        """The stages of a pipeline run together, so their peaks are added."""
        return sum(self.peaks)


def ours(name: str, *arguments: object) -> Command:
    return [TOOLS / name, "--quiet", *arguments]


def run(*stages: Command, output: Path = Path("/dev/null")) -> Cost:
    """Runs a pipeline once, in a scratch folder. GNU time reports the memory, because a child of
    this process would inherit its peak."""
    with tempfile.TemporaryDirectory() as scratch, output.open("wb") as sink:
        errors = Path(scratch, "errors")
        reports = [Path(scratch, f"peak{number}") for number in range(len(stages))]
        processes: list[subprocess.Popen[bytes]] = []
        start = time.perf_counter()
        for stage, report in zip(stages, reports):
            source = processes[-1].stdout if processes else None
            with errors.open("ab") as error_file:
                processes.append(subprocess.Popen(
                    ["/usr/bin/time", "-f", "%M", "-o", str(report), *map(str, stage)],
                    stdin=source or subprocess.DEVNULL, stderr=error_file, cwd=scratch,
                    stdout=sink if report == reports[-1] else subprocess.PIPE))
            if source:
                source.close()
        statuses = [process.wait() for process in processes]
        seconds = time.perf_counter() - start
        if any(statuses):
            sys.exit(f"failed: {stages}\n{errors.read_text(errors='replace')}")
        return Cost(seconds, tuple(1024 * int(report.read_text().split()[-1]) for report in reports))


def best(*commands: Command, rounds: int = 5) -> list[Cost]:
    """The fastest of several runs of each command, taking turns so that all meet the same machine."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    return [min(costs) for costs in zip(*runs)]


def megabytes(count: int) -> str:
    return f"{count / 2**20:,.0f} MB"


def require_same(what: str, mine: float, theirs: float, tolerance: float = 0) -> None:
    if abs(mine - theirs) > tolerance:
        sys.exit(f"{what}: we got {mine}, and the peer {theirs}")


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{sum(line.startswith('processor') for line in lines)} cores of {(models or ['a processor'])[0]}"
