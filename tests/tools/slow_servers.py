"""nginx, Varnish and Squid as plainly as they can be written: a tick a second, and sums made afresh.

Each takes requests of (second, name, size, status), and yields "hit", "miss" or "failed" for each.
"""

import math
from fractions import Fraction

MASK = 2 ** 64 - 1


def mix(value):
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9 & MASK
    value = (value ^ value >> 27) * 0x94d049bb133111eb & MASK
    return value ^ value >> 31


def draw(position, seed=1):
    """SplitMix64's finalizer, as the models use it."""
    return (mix(mix(seed + 1) + position & MASK) >> 11) / 2 ** 53


def blocks(size):
    return math.ceil(size / 4096)


def nginx(requests, capacity, ttl=math.inf, inactive=600, min_uses=1, max_object=math.inf, ladder=math.inf):
    keys = {}  # Oldest first.
    clock = wakes = requests[0][0]
    for position, (now, name, size, status) in enumerate(requests):
        while clock <= now:
            if clock == wakes:
                keys = {key: node for key, node in keys.items() if clock - node["last"] < inactive}
                wakes = min([clock + 10] + [node["last"] + inactive for node in keys.values()])
                while keys and sum(node["blocks"] for node in keys.values()) >= capacity // 4096:
                    del keys[next(iter(keys))]
            clock += 1
        node = keys[name] = keys.pop(name, {"uses": 0, "blocks": 0})
        node.update(uses=node["uses"] + 1, last=now)
        if node["blocks"] and now <= node["fresh_until"]:
            yield "hit"
            continue
        yield "miss"
        rung = min(8, math.ceil(math.log2(size / ladder))) if size > ladder else 0
        passed_on = node["uses"] < min_uses or status == 206 and min(max_object, ladder) < math.inf
        if not passed_on and 0 < size <= max_object and draw(position) < 4 ** -rung:
            node.update(blocks=blocks(size + 605), fresh_until=now + ttl)
        elif min_uses == 1 and not node["blocks"]:
            del keys[name]


def varnish(requests, capacity, ttl=math.inf, nuke_limit=50, lru_interval=2, default_grace=10,
            max_object=math.inf, admit=math.inf):
    held, passed_until = {}, {}  # The first is in order, oldest first.

    def fetch(now, name, size):
        evictions, taken = 0, 0
        for wanted in (344, size):
            while wanted:
                free = capacity - taken - sum(copy["size"] + 344 for copy in held.values())
                chunk = wanted
                while chunk > max(free, 16384):
                    chunk //= 2
                victims = [other for other in held if other != name]
                if chunk <= free:
                    wanted, taken = wanted - chunk, taken + chunk
                elif victims and evictions < nuke_limit:
                    del held[victims[0]]
                    evictions += 1
                else:
                    return False
        held.pop(name, None)
        held[name] = {"size": size, "fetched": now, "moved": now}
        return True

    for position, (now, name, size, _) in enumerate(requests):
        held = {key: copy for key, copy in held.items() if now < copy["fetched"] + ttl + default_grace}
        copy = held.get(name)
        if not copy:
            asks = size > 0 and now >= passed_until.get(name, 0)
            stores = asks and size <= max_object and draw(position) < (admit / size) ** 2
            if asks and not stores and (size > max_object or size > 1 << 20):
                passed_until[name] = now + 120
            yield "failed" if stores and not fetch(now, name, size) else "miss"
            continue
        yield "hit"
        if now - copy["moved"] >= lru_interval:
            held[name] = held.pop(name)
            copy["moved"] = now
        if now >= copy["fetched"] + ttl:
            fetch(now, name, copy["size"])


def squid(requests, capacity, ttl=math.inf, policy="lru", max_object=4 << 20):
    directory = capacity >> 20 << 20 or capacity
    held, age, clock = {}, 0, requests[0][0]

    def fullness():
        return Fraction(4096 * sum(blocks(copy["size"] + 363) for copy in held.values()), directory)

    for position, (now, name, size, status) in enumerate(requests):
        partial = status != 200
        for _ in range(now - clock):
            for _ in range(int(20 + 300 * (fullness() * 100 - 90) / 5)):
                if fullness() >= Fraction(9, 10):
                    age = held.pop(min(held, key=lambda other: held[other]["key"]))["key"][0]
        clock = now
        is_fresh = name in held and now < held[name]["fetched"] + ttl
        yield "hit" if is_fresh else "miss"
        if name in held and not is_fresh and not partial and size != held[name]["size"]:
            del held[name]
        if name not in held and not partial and 0 < size <= min(max_object, directory) and fullness() <= 1:
            held[name] = {"size": size, "references": 0}
        if copy := held.get(name):
            copy["references"] += 1
            worth = copy["references"] / (copy["size"] + 363 if policy == "gdsf" else 1)
            copy["key"] = (0 if policy == "lru" else age + worth, position)
            if not is_fresh:
                copy["fetched"] = now
