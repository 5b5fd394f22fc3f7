"""Sending a trace to a real server, one request at a time, in the trace's own time."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .clock import SECOND
from .origin import FOREVER, MODIFIED, Content
from .server import Server
from .wire import wait_until

ASSET = re.compile(r"\.(gif|jp(g|eg?)|jxl|heic|a?png|webp|svgz?|ico|cur|avif?|x[bp]m|bmp|tiff?|css|m?js|wasm|woff2?|"
                   r"[ot]tf|eot|mp(3|4|e?g|d)|m4[sav]|m3u8|ts|webm|og[gv]|opus|flac|aac|wav|au|mov|flv|swf|vtt)"
                   r"(;[^/]*)?$", re.I)


@dataclass
class Visit:
    """One request. `status` is the reply that it asks for: 200, 206 or 304."""

    time: float
    target: str
    size: int | None  # Of the whole object at the origin. With None, nothing may be stored.
    status: int = 200
    method: str = "GET"
    bytes: int | None = None  # What it counts for, and the length of a range; the size by default.
    headers: Mapping[str, str] = field(default_factory=dict)
    content: Content | None = None  # The origin's reply, in place of a static file of that size.

    @property
    def counted(self) -> int:
        return (self.size or 0) if self.bytes is None else self.bytes


@dataclass
class Outcome:
    hit: bool  # The client did not wait for the origin.
    failed: bool  # The client did not get a whole reply.


def is_dynamic(url: str) -> bool:
    path, mark, _ = url.partition("#")[0].partition("?")
    return bool(re.search(r"/cgi-bin/|\.(cgi|pl)$", path, re.I) or (mark and not ASSET.search(path)))


def visits_of(requests: Iterable[Mapping[str, str]], replay: str) -> list[Visit]:
    """What a `classic` or `logged` replay holds, from the rows of logparse; see cachereplay(1).

    Objects are numbered, so that every key is short and every target is valid.
    """
    logged = replay == "logged"
    targets: dict[tuple[str, str], str] = {}
    whole: dict[str, int] = {}
    part: dict[str, int] = {}
    visits = []
    for row in sorted(requests, key=lambda row: float(row["time"])):
        method, status, count = row["method"], row["status"], int(row["bytes"])
        is_whole = method == "GET" and status == "200" and count > 0
        if is_dynamic(row["url"]) or not (
                is_whole or (logged and method in ("GET", "HEAD") and status in ("200", "206", "304"))):
            continue
        target = targets.setdefault((row["host"], row["url"]), f"/{len(targets)}")
        if is_whole:
            whole[target] = count if logged else max(count, whole.get(target, 0))
        elif status == "206":
            part[target] = max(count, part.get(target, 0))
        visits.append(Visit(float(row["time"]), target, whole.get(target) or part.get(target) or None,
                            int(status), method, count if logged else None))
    if not logged:
        for visit in visits:
            visit.size = whole[visit.target]
    return visits


def send(server: Server, visits: Sequence[Visit], ttl: int | None = None) -> list[Outcome]:
    """`ttl` is the origin's max-age. The first visit comes at the clock's next whole second."""
    clock, origin = server.clock, server.origin
    assert clock
    shift = (clock.now // SECOND + 1 - int(visits[0].time)) * SECOND
    # Varnish starts a lifetime when the fetch ends. With no time between requests, an age of
    # exactly the lifetime would be at the mercy of rounding. No second may be carried over.
    nudge = min(2.0, 0.9 * SECOND / len(visits))
    content = Content(0)
    origin.answer = lambda asked: content
    outcomes = []
    for number, visit in enumerate(visits):
        clock.step_to(shift + round(visit.time * SECOND + number * nudge))
        content = visit.content or (Content(visit.size, FOREVER if ttl is None else ttl) if visit.size is not None
                                    else Content(visit.counted, headers={"Cache-Control": "no-store"}))
        headers = dict(visit.headers)
        if visit.status == 304:
            headers["If-Modified-Since"] = MODIFIED
        elif visit.status == 206:
            headers["Range"] = f"bytes=0-{max(visit.counted, 1) - 1}"
        before = len(origin.asked)
        reply = server.request(visit.target, visit.method, headers)
        if stale := server.is_stale(reply):
            wait_until(lambda: len(origin.asked) > before, "the refresh")
        fetched = len(origin.asked) > before
        failed = not reply.whole or (reply.status >= 500 and reply.status != content.status)
        if fetched and (stale or failed or reply.length != content.size):
            server.settle()
        outcomes.append(Outcome(not failed and (stale or not fetched), failed))
    return outcomes


def score(visits: Sequence[Visit], outcomes: Sequence[Outcome], first: int = 0) -> tuple[float, float]:
    """The hit ratio and the byte hit ratio, from visit number `first` on."""
    hits = [visit.counted for visit, outcome in zip(visits[first:], outcomes[first:], strict=True) if outcome.hit]
    return len(hits) / (len(visits) - first), sum(hits) / max(sum(visit.counted for visit in visits[first:]), 1)
