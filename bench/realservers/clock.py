"""The driver's side of the stepped clock; clock.c tells how it works."""

import ctypes
import functools
import mmap
import signal
import subprocess
import tempfile
from pathlib import Path

from .wire import wait_until

SECOND = 1_000_000
START = 1_700_000_000 * SECOND
AWAKE = 0
NOW, COUNT, SLEEPERS = range(3)  # Places in the shared file. A sleeper has three.
LIBC = ctypes.CDLL(None)


@functools.cache
def library() -> bytes:
    """Built here, and not with the tools: a server cannot load a library that needs a sanitizer."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", "-std=c11", "-D_GNU_SOURCE", "-O2", "-shared", "-fPIC", "-pthread",
                        Path(__file__).with_suffix(".c"), "-o", f"{folder}/clock.so", "-ldl"], check=True)
        return Path(folder, "clock.so").read_bytes()


class Clock:
    """Times are whole microseconds."""

    def __init__(self, folder: Path) -> None:
        (folder / "clock.so").write_bytes(library())
        with open(folder / "clock", "w+b") as file:
            file.truncate(4096)
            self.shared = memoryview(mmap.mmap(file.fileno(), 0)).cast("q")
        self.shared[NOW] = START
        self.environment = {"LD_PRELOAD": f"{folder}/clock.so", "STEPPED_CLOCK": f"{folder}/clock"}

    @property
    def now(self) -> int:
        return self.shared[NOW]

    @property
    def sleepers(self) -> int:
        return self.shared[COUNT]

    def wake(self) -> bool:
        """Wakes the sleepers that are due. True if there was none, and none was awake."""
        rested = True
        for place in range(SLEEPERS, SLEEPERS + 3 * self.sleepers, 3):
            process, thread, due = self.shared[place:place + 3]
            rested &= due > self.now
            if AWAKE < due <= self.now:
                LIBC.tgkill(process, thread, signal.SIGURG)
        return rested

    def jump_to(self, moment: int) -> None:
        self.shared[NOW] = max(moment, self.now)
        self.wake()

    def step_to(self, moment: int) -> None:
        """Lets the server finish what it is doing, and then do all that falls due up to that moment."""
        wait_until(self.wake, "the server to rest")
        self.jump_to(moment)
        wait_until(self.wake, "the server's timers")
