"""A short run of each real server, beside what its model predicts. `bench/run servers` is the long one."""

import random
import unittest

from live import SERVERS, LiveTest, visits_of
from servers import TOLERANCE, compare, measure
from support import line

TTL = 900
LIMIT = 6000


def busy_site():
    """Eighty minutes of requests for 12M of objects, with conditional, partial and HEAD requests among them."""
    draw = random.Random(1)
    sizes = [200 + int(min(draw.lognormvariate(9, 1.5), 400_000)) for _ in range(600)]
    # Squid's limit has 512 bytes of room for the head. What lies within them is up to the head's length.
    sizes = [size + 512 if LIMIT < size <= LIMIT + 512 else size for size in sizes]
    lines = []
    for number, rank in enumerate(draw.choices(range(600), [1 / (rank + 5) for rank in range(600)], k=1600)):
        status, method, size = draw.choices(
            [(200, "GET", sizes[rank]), (304, "GET", 0), (206, "GET", 100), (200, "HEAD", 0)], [85, 9, 3, 3])[0]
        lines.append(line(3 * number, f"/{rank}.png", size, status=status, method=method))
    return "".join(lines)


class Agreement(LiveTest):
    def setUp(self):
        super().setUp()
        self.log = self.write("site.log", busy_site())

    def check(self, name, with_limit, tuned_size="1M"):
        """A random rule is left out, since over so few requests chance alone would exceed the tolerance."""
        server = self.server(SERVERS[name])
        server.deploy(self.config(with_limit, "1M", server.cache_dir))
        stock, predicted = self.table("cachereplay", "--replay=logged", "--warmup=50%", "--size=1M", "--ttl", TTL,
                                      "--policy", f"{name},{with_limit}", self.log)
        limited = measure(server, visits_of(self.table("logparse", self.log), "logged"), TTL, predicted)
        tuned = compare(type(server), self.log, "logged", tuned_size, None, ["--size-rule=never"])
        for comparison in limited, tuned:
            self.assertLessEqual(comparison.gap, TOLERANCE, comparison)
            self.assertEqual(comparison.failed, 0)
        # The settings matter on this log, so a file that did not take effect would be seen.
        self.assertGreater(abs(limited.hit_ratio - float(stock["hit_ratio"])), 2 * TOLERANCE)

    def test_nginx(self):
        self.check("nginx", f"nginx:inactive=1h:min_uses=2:max_object={LIMIT}")

    def test_varnish(self):
        self.check("varnish", f"varnish:max_object={LIMIT}")

    def test_squid(self):
        # The model leaves out the entries that Squid keeps for HEAD. They would crowd the 256 blocks of 1M.
        self.check("squid", f"squid:policy=gdsf:max_object={LIMIT}", tuned_size="3M")


if __name__ == "__main__":
    unittest.main()
