"""A private nginx on loopback, for tests.

    with Nginx(folder, server="location / { return 200 'hello'; }") as nginx:
        reply = nginx.request("/")

Relative paths in the configuration are under `folder`. Logs are complete once the block ends.
"""

import http.client
import os
import shutil
import signal
import socket
import subprocess
import time
import unittest
from dataclasses import dataclass
from pathlib import Path

BINARY = shutil.which("nginx", path=os.environ.get("PATH", "") + ":/usr/sbin")
needs_nginx = unittest.skipUnless(BINARY, "nginx is not installed")

TEMPORARY_PATHS = "".join(
    f"{kind}_temp_path nginx-{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Nginx:
    """`http` goes in the http block, and `server` in the one server block."""

    def __init__(self, folder: Path, server: str, http: str = "") -> None:
        self.folder = folder
        self.port = free_port()
        self.command = [str(BINARY), "-p", f"{folder}/", "-c", "nginx.conf", "-e", "nginx-error.log"]
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{\n{TEMPORARY_PATHS}\naccess_log off;\n{http}\n"
            f"server {{\nlisten 127.0.0.1:{self.port};\n{server}\n}}\n}}\n")

    def check(self) -> "subprocess.CompletedProcess[str]":
        """Runs `nginx -t` on the configuration."""
        return subprocess.run([*self.command, "-t"], capture_output=True, text=True, check=False)

    def __enter__(self) -> "Nginx":
        # nginx writes its pid only once it listens, so the port is then known to be its own.
        pid_file = self.folder / "nginx.pid"
        pid_file.unlink(missing_ok=True)
        self.process = subprocess.Popen(self.command, stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + 30
        while not pid_file.exists():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                self.process.wait()
                raise RuntimeError((self.folder / "nginx-error.log").read_text(errors="replace"))
            time.sleep(0.01)
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.send_signal(signal.SIGQUIT)
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def request(self, target: str, method: str = "GET",
                headers: dict[str, str] | None = None) -> Reply:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)
        try:
            connection.request(method, target, headers=headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def send(self, data: bytes) -> bytes:
        """Sends bytes as they are, and returns all that comes back."""
        with socket.create_connection(("127.0.0.1", self.port), timeout=30) as connection:
            connection.sendall(data)
            with connection.makefile("rb") as reply:
                return reply.read()
