"""Seeded traffic, and a small cache that logs its verdicts: an independent model to test advice against."""

import random
import time
import zlib
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from typing import Callable

from support import START

HOURS = 6
SPAN = HOURS * 3600
BROWSERS = [f"Mozilla/5.0 (X11; Linux x86_64) Firefox/{version}.0" for version in range(100, 140)]


@dataclass
class Request:
    time: float
    url: str
    size: int
    client: str
    agent: str
    status: int = 200
    host: str = "www.example.org"
    method: str = "GET"

    @property
    def path(self):
        return self.url.partition("?")[0]


def size_of(name):
    return 5000 + zlib.crc32(name.encode()) % 60000


class Traffic:
    """A site with pages, their images and shared assets, and private accounts. Its methods add to it."""

    def __init__(self, seed, visits=500, pages=60):
        self.random = random.Random(seed)
        self.requests = []
        for _ in range(visits):
            now, who = self.moment(), self.visitor()
            for view in range(self.random.randint(1, 4)):
                page = self.popular(pages)
                urls = [f"/{('news', 'docs', 'about')[page % 3]}/page-{page}", f"/img/photo-{page}.jpg"]
                for url in urls + (["/static/site.css?v=7", "/static/site.js?v=7"] if view == 0 else []):
                    now += self.random.random()
                    self.requests.append(Request(now, url, size_of(url), *who))
                now += self.random.expovariate(1 / 30)
            if self.random.random() < 0.15:
                self.requests.append(Request(now, "/account/home", 11000 + zlib.crc32(who[0].encode()) % 900, *who))

    def moment(self):
        """Traffic rises through the day."""
        return SPAN * self.random.triangular(0, 1, 0.7)

    def visitor(self):
        number = self.random.randrange(200)
        return f"192.0.2.{number}", BROWSERS[number % len(BROWSERS)]

    def popular(self, count):
        return int((count + 1) ** self.random.random()) - 1

    def token(self):
        return f"{self.random.getrandbits(64):016x}"

    def add(self, count, make, items=30, **fields):
        """`make(item)` gives a URL, or a URL and the name that its size comes from."""
        for _ in range(count):
            made = make(self.popular(items))
            url, name = made if isinstance(made, tuple) else (made, made)
            self.requests.append(replace(Request(self.moment(), url, size_of(name), *self.visitor()), **fields))
        return self

    def bursts(self, count, crowd, seconds):
        for number in range(count):
            start, url = self.moment(), f"/live/round-{number}"
            self.requests += [Request(start + self.random.random() * seconds, url, size_of(url), *self.visitor())
                              for _ in range(crowd)]
        return self

    def sorted(self):
        return sorted(self.requests, key=lambda request: request.time)


@dataclass
class Cache:
    size: float = float("inf")
    ttl: Callable[[Request], float] = lambda request: float("inf")
    grace: float = 0
    inactive: float = float("inf")
    purges: list[float] = field(default_factory=list)
    fetch: Callable[[Request], float] = lambda request: 0
    key: Callable[[Request], object] = lambda request: (request.host, request.url)
    stores: Callable[[Request], bool] = lambda request: True
    passes: Callable[[Request], bool] = lambda request: request.path.startswith("/account/")
    min_uses: int = 1
    eviction: str = "lru"
    expired: str = "EXPIRED"
    nodes: int = 1

    def verdicts(self, requests):
        chance = random.Random(1)
        nodes = [OrderedDict() for _ in range(self.nodes)]
        uses, purges, verdicts = {}, sorted(self.purges), []
        for request in requests:
            now, key, held = request.time, self.key(request), chance.choice(nodes)
            while purges and purges[0] <= now:
                purges.pop(0)
                for node in nodes:
                    node.clear()
            if self.passes(request):
                verdicts.append("BYPASS")
                continue
            copy = held.get(key)
            if copy and now - copy["used"] > self.inactive:
                del held[key]
                copy = None
            if copy and now < copy["ready"]:
                verdicts.append("MISS")
            elif copy and now - copy["ready"] <= self.ttl(request) + self.grace:
                verdicts.append("HIT")
                copy["used"] = now
                if now - copy["ready"] > self.ttl(request):
                    copy["ready"] = now
                if self.eviction == "lru":
                    held.move_to_end(key)
            else:
                verdicts.append(self.expired if copy else "MISS")
                uses[key] = uses.get(key, 0) + 1
                if self.stores(request) and (copy or uses[key] >= self.min_uses):
                    uses[key] = 0
                    held.pop(key, None)
                    held[key] = {"ready": now + self.fetch(request), "used": now, "size": request.size}
                    while self.size < float("inf") and sum(one["size"] for one in held.values()) > self.size:
                        del held[chance.choice(list(held)) if self.eviction == "random" else next(iter(held))]
        return verdicts

    def hit_ratio(self, requests):
        return self.verdicts(requests).count("HIT") / len(requests)


def log_of(requests, verdicts=None):
    """Combined lines, with the host and any verdict after them."""
    return "".join(
        f'{request.client} - - [{time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(START + request.time))}] '
        f'"{request.method} {request.url} HTTP/1.1" {request.status} {request.size} "-" "{request.agent}" '
        f'"{request.host}"{" " + verdicts[number] if verdicts else ""}\n'
        for number, request in enumerate(requests))
