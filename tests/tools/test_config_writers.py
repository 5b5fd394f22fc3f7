"""The files that cachetune writes give the real servers the settings that were asked for."""

import math
import random
import re
import unittest

from live import PROBE, SERVERS, LiveTest, Nginx, Squid, Varnish, Visit, hits


def twice(sizes):
    return [Visit(number, f"/{number}", size) for number, size in enumerate(sizes) for _ in range(2)]


class Writers(LiveTest):
    def deployed(self, settings, size="2M", **options):
        server = self.server(SERVERS[settings.split(":")[0]])
        server.deploy(self.config(settings, size, server.cache_dir, **options))
        return server

    def assert_chance(self, letters, chance):
        """Off by six standard deviations is no accident."""
        count = len(letters)
        self.assertAlmostEqual(letters.count("h"), chance * count, delta=6 * math.sqrt(count * chance * (1 - chance)))

    def test_the_servers_as_they_come_and_any_comment(self):
        for name in SERVERS:
            with self.subTest(name):
                server = self.deployed(name, "100K", comment='a"}\r;x \\\n\nfrom /logs/\x1b{ ' + "word " * 40)
                self.assertEqual(hits(server, twice([5000])), "mh")

    def test_max_object_is_the_largest_body_stored(self):
        for name in "nginx", "varnish":
            with self.subTest(name):
                server = self.deployed(f"{name}:max_object=11999")
                self.assertEqual(hits(server, twice([9, 9999, 11999, 12000, 20000, 100000]))[1::2], "hhhmmm")

    def test_squid_gets_room_for_the_head_of_the_largest_body(self):
        self.assertEqual(hits(self.deployed("squid:max_object=12000"), twice([12000, 12500]))[1::2], "hm")

    def test_the_pattern_for_a_limit_holds_for_any_limit(self):
        draw = random.Random(1)
        for limit in [1, 8, 9, 10, 99, 100, 109, 999999, *(int(10 ** draw.uniform(1, 12)) for _ in range(25))]:
            pattern = re.search(r'"~(.*)" 0;', self.config(f"nginx:max_object={limit}"))[1]
            near = {max(0, limit + sign * step * 10**power) for sign in (-1, 1) for step in range(10)
                    for power in range(13)}
            for length in near:
                self.assertEqual(bool(re.search(pattern, f"{length}:f0")), length <= limit, (limit, length))

    def test_the_ladder_quarters_the_chance_at_each_doubling(self):
        letters = hits(self.deployed("nginx:ladder=100", "1G"), twice([100, 101, 400] * 600))[1::2]
        for rung in range(3):
            self.assert_chance(letters[rung::3], 4**-rung)

    def test_every_rung_of_the_ladder(self):
        patterns = re.findall(r'"~(\^[^:].*)" 0;', self.config("nginx:ladder=7000"))
        for length, rung in (7000, 0), (7001, 1), (112000, 4), (112001, 5), (896000, 7), (896001, 8), (10**12, 8):
            either = re.compile("|".join(patterns))
            self.assertEqual(sum(bool(either.search(f"{length}:{draw:04x}")) for draw in range(4**8)), 4**(8 - rung))

    def test_varnish_admits_by_the_square_of_the_size(self):
        letters = hits(self.deployed("varnish:admit=100", "1G"), twice([100, 150, 400] * 600))[1::2]
        for place, chance in enumerate([1, 4 / 9, 1 / 16]):
            self.assert_chance(letters[place::3], chance)

    def test_min_uses_and_inactive(self):
        visits = [Visit(time, "/a", 100) for time in (0, 1, 2, 3, 5000, 10500)]
        self.assertEqual(hits(self.deployed("nginx:inactive=90m:min_uses=3"), visits), "mmmhhm")

    def test_the_options_of_varnishd(self):
        text = self.config("varnish:nuke_limit=900:lru_interval=500ms:default_grace=1m", "3G")
        self.assertEqual(Varnish.options_in(text), "-s malloc,3g -p nuke_limit=900 -p lru_interval=0.5 "
                                                   "-p default_grace=60".split())
        crowd = [Visit(0, f"/{number}", 10_000) for number in range(210)] + [Visit(1, "/large", 1_000_000)]
        self.assertEqual(hits(self.deployed("varnish"), crowd)[-1], "F")
        self.assertEqual(hits(self.deployed("varnish:nuke_limit=900"), crowd)[-1], "m")

    def test_the_policies_of_squid(self):
        # When room is needed, /old is the least recent, /large the largest, and /once the least used.
        order = [("/old", 200_000)] * 3 + [("/large", 900_000)] * 2 + [("/once", 300_000)] + [("/new", 550_000)] * 2
        for policy, victim in ("lru", "/old"), ("gdsf", "/large"), ("lfuda", "/once"):
            with self.subTest(policy):
                visits = [Visit(number / 100, *pair) for number, pair in enumerate(order)]
                visits += [Visit(9, target, size, method="HEAD") for target, size in dict(order).items()]
                letters = hits(self.deployed(f"squid:policy={policy}"), visits)[len(order):]
                self.assertEqual([target for target, letter in zip(dict(order), letters) if letter == "m"], [victim])

    def test_the_zone_has_room_for_every_key(self):
        for keys in 1, 7000, 1_000_000:
            megabytes = int(re.search(r"keys_zone=mine:(\d+)m", self.config("nginx", keys=keys))[1])
            self.assertGreater(megabytes * 8000 * 7 / 8, keys)

    def test_the_name_of_the_directory_stays_a_name(self):
        server, name = self.server(Nginx), 'a b";} $x\\ #'
        server.deploy(self.config("nginx", folder=name))
        self.assertEqual(hits(server, twice([10])), "mh")
        self.assertTrue((server.folder / name).is_dir())
        for kind, folder in (Nginx, "a\nb"), (Nginx, ""), (Squid, "a b"):
            self.assertEqual(self.tool(PROBE, kind.name, "1M", 1, folder, status=1).stdout, b"")


if __name__ == "__main__":
    unittest.main()
