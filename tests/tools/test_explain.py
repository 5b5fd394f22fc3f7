"""cachereplay --explain: the cause of each miss."""

import random
import unittest
from collections import Counter, OrderedDict
from fnmatch import fnmatchcase

from support import EPA, START, ToolTest, line


def slow_causes(requests, capacity, ttl):
    """LRU over (second, url, size), as the manual defines each cause."""
    held, fetched, paths, causes = OrderedDict(), {}, set(), []
    for second, url, size in requests:
        path = url.partition("?")[0]
        fresh = second - fetched.get(url, second) <= ttl
        if url in held:
            held.move_to_end(url)
            causes.append("hit" if fresh else "expired")
            if not fresh:
                fetched[url] = second
            continue
        if url not in fetched:
            causes.append("variant" if path in paths else "first")
        else:
            causes.append("too_large" if size > capacity else "evicted" if fresh else "expired")
        fetched[url] = second
        paths.add(path)
        if size <= capacity:
            held[url] = size
            while sum(held.values()) > capacity:
                held.popitem(last=False)
    return causes


class Explain(ToolTest):
    def causes(self, log, *options, column="requests"):
        totals = Counter()
        for row in self.table("cachereplay", "--explain", *options, stdin=log):
            totals[row["cause"]] += int(row[column])
        return dict(totals)

    def test_a_request_that_is_left_out_counts_under_the_first_rule_that_it_fails(self):
        log = (line(0, "/a?q", 1, method="POST", status=404) + line(1, "/a?q", 20, status=404) + line(2, "/a?q", 300)
               + line(3, "/a", 0) + line(4, "/b", 4000) + line(5, "/b", 4000))
        self.assertEqual(self.causes(log, "-p", "lru", "-s", "1M", column="bytes"),
                         {"method": 1, "status": 20, "dynamic": 300, "size": 0, "first": 4000, "hit": 4000})

    def test_its_columns(self):
        self.assertEqual(self.tool("cachereplay", "--explain", "-p", "lru", "-s", 10, stdin="1 7 5\n2 7 5\n").stdout,
                         b"policy\tcache_bytes\tgroup\tcause\trequests\tbytes\n"
                         b"lru\t10\t*\thit\t1\t5\nlru\t10\t*\tfirst\t1\t5\n")

    def test_it_agrees_with_a_slow_lru(self):
        for seed in range(10):
            chance = random.Random(seed)
            sizes = {f"/{page}.css{query}": chance.choice([10, 30, 80, 500])
                     for page in range(8) for query in ("", "?v=1", "?v=2")}
            urls = chance.choices(list(sizes), k=300)
            requests = [(second, url, sizes[url]) for second, url in enumerate(urls)]
            log = "".join(line(*request) for request in requests)
            for kind in ("classic", "logged"):
                self.assertEqual(self.causes(log, "-p", "lru", "-s", 400, "--ttl", 20, "--warmup", "2%", "--replay",
                                             kind),
                                 Counter(slow_causes(requests, 400, 20)[6:]))

    def test_what_a_policy_kept_out_is_not_admitted(self):
        # GDSF gives the large newcomer the lowest key, so it is its own victim.
        log = line(0, "/small", 10) + line(1, "/large", 95) + line(2, "/large", 95)
        self.assertEqual(self.causes(log, "-p", "gdsf", "-s", 100), {"first": 2, "not_admitted": 1})

    def test_nginx_drops_what_is_idle_and_waits_for_min_uses(self):
        log = line(0, "/a") + line(700, "/a") + line(701, "/a")
        self.assertEqual(self.causes(log, "-p", "nginx", "-s", "1M"), {"first": 1, "inactive": 1, "hit": 1})
        self.assertEqual(self.causes(log, "-p", "nginx:inactive=1h:min_uses=2", "-s", "1M"),
                         {"first": 1, "not_admitted": 1, "hit": 1})

    def test_a_cut_at_a_time_also_cuts_what_is_left_out(self):
        log = line(0, "/a") + line(1, "/x", status=404) + line(5, "/x", status=404) + line(6, "/a")
        self.assertEqual(self.causes(log, "-p", "lru", "-s", "1M", "--warmup", f"@{START + 3}"),
                         {"status": 1, "hit": 1})

    def test_groups_are_patterns_of_their_urls(self):
        urls = [f"/product/{n}" for n in range(200)] + [f"/static/s{n}.css" for n in range(40)] * 3
        rows = self.table("cachereplay", "--explain", "-p", "lru", "-s", "1M",
                          stdin="".join(line(second, url) for second, url in enumerate(urls)))
        found = {(row["cause"], row["requests"]): row["group"] for row in rows}
        self.assertEqual(found.keys(), {("first", "200"), ("first", "40"), ("hit", "80")})
        self.assertEqual(found["first", "200"], "/product/*")
        self.assertTrue(fnmatchcase("/static/s1.css", found["hit", "80"]))

    def test_every_request_of_epa_is_in_one_row_and_the_hits_are_the_replays(self):
        options = ["-p", "lru,gdsf,forecast", "-s", "2%", self.trace(EPA)]
        requests = len(self.table("logparse", self.trace(EPA)))
        for kind in ("classic", "logged"):
            rows = self.table("cachereplay", "--explain", "--replay", kind, *options)
            self.assertLessEqual(len({row["group"] for row in rows}), 100)
            for result in self.table("cachereplay", "--replay", kind, *options):
                own = [row for row in rows if row["policy"] == result["policy"]]
                self.assertEqual(sum(int(row["requests"]) for row in own), requests)
                for column, total in (("requests", "hits"), ("bytes", "hit_bytes")):
                    self.assertEqual(sum(int(row[column]) for row in own if row["cause"] == "hit"), int(result[total]))

    def test_a_bound_or_windows_cannot_be_explained(self):
        self.assertIn("bound",
                      self.tool("cachereplay", "--explain", "-p", "pfoo-l", stdin=line(0, "/a"), status=2).stderr)
        self.tool("cachereplay", "--explain", "--interval", "1h", stdin=line(0, "/a"), status=2)


if __name__ == "__main__":
    unittest.main()
