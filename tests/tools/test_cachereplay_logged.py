"""The logged replay, overheads and blocks: worked cases, and random logs against a slow replay."""

import random
import unittest

from support import ToolTest, line

COUNTS = ("requests", "hits", "bytes", "hit_bytes", "origin_bytes")


def random_log(seed, length=400, objects=25):
    """Tuples of time, URL, method, status and bytes. Sizes change now and then."""
    dice = random.Random(seed)
    sizes = [int(20 * dice.paretovariate(0.9)) for _ in range(objects)]
    log = []
    for second, name in enumerate(dice.choices(range(objects), [1 / (n + 2) for n in range(objects)], k=length)):
        if dice.random() < 0.2:
            sizes[name] = int(20 * dice.paretovariate(0.9))
        method, status, size = dice.choices(
            [("GET", 200, sizes[name]), ("GET", 304, 0), ("GET", 206, dice.randint(1, sizes[name])),
             ("HEAD", 200, dice.choice([0, 7]))], [5, 3, 2, 1])[0]
        log.append((second, f"/{name}.{'gif' if name % 2 else 'html'}", method, status, size))
    return log


def text_of(log):
    return "".join(line(second, url, size, f"c{second // 6 % 9}", status, method)
                   for second, url, method, status, size in log)


def slow_replay(log, capacity, ttl=None, overhead=0, block=1, renews=True):
    """LRU, or FIFO if a hit renews nothing."""
    held, whole, largest_part = {}, {}, {}
    hits = hit_bytes = origin_bytes = 0
    for second, url, method, status, size in log:
        if (method, status) == ("GET", 200):
            whole[url] = size
        if status == 206:
            largest_part[url] = max(size, largest_part.get(url, 0))
        if url in held and renews:
            held[url] = held.pop(url)
        if url in held and (ttl is None or second - held[url][1] <= ttl):
            hits, hit_bytes = hits + 1, hit_bytes + size
            continue
        fetched = whole.get(url, largest_part.get(url, 0))
        origin_bytes += fetched
        room = -(-(fetched + overhead) // block) * block
        if url in held and held[url][0] != room:
            del held[url]
        if fetched and room <= capacity:
            held[url] = (room, second)
        while sum(copy[0] for copy in held.values()) > capacity:
            del held[next(iter(held))]
    return len(log), hits, sum(request[4] for request in log), hit_bytes, origin_bytes


def counts_of(row):
    return tuple(int(row[name]) for name in COUNTS)


class Logged(ToolTest):
    def replay(self, text, *options, policy="lru", size="unlimited"):
        return self.table("cachereplay", "--replay", "logged", "-p", policy, "-s", size, *options, stdin=text)

    def counts(self, text, *options, **choices):
        return counts_of(self.replay(text, *options, **choices)[0])

    def test_a_hit_counts_its_own_bytes_and_leaves_the_copy(self):
        log = "".join(line(n, "/app.js", 400000 if n == 3 else 100000) for n in range(6))
        for policy, size in ("lru", "unlimited"), ("gdsf", 100000), ("infinite", 1), ("pfoo-l", 100000):
            self.assertEqual(self.counts(log, policy=policy, size=size), (6, 5, 900000, 800000, 100000), policy)

    def test_no_size_comes_from_a_later_line(self):
        log = [line(0, "/a", 0, status=304), line(1, "/a", 9, method="HEAD"), line(2, "/a", 30, status=206),
               line(3, "/a", 500), line(100, "/a", 40, status=206), line(101, "/a", 0, status=304)]
        self.assertEqual(self.counts("".join(log), "--ttl", "1m"), (6, 2, 579, 500, 30 + 500))

    def test_a_range_that_misses_fetches_the_object_size_that_is_logged(self):
        text = "time,url,status,bytes,object_size\n1710000000,/v.mp4,206,10,5000\n1710000001,/v.mp4,206,20,5000\n"
        self.assertEqual(self.counts(text), (2, 1, 30, 20, 5000))
        self.assertEqual(self.counts(text, size=4999), (2, 0, 30, 0, 10000))

    def test_the_rules_that_are_given_still_hold(self):
        log = "".join([line(0, "/a", 50), line(1, "/a", 0, status=304), line(2, "/a", 0, method="HEAD"),
                       line(3, "/q?x=1", 70), line(4, "/b", 5), line(5, "/b", 0, status=304),
                       line(6, "/c", 9, status=404), line(7, "/c", 9, status=404), line(8, "/a", 3, method="POST")])
        self.assertEqual(self.counts(log)[:2], (5, 3))
        self.assertEqual(self.counts(log, "--methods", "GET")[:2], (4, 2))
        self.assertEqual(self.counts(log, "--dynamic", "keep")[:2], (6, 3))
        self.assertEqual(self.counts(log, "--min-bytes", 10)[:2], (3, 2))
        self.assertEqual(self.counts(log, "--max-bytes", 10)[:2], (2, 1))
        self.assertEqual(self.counts(log, "--statuses", 404), (2, 1, 18, 9, 9))
        self.assertEqual(self.counts(log, "--unit-size"), (5, 3, 5, 3, 2))

    def test_a_log_that_shows_no_size_says_so(self):
        for log in line(0, "/a", 0), line(0, "/a", 0, status=304) + line(1, "/b", 9, status=404):
            self.assertIn("--unit-size", self.tool("cachereplay", "--replay", "logged", stdin=log, status=1).stderr)

    def test_a_plain_trace_keeps_the_size_of_each_request(self):
        self.assertEqual(self.counts("2 a 400\n1 a 100\n3 b 50\n4 a 100\n", size=150), (4, 2, 650, 500, 150))

    def test_an_export_is_refused(self):
        self.tool("cachereplay", "--replay", "logged", "--export", "out", stdin=line(0, "/a"), status=2)

    def test_lru_and_fifo_at_many_sizes_are_those_of_a_slow_replay(self):
        for seed in range(12):
            log, ttl = random_log(seed), (None, 15, 60)[seed % 3]
            overhead, block = ((0, 1), (11, 32))[seed % 2]
            options = ["--overhead", overhead, "--block", block] + (["--ttl", ttl] if ttl else [])
            for row in self.replay(text_of(log), *options, policy="lru,fifo", size="40..4000:9"):
                expected = slow_replay(log, int(row["cache_bytes"]), ttl, overhead, block, row["policy"] == "lru")
                self.assertEqual(counts_of(row), expected, (seed, row))
            self.assertEqual(self.counts(text_of(log), *options, policy="infinite"), slow_replay(log, 2 ** 60, ttl))

    def test_pfoo_l_is_above_every_policy(self):
        for seed in range(12):
            self.write("a.log", text_of(random_log(seed)))
            self.tool("plsa-train", "-k", 2, "--until", "50%", "-o", "m.bin", "a.log")
            self.tool("region-mine", "--until", "50%", "-o", "r.bin", "a.log")
            options = ["--warmup", ("0%", "40%")[seed % 2], "--block", (1, 1, 1, 64)[seed % 4]]
            options += ["-m", "m.bin", "-m", "r.bin", "a.log"] + (["--ttl", 25] if seed % 3 else [])
            table = self.replay("", *options, policy="all", size="30,200,900,1M")
            bounds = {row["cache_bytes"]: counts_of(row) for row in table if row["policy"] == "pfoo-l"}
            self.assertGreater(len(table), 4 * 22)
            for row in (row for row in table if row["policy"] != "infinite"):
                counts, bound = counts_of(row), bounds[row["cache_bytes"]]
                self.assertTrue(counts[1] <= bound[1] and counts[3] <= bound[3] and counts[4] >= bound[4], (seed, row))

    def test_every_policy_takes_an_overhead_as_it_takes_larger_objects(self):
        def hits(extra, *options):
            log = "".join(line(second, url, extra + 17 * int(url[1:].split(".")[0]))
                          for second, url, *_ in random_log(1))
            table = self.table("cachereplay", "-p", "all", "-s", "300,2000", "--ttl", 40, *options, stdin=log)
            return [(row["policy"], row["hits"]) for row in table]

        self.assertEqual(hits(1, "--replay", "logged", "--overhead", 29), hits(30))

    def test_blocks_take_room_in_a_classic_replay_and_count_no_bytes(self):
        text = "1 a 100\n2 b 100\n3 a 100\n4 b 100\n"
        options = ("-p", "lru", "--overhead", 29, "--block", 128)
        table = self.table("cachereplay", *options, "-s", "511,512", stdin=text)
        self.assertEqual([counts_of(row) for row in table], [(4, 0, 400, 0, 400), (4, 2, 400, 200, 200)])
        table = self.table("cachereplay", *options, "--target-hit-ratio", 0.5, stdin=text)
        self.assertEqual(table[0]["cache_bytes"], "512")

    def test_the_shared_video_log_counts_its_own_bytes(self):
        self.assertEqual(self.counts("", self.shared("cases/faults/video_ranges.log"))[2], 10014000)


class Prefetching(ToolTest):
    def counts(self, later, *options):
        past = "".join(line(100 * n, "/a.html", 1000, f"c{n}") + line(100 * n + 1, "/x.gif", 1000, f"c{n}")
                       for n in range(5))
        self.tool("ngram-mine", "-o", "m.bin", stdin=past)
        return counts_of(self.table("cachereplay", "-m", "m.bin", "-p", "lru:prefetch=0.5", "-s", "1M", "--ttl", "1h",
                                    *options, stdin=past + "".join(later))[0])

    def test_a_prefetch_after_a_304_has_the_time_of_the_304(self):
        view = line(10000, "/a.html", 0, "u", 304)
        self.assertEqual(self.counts([view, line(90000, "/x.gif", 1000, "v")]), (1, 0, 1000, 0, 2000))
        self.assertEqual(self.counts([view, line(10001, "/x.gif", 1000, "v")]), (1, 1, 1000, 1000, 1000))

    def test_a_304_is_not_taken_for_the_next_request_for_its_page(self):
        later = [line(10000, "/a.html", 0, "u", 304), line(90000, "/a.html", 1000, "v")]
        self.assertEqual(self.counts(later), (1, 0, 1000, 0, 3000))

    def test_a_logged_prefetch_takes_its_size_from_the_past(self):
        later = [line(10000, "/a.html", 0, "u", 304), line(10001, "/x.gif", 7000, "u")]
        self.assertEqual(self.counts(later, "--replay", "logged"), (2, 1, 7000, 7000, 2000))


if __name__ == "__main__":
    unittest.main()
