"""Starting, watching and stopping a server. servers.py has what differs between them."""

import contextlib
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from .clock import SECOND, Clock
from .origin import Origin
from .wire import LOOPBACK, Client, Reply, wait_until

PATH = os.environ.get("PATH", os.defpath) + ":/usr/sbin:/usr/local/sbin"
Self = TypeVar("Self", bound="Server")


class Server:
    """A cache in front of `origin`, with all its files in `folder`. Root runs it as nobody.

    With `stepped`, its time stands still but for `step`. It ends with the `with` block, with the
    thread that started it, or after `lifetime` seconds, whichever comes first.
    """

    name: str
    program: str
    version_option = "-v"

    def __init__(self, origin: Origin, stepped: bool = True, lifetime: int = 900) -> None:
        self.origin, self.lifetime = origin, lifetime
        self.user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        # Root's own temporary folder may be closed to other users.
        self.folder = Path(tempfile.mkdtemp(prefix=f"mine-{self.name}-", dir="/tmp" if self.user else None))
        self.cache_dir = self.folder / "cache"
        self.clock = Clock(self.folder) if stepped else None
        origin.now = lambda: self.clock.now / SECOND if self.clock else time.time()
        # While this is bound the port is given to nobody else, yet the server can listen on it.
        self.reservation = socket.socket()
        self.reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.reservation.bind((LOOPBACK, 0))
        self.port: int = self.reservation.getsockname()[1]
        self.client = Client(self.port)
        self.process: subprocess.Popen[bytes] | None = None

    @classmethod
    def binary(cls) -> str | None:
        return shutil.which(cls.program, path=PATH)

    @classmethod
    def version(cls) -> str:
        done = subprocess.run([str(cls.binary()), cls.version_option], stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, check=True)
        return done.stdout.splitlines()[0]

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self.reservation.close()
        shutil.rmtree(self.folder)

    def start_stock(self, size: int) -> None:
        """Starts as it comes, with a cache of that many bytes."""
        raise NotImplementedError

    def deploy(self, text: str) -> None:
        """Starts with a file that cachetune wrote for `cache_dir`, as its comments say to."""
        raise NotImplementedError

    def spawn(self, arguments: Sequence[str], environment: Mapping[str, str]) -> "subprocess.Popen[bytes]":
        identity = []
        if self.user:
            identity = [f"--reuid={self.user.pw_uid}", f"--regid={self.user.pw_gid}", "--clear-groups"]
            for path in (self.folder, *self.folder.rglob("*")):
                os.lchown(path, self.user.pw_uid, self.user.pw_gid)
        with open(self.folder / "output.log", "ab") as output:
            return subprocess.Popen(
                ["setpriv", *identity, "--pdeathsig=TERM", "timeout", "--kill-after=5", str(self.lifetime),
                 "env", *(f"{name}={value}" for name, value in environment.items()), str(self.binary()), *arguments],
                cwd=self.folder, env={"PATH": PATH}, stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                start_new_session=True)

    def launch(self, arguments: Sequence[str], sleepers: int, **environment: str) -> None:
        """Returns once the server listens, and that many of its processes wait on the clock."""
        process = self.process = self.spawn(arguments, {**self.clock.environment, **environment} if self.clock else {})

        def is_ready() -> bool:
            if process.poll() is not None:
                raise RuntimeError(f"{self.name} did not start:\n{self.output()}")
            with socket.socket() as probe:
                listens = probe.connect_ex((LOOPBACK, self.port)) == 0
            return listens and (not self.clock or self.clock.sleepers >= sleepers)

        wait_until(is_ready, f"{self.name} to start")

    def stop(self) -> None:
        """The server's logs in `folder` are complete after this."""
        self.client.close()
        if not (process := self.process):
            return
        with contextlib.suppress(TimeoutError):
            wait_until(lambda: self.is_asleep() or self.origin.busy, f"{self.name} to rest")
        self.process = None
        process.terminate()  # `timeout` passes it on, and kills the whole group if that is not enough.
        while self.clock and process.poll() is None:  # Its way out may lie past a timer.
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.clock.jump_to(self.clock.now + SECOND)
                process.wait(0.02)
        process.wait()

    def output(self) -> str:
        return (self.folder / "output.log").read_text(errors="replace")

    def request(self, target: str, method: str = "GET", headers: Mapping[str, str] | None = None) -> Reply:
        return self.client.request(target, method, headers)

    def step(self, seconds: float) -> None:
        assert self.clock
        self.clock.step_to(self.clock.now + round(seconds * SECOND))

    def settle(self) -> None:
        """Waits for a fetch that goes on after its client was answered."""
        wait_until(lambda: not self.origin.busy and self.is_asleep() and not self.origin.busy, f"{self.name} to rest")

    def is_asleep(self) -> bool:
        assert self.process
        return is_asleep(self.process.pid)

    def is_stale(self, reply: Reply) -> bool:
        """Whether the reply came from an expired copy, which is being refreshed in the background."""
        return False


def threads_of(pid: int) -> dict[str, str]:
    """The status of each thread of a process and its descendants, by id."""
    threads = {}
    with contextlib.suppress(OSError):  # It has just ended.
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/status") as file:
                threads[thread] = "".join(line for line in file if line.startswith(("State", "voluntary")))
        with open(f"/proc/{pid}/task/{pid}/children") as file:
            for child in file.read().split():
                threads.update(threads_of(int(child)))
    return threads


def is_asleep(pid: int) -> bool:
    """Looks twice, since one thread may hand work to another between the looks at each."""
    threads = threads_of(pid)
    return not any(status.split()[1] in "RD" for status in threads.values()) and threads == threads_of(pid)
