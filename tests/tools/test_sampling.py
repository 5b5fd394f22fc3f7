"""--sample: what a part of the objects says of the whole, and how sure that is."""

import itertools
import random
import unittest

from reports import Page
from support import ToolTest


def rows(done):
    text = done.stdout if isinstance(done.stdout, str) else done.stdout.decode()
    header, *lines = (line.split("\t") for line in text.splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines]


def zipf(requests, objects, seed=1):
    """Pairs of an id and its size."""
    luck = random.Random(seed)
    sizes = [int(luck.lognormvariate(8, 1)) + 1 for _ in range(objects)]
    weights = list(itertools.accumulate((rank + 1) ** -0.8 for rank in range(objects)))
    return [(key, sizes[key]) for key in luck.choices(range(objects), cum_weights=weights, k=requests)]


class Sampling(ToolTest):
    def plain(self, requests):
        return self.write("trace.txt", "".join(f"{i // 10} {key} {size}\n" for i, (key, size) in enumerate(requests)))

    def replay(self, *arguments):
        return rows(self.tool("cachereplay", *arguments))

    def assert_near(self, exact, sampled, most):
        """An error is no hard limit: one figure in ten may lie beyond it, but not by half as much again."""
        beyond = 0
        for truth, row in zip(exact, sampled, strict=True):
            for column in ("policy", "cache_bytes", "requests", "bytes"):
                self.assertEqual(row[column], truth[column])
            for ratio in ("hit_ratio", "byte_hit_ratio"):
                with self.subTest(policy=row["policy"], size=row["cache_bytes"], ratio=ratio):
                    difference, error = abs(float(row[ratio]) - float(truth[ratio])), float(row[ratio + "_error"])
                    self.assertLessEqual(difference, 1.5 * error)
                    self.assertLess(error, most)
                    beyond += difference > error
        self.assertLessEqual(beyond, 2 * len(exact) // 10)

    def test_the_exact_ratios_lie_within_the_errors_in_the_last_columns(self):
        options = ["-p", "lru,gdsf,s3fifo,nginx:max_object=8K,varnish,squid:policy=gdsf", "-s", "8M,20M",
                   self.plain(zipf(100_000, 20_000))]
        sampled = self.replay("--sample", "10%", *options)
        self.assertEqual(list(sampled[0])[-2:], ["byte_hit_ratio_error", "hit_ratio_error"])
        self.assertTrue(all(float(row["hit_ratio_error"]) > 0 for row in sampled))
        self.assert_near(self.replay(*options), sampled, 0.07)

    def test_a_hot_object_and_a_huge_one_count_in_every_sample(self):
        """The hot one has half of the requests, and the huge one most of the bytes and a third of the cache."""
        requests = []
        for i, request in enumerate(zipf(30_000, 10_000)):
            requests += [request, (10**6 + 1, 5_000_000) if i % 50 == 0 else (10**6, 500)]
        options = ["-p", "lru,gdsf", "-s", "16M", self.plain(requests)]
        exact = self.replay(*options)
        for seed in range(1, 6):
            self.assert_near(exact, self.replay("--sample", 0.1, "--seed", seed, *options), 0.08)

    def test_a_cache_that_holds_everything_misses_only_first_requests(self):
        requests = zipf(20_000, 5000)
        row, = self.replay("--sample", 0.05, "-p", "lru", "-s", "1G", self.plain(requests))
        self.assertEqual(int(row["hits"]), len(requests) - len(set(requests)))

    def test_a_loop_hits_only_in_a_cache_that_holds_it(self):
        loop = self.plain([(key, 100) for key in range(5000)] * 4)
        small, large = self.replay("--sample", 0.02, "-p", "lru", "-s", "450000,550000", loop)
        self.assertEqual((small["hits"], large["hits"]), ("0", "15000"))

    def test_auto_samples_a_large_log_and_not_a_small_one(self):
        options = ["-p", "lru", "-s", "10%", self.plain(zipf(20_000, 5000))]
        done = self.tool("cachereplay", "--sample", "auto", *options)
        self.assertIn("not sampling", done.stderr)
        self.assertEqual(rows(done), [{**row, "byte_hit_ratio_error": "0.000000", "hit_ratio_error": "0.000000"}
                                      for row in self.replay(*options)])
        self.plain(zipf(250_000, 40_000))
        done = self.tool("cachereplay", "--sample", "auto", *options)
        self.assertIn("sampling one object in 5,", done.stderr)
        self.assert_near(self.replay(*options), rows(done), 0.04)

    def test_bounds_stay_exact(self):
        options = ["-p", "pfoo-l,infinite", "-s", "10%", self.plain(zipf(10_000, 3000))]
        for truth, row in zip(self.replay(*options), self.replay("--sample", 0.1, *options), strict=True):
            self.assertEqual((row["hits"], float(row["hit_ratio_error"])), (truth["hits"], 0))

    def test_every_policy_runs_on_a_sample_with_a_model_and_on_any_threads(self):
        log = self.write("access.log", self.tool("loggen", "-n", 20_000).stdout)
        self.tool("plsa-train", "-k", 2, "--until", "50%", "-o", "m.bin", log)
        for more in (["--replay", "classic"], ["--replay", "logged", "--ttl", "1h", "--interval", "2h"]):
            options = ["--sample", 0.2, "-m", "m.bin", "-p", "all,forecast:prefetch=0.5", "-s", "20M", *more, log]
            self.assertEqual(self.replay("--threads", 1, *options), self.replay("--threads", 3, *options))
        options = ["-m", "m.bin", "-p", "ipn-gram,gdsf:prefetch=0.5", "-s", "20M", log]
        exact, sampled = self.replay(*options), self.replay("--sample", 0.2, *options)
        self.assert_near(exact, sampled, 0.12)
        self.assertAlmostEqual(int(sampled[1]["prefetches"]) / int(exact[1]["prefetches"]), 1, delta=0.25)

    def test_wrong_rates_and_what_needs_every_request_are_refused(self):
        trace = self.plain(zipf(100, 10))
        for rate in ("0", "1.5", "-1", "half", "nan"):
            for name in ("cachereplay", "cachetune"):
                self.assertIn("--sample takes", self.tool(name, f"--sample={rate}", trace, status=2).stderr)
        for option in (["--explain"], ["--target-hit-ratio", 0.5]):
            self.assertIn("needs every request",
                          self.tool("cachereplay", "--sample", 0.1, *option, trace, status=2).stderr)

    def test_cachetune_and_cachereport_say_how_far_off_they_may_be(self):
        trace = self.plain(zipf(60_000, 20_000))
        done = self.tool("cachetune", "--sample", 0.1, "-s", "16M", "--results", "tuned.tsv", trace)
        self.assertIn("from a sample", " ".join(done.stderr.split()))
        done.stdout = (self.folder / "tuned.tsv").read_text()
        tuned = rows(done)[-1:]
        self.assert_near(self.replay("-p", tuned[0]["policy"], "-s", "16M", "--warmup", "50%", trace), tuned, 0.07)
        self.assertIn("on a sample", Page(self.tool("cachereport", "tuned.tsv").stdout).text)


if __name__ == "__main__":
    unittest.main()
