"""The models of nginx, Varnish and Squid: worked examples, slow twins, and the real servers' scores."""

import collections
import random
import unittest
from pathlib import Path

import slow_servers
from support import EPA, ToolTest, line, rows

BLOCK = 4096


class ModelTest(ToolTest):
    def each_request(self, policy, size, text, *options):
        return self.table("cachereplay", "--policy", policy, "--size", size, "--interval-requests", 1, *options,
                          stdin=text)

    def story(self, policy, size, requests, *options):
        """For requests of (second, name, size): H for a hit, F for a failed fetch, and a dot for a miss."""
        text = "".join(line(second, f"/{name}", body) for second, name, body in requests)
        return "".join("H" if row["hits"] == "1" else "F" if row["failed_fetches"] == "1" else "."
                       for row in self.each_request(policy, size, text, *options))

    def assert_chances(self, policy, chance_by_size):
        """Each of many objects is asked for twice, and hits if the first request stored it."""
        for body, chance in chance_by_size.items():
            story = self.story(policy, "1G", [(0, name // 2, body) for name in range(4000)])
            self.assertAlmostEqual(story.count("H") / 2000, chance, delta=chance * (1 - chance) / 3)

    def origin_bytes(self, policy, text):
        return [int(row["origin_bytes"]) for row in self.each_request(policy, "1M", text, "--replay", "logged")]


class Nginx(ModelTest):
    def test_inactive_counts_from_the_last_request_and_ttl_from_the_fetch(self):
        requests = [(second, "a", 100) for second in (0, 599, 1198, 1798)]
        self.assertEqual(self.story("nginx", "1M", requests), ".HH.")
        self.assertEqual(self.story("nginx:inactive=1h", "1M", requests, "--ttl", 1198), ".HH.")
        self.assertEqual(self.story("nginx:inactive=1h", "1M", requests, "--ttl", 1197), ".H.H")

    def test_the_cache_overflows_until_the_manager_wakes(self):
        requests = [(0, "a", 100), (1, "b", 100), (2, "c", 100), (9, "a", 100), (10, "c", 100), (10, "b", 100)]
        self.assertEqual(self.story("nginx", 3 * BLOCK, requests), "...HH.")

    def test_a_file_takes_whole_blocks_with_its_header(self):
        for body, story in (BLOCK - 605, ".H"), (BLOCK - 604, ".."):
            self.assertEqual(self.story("nginx", 2 * BLOCK, [(0, "a", body), (20, "a", body)]), story)

    def test_an_object_larger_than_the_cache_flushes_it_unless_a_rule_keeps_it_out(self):
        requests = [(0, "a", 100), (1, "big", 2_000_000), (20, "a", 100)]
        self.assertEqual(self.story("nginx", "1M", requests), "...")
        self.assertEqual(self.story("nginx:max_object=1999999", "1M", requests), "..H")
        self.assertEqual(self.story("nginx:max_object=2000000", "1M", requests), "...")

    def test_uses_are_lost_with_an_inactive_key_but_not_with_an_expired_file(self):
        requests = [(second, "a", 100) for second in (0, 700, 701, 702, 800, 801)]
        self.assertEqual(self.story("nginx:min_uses=2", "1M", requests, "--ttl", 60), "...H.H")

    def test_the_ladder_quarters_the_chance_for_each_doubling(self):
        self.assert_chances("nginx:ladder=1000", {1000: 1, 1001: 1 / 4, 2000: 1 / 4, 2001: 1 / 16})

    def test_a_range_is_passed_on_until_the_last_of_min_uses(self):
        text = line(0, "/a", 9000) + "".join(line(second, "/a", 10, status=206) for second in (1, 2, 3))
        self.assertEqual(self.origin_bytes("nginx:min_uses=3", text), [9000, 10, 9000, 0])

    def test_under_a_size_rule_a_range_that_misses_is_passed_on(self):
        text = line(0, "/a", 9000) + line(700, "/a", 10, status=206) + line(701, "/a", 0, status=304)
        self.assertEqual(self.origin_bytes("nginx", text), [9000, 9000, 0])
        self.assertEqual(self.origin_bytes("nginx:max_object=1M", text), [9000, 10, 9000])


class Varnish(ModelTest):
    def test_an_object_takes_its_body_and_a_header(self):
        requests = [(0, "a", 1000), (1, "b", 1000), (2, "a", 1000)]
        self.assertEqual(self.story("varnish", 2 * 1344, requests), "..H")
        self.assertEqual(self.story("varnish", 2 * 1344 - 1, requests), "...")

    def test_a_hit_soon_after_the_last_move_leaves_the_order_alone(self):
        requests = [(0, "a", 1000), (0, "b", 1000), (1, "a", 1000), (1, "c", 1000), (1, "a", 1000)]
        self.assertEqual(self.story("varnish", 2 * 1344, requests), "..H..")
        self.assertEqual(self.story("varnish:lru_interval=1s", 2 * 1344, requests), "..H.H")

    def test_a_fetch_fails_at_the_nuke_limit_and_its_victims_stay_evicted(self):
        requests = [*((0, name, 1000) for name in "abcd"), (1, "big", 3000), (2, "c", 1000), (2, "b", 1000)]
        self.assertEqual(self.story("varnish:nuke_limit=2", 4 * 1344, requests), "....FH.")
        self.assertEqual(self.story("varnish:nuke_limit=3", 4 * 1344, requests), ".......")
        self.assertEqual(self.story("varnish:max_object=2999", 4 * 1344, requests), ".....HH")

    def test_a_hit_in_the_grace_refreshes_the_copy(self):
        requests = [(second, "a", 100) for second in (0, 69, 128, 139)]
        self.assertEqual(self.story("varnish", "1M", requests, "--ttl", 60), ".HH.")
        self.assertEqual(self.story("varnish:default_grace=9s", "1M", requests, "--ttl", 60), "..H.")

    def test_an_expired_object_frees_its_room(self):
        requests = [(0, "a", 1000), (30, "b", 1000), (59, "a", 1000), (75, "c", 1000), (76, "b", 1000)]
        self.assertEqual(self.story("varnish", 2 * 1344, requests, "--ttl", 60), "..H.H")

    def test_admission_falls_with_the_square_of_the_size(self):
        self.assert_chances("varnish:admit=1000", {1000: 1, 2000: 1 / 4, 3000: 1 / 9})

    def test_a_passed_object_is_fetched_whole_once_in_two_minutes(self):
        text = line(0, "/a", 9000) + "".join(line(second, "/a", 10, status=206) for second in (119, 120, 121))
        self.assertEqual(self.origin_bytes("varnish:max_object=8999", text), [9000, 10, 9000, 10])


class Squid(ModelTest):
    def test_it_evicts_below_the_low_mark_once_a_second(self):
        full = [(0, name, 100) for name in range(10)]
        self.assertEqual(self.story("squid", 10 * BLOCK, full + [(0, 0, 100)])[10:], "H")
        self.assertEqual(self.story("squid", 10 * BLOCK, full + [(1, 2, 100), (1, 1, 100)])[10:], "H.")

    def test_nothing_is_stored_while_it_is_over_its_size(self):
        requests = [(0, name, 100) for name in "abcdcd"]
        self.assertEqual(self.story("squid", 2 * BLOCK, requests), "....H.")

    def test_each_policy_has_its_own_victim(self):
        # 9 of 10 blocks are used, so one object goes: the oldest, the largest or the least used.
        past = [(0, "old", 100)] * 3 + [(0, "rare", 100)] + [(0, "large", 6 * BLOCK)] * 2
        for policy, victim in ("lru", "old"), ("gdsf", "large"), ("lfuda", "rare"):
            probes = [(1, name, size) for name, size in (("old", 100), ("large", 6 * BLOCK), ("rare", 100))]
            self.assertEqual(self.story(f"squid:policy={policy}", 10 * BLOCK, past + probes)[6:],
                             "".join("." if name == victim else "H" for _, name, _ in probes))

    def test_it_comes_with_a_largest_object_and_takes_whole_mebibytes(self):
        for policy, size, body, story in [("squid", "1G", 4 << 20, ".H"), ("squid", "1G", (4 << 20) + 1, ".."),
                                          ("squid:max_object=5M", "1G", 5 << 20, ".H"),
                                          ("squid", "1.9M", 1_100_000, ".."), ("squid", "2M", 1_100_000, ".H")]:
            self.assertEqual(self.story(policy, size, [(0, "a", body), (5, "a", body)]), story)

    def test_a_copy_is_stale_at_its_lifetime(self):
        self.assertEqual(self.story("squid", "1M", [(second, "a", 9) for second in (0, 59, 60, 61)], "--ttl", 60),
                         ".H.H")

    def test_a_range_that_misses_stores_nothing(self):
        text = line(0, "/a", 10, status=206) * 2 + line(1, "/a", 9000) + line(2, "/a", 10, status=206)
        self.assertEqual(self.origin_bytes("squid", text), [10, 10, 9000, 0])


class Causes(ToolTest):
    def test_each_server_says_why_it_missed(self):
        # /a recurs after 100 s and 800 s, /b at once, and /big is over the limit.
        requests = [(0, "/a", 9), (100, "/a", 9), (900, "/a", 9), (901, "/b", 9), (901, "/b", 9),
                    (902, "/big", 5000), (903, "/big", 5000)]
        for policy, ttl, repeats in [
                ("nginx:max_object=4K", "1h", {"hit": 2, "inactive": 1, "too_large": 1}),
                ("nginx:inactive=1h:min_uses=2", "1h", {"hit": 1, "not_admitted": 3}),
                ("nginx:inactive=1h", "2m", {"hit": 3, "expired": 1}),
                ("varnish:max_object=4K", "95s", {"hit": 2, "expired": 1, "too_large": 1}),
                ("squid:max_object=4K", "100s", {"hit": 1, "expired": 2, "too_large": 1})]:
            causes = collections.Counter()
            for row in self.table("cachereplay", "--explain", "--policy", policy, "--size", "1M", "--ttl", ttl,
                                  stdin="".join(line(*request) for request in requests)):
                causes[row["cause"]] += int(row["requests"])
            self.assertEqual(causes, {"first": 3, **repeats}, policy)


def random_log(dice, changes):
    """The log's text, and its requests as a server meets them."""
    sizes = [int(dice.lognormvariate(8.5, 1.5)) + 1 for _ in range(50)]
    second, known, text, requests = 0, {}, "", []
    for name in dice.choices(range(50), [1 / (rank + 2) for rank in range(50)], k=400):
        second += dice.choice([0, 0, 0, 1, 1, 2, 7]) if dice.random() > 0.01 else 90
        status = dice.choice([206, 304]) if changes and name in known and dice.random() < 0.25 else 200
        if changes and dice.random() < 0.1:
            sizes[name] = sizes[name] // 2 + dice.randrange(1, 5000)
        if status == 200:
            known[name] = sizes[name]
        text += line(second, f"/{name}", {200: sizes[name], 206: 1, 304: 0}[status], status=status)
        requests.append((second, name, known[name], status))
    return text, requests


class Properties(ModelTest):
    CHOICES = {
        "nginx": {"inactive": [13, 47], "min_uses": [2, 3], "max_object": [20000], "ladder": [50, 4000]},
        "varnish": {"nuke_limit": [0, 2, 5], "lru_interval": [0, 9], "default_grace": [0, 25], "max_object": [20000],
                    "admit": [5000]},
        "squid": {"policy": ["gdsf", "lfuda"], "max_object": [20000]}}

    def test_each_model_does_what_its_slow_twin_does_with_every_request(self):
        for seed in range(90):
            dice = random.Random(seed)
            server, choices = list(self.CHOICES.items())[seed % 3]
            settings = {key: dice.choice(values) for key, values in choices.items() if dice.random() < 0.5}
            policy = server + "".join(f":{key}={value}" for key, value in settings.items())
            kind, capacity = ("classic", "logged")[seed % 2], dice.randrange(20_000, 300_000)
            expiry = dice.choice([{}, {"ttl": 5}, {"ttl": 40}])
            text, requests = random_log(dice, kind == "logged")
            table = self.each_request(policy, capacity, text, "--replay", kind,
                                      *(f"--ttl={ttl}" for ttl in expiry.values()))
            with self.subTest(seed=seed, policy=policy):
                self.assertEqual(["hit" if row["hits"] == "1" else "failed" if row["failed_fetches"] == "1" else "miss"
                                  for row in table],
                                 list(getattr(slow_servers, server)(requests, capacity, **expiry, **settings)))

    def test_a_century_between_requests_and_an_unlimited_size_are_no_trouble(self):
        text = "0 a 5\n1 a 5\n4000000000 a 5\n"
        table = self.table("cachereplay", "--policy", "nginx,varnish,squid", "--size", "1,unlimited", stdin=text)
        self.assertEqual([row["hits"] for row in table], ["1", "1", "0", "2", "0", "2"])


class RealServers(ToolTest):
    """servers.tsv has what nginx 1.22.1, Varnish 7.1.1 and Squid 5.7 scored, in percent."""

    def test_every_score_is_met(self):
        for real in rows(Path(__file__).with_name("servers.tsv").read_bytes()):
            model, = self.table("cachereplay", "--policy", real["policy"], "--size", real["cache_bytes"], "--warmup",
                                "50%", *(() if real["ttl"] == "-" else ("--ttl", real["ttl"])),
                                self.trace(real["trace"]))
            with self.subTest(**real):
                # LFUDA's keys often tie, and Squid breaks ties by the shape of its heap.
                self.assertAlmostEqual(100 * float(model["hit_ratio"]), float(real["hit_ratio"]),
                                       delta=1 if "lfuda" in real["policy"] else 0.5)
                self.assertAlmostEqual(100 * float(model["byte_hit_ratio"]), float(real["byte_hit_ratio"]), delta=2)

    def test_as_many_fetches_fail_as_in_varnish(self):
        model, = self.table("cachereplay", "--policy", "varnish", "--size", "2M", self.trace(EPA))
        self.assertEqual(model["failed_fetches"], "101")


if __name__ == "__main__":
    unittest.main()
