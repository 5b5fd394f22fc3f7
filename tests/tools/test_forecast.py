"""forecast through cachereplay: with a model, with prefetching, and on the real traces."""

import random
import unittest
from statistics import mean

from support import CLOUDPHYSICS, EPA, NASA, ToolTest, line

Row = dict[str, str]


def visits(first_second: int, count: int, seed: int, folder: str = "site") -> str:
    """Each visitor views one of 60 pages, the first ones most often, and loads its two images."""
    chance = random.Random(seed)
    lines = []
    for visit in range(count):
        second, page = first_second + 10 * visit, int(60 ** chance.random())
        for name in (f"{page}.html", f"{page}a.gif", f"{page}b.gif"):
            lines.append(line(second, f"/{folder}/{name}", 1000, client=f"c{second}"))
    return "".join(lines)


def of(results: list[Row], policy: str, column: str) -> list[float]:
    return [float(row[column]) for row in results if row["policy"] == policy]


class WithModel(ToolTest):
    def setUp(self) -> None:
        super().setUp()
        self.earlier, self.later = visits(0, 600, 1), visits(10_000, 400, 2)
        self.tool("ngram-mine", "-o", "m.bin", stdin=self.earlier)

    def replay(self, log: str, policies: str, *options: object) -> list[Row]:
        return self.table("cachereplay", "--policy", policies, "--size", 20_000, *options, stdin=log)

    def test_changing_later_requests_leaves_earlier_windows_unchanged(self) -> None:
        policies = "forecast,forecast:goal=bytes,forecast:prefetch=0.5"
        first, second = (
            self.replay(self.earlier + self.later + ending, policies, "--model", "m.bin", "--interval-requests", 100)
            for ending in (visits(20_000, 100, 3), visits(20_000, 300, 4, "other")))
        for policy in policies.split(","):
            for column in ("hits", "origin_bytes"):
                self.assertEqual(of(first, policy, column)[:12], of(second, policy, column)[:12])
            self.assertNotEqual(of(first, policy, "hits")[12], of(second, policy, "hits")[12])

    def test_a_model_is_not_consulted_within_its_span(self) -> None:
        plain, informed = (self.replay(self.earlier, "forecast", "--warmup", "0%", *model)
                           for model in ([], ["--model", "m.bin"]))
        self.assertEqual(plain[0]["hits"], informed[0]["hits"])

    def test_a_cold_cache_gains_from_the_request_counts_of_a_model(self) -> None:
        policy = "forecast:embedded=off:rules=off"
        log = visits(10_000, 100, 2)
        plain, informed = (self.replay(log, policy, *model) for model in ([], ["--model", "m.bin"]))
        self.assertGreater(int(informed[0]["hits"]), int(plain[0]["hits"]))

    def test_prefetching_turns_the_images_into_hits_and_pays_for_them(self) -> None:
        result = self.replay(self.earlier + self.later, "forecast:prefetch=0.5", "--model", "m.bin")[0]
        requests, hits, prefetches = (int(result[column]) for column in ("requests", "hits", "prefetches"))
        self.assertGreater(hits, requests * 2 / 3)
        self.assertGreater(int(result["prefetches_used"]), 0.95 * prefetches)
        self.assertEqual(int(result["origin_bytes"]), 1000 * (requests - hits + prefetches))

    def test_a_result_does_not_depend_on_the_other_policies_or_on_threads(self) -> None:
        alone, among = (
            self.replay(self.earlier + self.later, policies, "--model", "m.bin", "--threads", threads)
            for policies, threads in (("forecast", 1), ("forecast,ngram-gdsf,lru:prefetch=0.3", 3)))
        self.assertEqual(alone[0], among[0])


class RealTraces(ToolTest):
    def check_lead(self, results: list[Row], points: float) -> None:
        leads = [100 * (ours - theirs) for ours, theirs
                 in zip(of(results, "forecast", "hit_ratio"), of(results, "gdsf", "hit_ratio"), strict=True)]
        self.assertGreater(min(leads), -0.3)
        self.assertGreater(mean(leads), points)

    def test_web_traces(self) -> None:
        for name, byte_hit_ratio, prefetching in ((EPA, 0.278, 0.812), (NASA, 0.316, 0.858)):
            with self.subTest(name):
                self.tool("ngram-mine", "--until", "50%", "-o", "m.bin", self.trace(name))
                results = self.table("cachereplay", "--model", "m.bin", "--warmup", "50%", "--policy",
                                     "gdsf,forecast,forecast:goal=bytes,forecast:prefetch=0.5", self.trace(name))
                self.check_lead(results, 1.5)
                self.assertGreater(mean(of(results, "forecast:goal=bytes", "byte_hit_ratio")), byte_hit_ratio)
                self.assertGreater(mean(of(results, "forecast:prefetch=0.5", "hit_ratio")), prefetching)
                self.assertLess(sum(of(results, "forecast:prefetch=0.5", "origin_bytes")),
                                1.05 * sum(of(results, "forecast", "origin_bytes")))

    def test_block_storage(self) -> None:
        self.check_lead(self.table("cachereplay", "--warmup", "50%", "--size", "0.25%,5%", "--policy",
                                   "gdsf,forecast", self.trace(CLOUDPHYSICS)), 1)


if __name__ == "__main__":
    unittest.main()
