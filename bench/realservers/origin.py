"""A stub origin on 127.0.0.1, which serves what it is told to and records what it is asked."""

import contextlib
import functools
import re
import socket
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from email.utils import formatdate

from .wire import LOOPBACK, PIECE, head_bytes, read_head

MODIFIED = "Sat, 01 Jan 2000 00:00:00 GMT"
FOREVER = 10**9  # Seconds.
FILLING = memoryview(b"." * PIECE)


@dataclass
class Content:
    """`headers` add to those of a static file, or replace them; None takes one away."""

    size: int
    max_age: int = FOREVER
    status: int = 200
    headers: Mapping[str, str | None] = field(default_factory=dict)
    start: bytes = b""  # The first bytes of the body.
    chunked: bool = False


@dataclass
class Asked:
    method: str
    target: str
    headers: dict[str, str]  # By lower-case name.
    sent: int = 0  # Bytes of body, so far.


class Origin:
    """`answer` is called on the connection's own thread, and may block to play a slow origin."""

    def __init__(self, answer: Callable[[Asked], Content] = lambda asked: Content(0, status=404)) -> None:
        self.answer = answer
        self.now: Callable[[], float] = time.time
        self.asked: list[Asked] = []
        self.busy: set[int] = set()
        self.lines: list[socket.socket] = []
        self.listener = socket.create_server((LOOPBACK, 0))
        self.port: int = self.listener.getsockname()[1]

    def __enter__(self) -> "Origin":
        self.acceptor = threading.Thread(target=self.accept, daemon=True)
        self.acceptor.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.acceptor.join()
        self.listener.close()
        for line in list(self.lines):
            with contextlib.suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)

    def accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                line = self.listener.accept()[0]
                self.lines.append(line)
                threading.Thread(target=self.serve, args=(line,), daemon=True).start()

    def serve(self, line: socket.socket) -> None:
        with contextlib.suppress(OSError), line, line.makefile("rb") as stream:
            line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (head := read_head(stream))[0]:
                (method, target, version), fields = head
                stream.read(int(fields.get("content-length", 0)))
                asked = Asked(method, target, fields)
                self.busy.add(id(asked))
                self.asked.append(asked)
                try:
                    self.reply(line, asked, self.answer(asked))
                finally:
                    self.busy.remove(id(asked))
                if version == "HTTP/1.0" or fields.get("connection") == "close":
                    break
        self.lines.remove(line)

    def reply(self, line: socket.socket, asked: Asked, content: Content) -> None:
        status, first, length = content.status, 0, content.size
        fields: dict[str, str | None] = {
            "Date": http_date(int(self.now())), "Content-Type": "application/octet-stream",
            "Cache-Control": f"max-age={content.max_age}", "Last-Modified": MODIFIED, "ETag": f'"{content.size:x}"',
            "Accept-Ranges": "bytes", **content.headers}
        wanted = re.fullmatch(r"bytes=(\d+)-(\d*)", asked.headers.get("range", ""))
        if status == 200 and is_unchanged(asked, fields):
            status, length = 304, 0
        elif content.chunked:
            fields["Transfer-Encoding"] = "chunked"
        else:
            if status == 200 and wanted and int(wanted[1]) < content.size:
                status, first = 206, int(wanted[1])
                length = min(int(wanted[2] or content.size) + 1, content.size) - first
                fields["Content-Range"] = f"bytes {first}-{first + length - 1}/{content.size}"
            fields["Content-Length"] = str(length)

        pending = head_bytes(f"HTTP/1.1 {status} OK", {name: value for name, value in fields.items() if value})
        if asked.method != "HEAD" and status != 304:
            while asked.sent < length:
                piece = content.start[first + asked.sent:first + length] or FILLING[:length - asked.sent]
                asked.sent += len(piece)
                line.sendall(pending + (b"%x\r\n%b\r\n" % (len(piece), piece) if content.chunked else piece))
                pending = b""
            pending += b"0\r\n\r\n" if content.chunked else b""
        if pending:
            line.sendall(pending)


@functools.lru_cache(maxsize=1)
def http_date(second: int) -> str:
    return formatdate(second, usegmt=True)


def is_unchanged(asked: Asked, fields: Mapping[str, str | None]) -> bool:
    if "if-none-match" in asked.headers:
        return asked.headers["if-none-match"] == fields["ETag"]
    return asked.headers.get("if-modified-since", "") == fields["Last-Modified"]
