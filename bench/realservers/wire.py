"""Just enough HTTP/1.1 for a client on 127.0.0.1. It is several times as fast as http.client."""

import socket
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from io import BufferedReader

LOOPBACK = "127.0.0.1"
PATIENCE = 120  # Seconds. It ends a wait that has gone wrong; no result depends on it.
PIECE = 1 << 18
KEPT = 256  # Bytes of a body.


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline, pause = time.monotonic() + PATIENCE, 20e-6
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {PATIENCE} s for {what}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.02)


def read_head(stream: BufferedReader) -> tuple[list[str], dict[str, str]]:
    """The words of the first line, which are none at the stream's end, and the fields by lower-case name."""
    first = stream.readline().decode("latin-1").split()
    fields = {}
    while first and (line := stream.readline().rstrip()):
        name, _, value = line.decode("latin-1").partition(":")
        fields[name.lower()] = value.strip()
    return first, fields


def head_bytes(first: str, fields: Mapping[str, str]) -> bytes:
    return "".join([first, "\r\n", *(f"{name}: {value}\r\n" for name, value in fields.items()), "\r\n"]).encode()


@dataclass
class Reply:
    status: int  # 0 if the server hung up without one.
    headers: dict[str, str]  # By lower-case name.
    start: bytes = b""  # The first bytes of the body.
    length: int = 0
    whole: bool = False


class Client:
    """One connection, opened again whenever the server ends it."""

    def __init__(self, port: int) -> None:
        self.port = port
        self.connection: tuple[socket.socket, BufferedReader] | None = None

    def close(self) -> None:
        if self.connection:
            self.connection[1].close()
            self.connection[0].close()
        self.connection = None

    def request(self, target: str, method: str = "GET", headers: Mapping[str, str] | None = None) -> Reply:
        self.ask(target, method, headers)
        return self.finish(self.begin(), has_body=method != "HEAD")

    def ask(self, target: str, method: str = "GET", headers: Mapping[str, str] | None = None) -> None:
        """The first step of a request. `begin` reads the head of the reply, and `finish` the rest."""
        if not self.connection:
            line = socket.create_connection((LOOPBACK, self.port), timeout=PATIENCE)
            self.connection = line, line.makefile("rb")
        self.connection[0].sendall(head_bytes(f"{method} {target} HTTP/1.1", {"Host": "site.test", **(headers or {})}))

    def begin(self) -> Reply:
        assert self.connection
        try:
            first, fields = read_head(self.connection[1])
        except ConnectionError:
            return Reply(0, {})
        return Reply(int(first[1]) if first else 0, fields)

    def finish(self, reply: Reply, has_body: bool = True) -> Reply:
        try:
            reply.whole = reply.status != 0 and (not has_body or reply.status in (204, 304) or self.read_body(reply))
        except ConnectionError:
            reply.whole = False
        if not reply.whole or reply.headers.get("connection") == "close":
            self.close()
        return reply

    def read_body(self, reply: Reply) -> bool:
        assert self.connection
        stream = self.connection[1]

        def take(count: int) -> bool:
            while count and (piece := stream.read(min(count, PIECE))):
                reply.start += piece[:KEPT - len(reply.start)]
                reply.length += len(piece)
                count -= len(piece)
            return count == 0

        if "content-length" in reply.headers:
            return take(int(reply.headers["content-length"]))
        if reply.headers.get("transfer-encoding") != "chunked":
            return not take(1 << 62)  # The body ends with the connection.
        while line := stream.readline():
            count = int(line, 16)
            if not take(count) or not stream.readline():
                break
            if count == 0:
                return True
        return False
