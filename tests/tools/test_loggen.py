"""loggen: the synthetic site, and the workloads of HyperDB."""

import math
import statistics
import unittest
from collections import Counter, defaultdict

from support import ToolTest, rows

HOST = "https://www.example.org"


def is_page(request):
    return request["url"].endswith(("/", ".html", ".pdf"))


def directory(url):
    return url.split("/")[1]


class LoggenTest(ToolTest):
    def generate(self, *options):
        """The log's requests, as logparse reads them."""
        return self.table("logparse", "--strict", stdin=self.tool("loggen", *options).stdout)


class EveryWorkload(LoggenTest):
    WORKLOADS = ["site", *"ABCD", "sem-sem"]

    def test_writes_exactly_the_lines_asked_for_in_time_order(self):
        for workload in self.WORKLOADS:
            for count in (1, 1237):
                with self.subTest(workload=workload, count=count):
                    log = self.generate("--workload", workload, "--requests", count,
                                        "--start", "2001-09-09T01:46:40")
                    times = [int(request["time"]) for request in log]
                    self.assertEqual(len(log), count)
                    self.assertEqual(times, sorted(times))
                    self.assertGreaterEqual(times[0], 1_000_000_000)
                    self.assertTrue(all("libmine-synthetic" in request["agent"] for request in log))

    def test_the_seed_decides_every_byte(self):
        for workload in self.WORKLOADS:
            first, again, other = (
                self.tool("loggen", "--workload", workload, "-n", 500, "--seed", seed).stdout
                for seed in (3, 3, 4))
            self.assertEqual(first, again)
            self.assertNotEqual(first, other)

    def test_wrong_usage_is_explained(self):
        for options, message in [
                (["--site", "s.tsv"], "--site needs --workload A"),
                (["--workload", "A", "--drift"], "--drift needs --workload site"),
                (["--workload", "B", "--data", "t.csv"], "--data needs --workload uni-uni"),
                (["--workload", "E"], "workload"),
                (["--workload", "A", "--mu", "1.5"], "mu"),
                (["--workload", "D", "--pages", 5], "20 regions need"),
                (["--workload", "D", "--site", "x", "-o", "x"], "two outputs"),
                (["--pages", 3], "8 topics need"),
                (["--start", "1969-12-31"], "1970 to 9999"),
                (["--start", "9999-12-31", "-o", "x"], "1970 to 9999"),
                (["access.log"], "-o FILE")]:
            with self.subTest(options):
                self.assertIn(message, self.tool("loggen", *options, status=2).stderr)
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_smallest_sites_work(self):
        for options in (["--pages", 1, "--topics", 1, "--users", 1],
                        ["--workload", "D", "--pages", 1, "--regions", 1],
                        ["--workload", "D", "--pages", 7, "--regions", 7]):
            self.assertEqual(len(self.generate("-n", 300, *options)), 300)


class Site(LoggenTest):
    def test_an_object_has_one_size_and_sizes_have_a_heavy_tail(self):
        sized = {(r["url"], int(r["bytes"])) for r in self.generate("-n", 30000)
                 if r["status"] == "200"}
        self.assertEqual(len(sized), len(dict(sized)))
        sizes = [size for _, size in sized]
        self.assertGreater(max(sizes), 100 * statistics.median(sizes))

    def test_a_browser_fetches_nothing_twice_in_a_session(self):
        log = self.table("logsession", stdin=self.tool("loggen", "-n", 20000).stdout)
        self.assertEqual(len({(r["session"], r["url"]) for r in log}), len(log))

    def test_objects_are_shared_and_name_their_page_as_referrer(self):
        last_page, embedders = {}, defaultdict(set)
        for request in self.generate("-n", 10000):
            if is_page(request):
                last_page[request["client"]] = request["url"]
            else:
                self.assertEqual(request["referrer"], HOST + last_page[request["client"]])
                embedders[request["url"]].add(request["referrer"])
        self.assertGreater(len(embedders["/static/site.css"]), 50)
        self.assertGreater(sum(len(pages) == 1 for pages in embedders.values()), 200)

    def test_plain_plsa_recovers_the_directories(self):
        self.tool("loggen", "-n", 40000, "--topics", 5, "--pages", 400, "-o", "a.log")
        self.tool("plsa-train", "-k", 5, "--variant", "plain", "--restarts", 5, "-o", "m", "a.log")
        found = defaultdict(Counter)
        for row in self.table("modeldump", "--section", "topics", "m"):
            if row["page"] != "/":
                found[row["topic"]][directory(row["page"])] += 1
        self.assertEqual(sorted(name for topic in found.values() for name in topic),
                         ["food", "music", "science", "sport", "travel"])

    def pages(self, *options):
        log = self.generate("-n", 15000, "--pages", 100, "--site-seed", 9, *options)
        return {request["url"] for request in log if is_page(request)}

    def test_the_site_stays_under_other_traffic_unless_it_drifts(self):
        self.assertLessEqual(len(self.pages() | self.pages("--seed", 2, "--start", "2025-01-01")), 101)
        now = self.pages("--drift")
        # The home page and eight indexes stay. Of the other 92, a twentieth go each week.
        for start, low, high in [("2024-01-08", 0.85, 0.99), ("2024-03-11", 0.4, 0.7),
                                 ("2025-01-01", 0.08, 0.11)]:
            later = self.pages("--drift", "--seed", 2, "--start", start)
            self.assertTrue(low < len(now & later) / len(later) < high, start)


class HyperDB(LoggenTest):
    def issues(self, workload, count, *options):
        """The first request of each issue: only it has no referrer."""
        log = self.generate("--workload", workload, "-n", count, *options)
        return [request["url"] for request in log if request["referrer"] == "-"]

    def assert_one_over_t(self, stream, mu, item_count=math.inf):
        """At each lag, the repeats are within four deviations of what the law expects, given all
        that came before each issue."""
        for lag in (1, 2, 4, 10, 50):
            places = defaultdict(list)
            harmonic = expected = variance = seen = 0
            for i, item in enumerate(stream):
                if i >= lag:
                    target = stream[i - lag]
                    chance = mu * sum(1 / (i - j) for j in places[target]) / harmonic
                    chance += (1 - mu) / item_count * (len(places) == item_count)
                    expected += chance
                    variance += chance * (1 - chance)
                    seen += item == target
                places[item].append(i)
                harmonic += 1 / (i + 1)
            self.assertLess(abs(seen - expected), 4 * math.sqrt(variance), f"lag {lag}")

    def test_objects_and_documents_come_again_with_probability_mu_at_distance_one_over_t(self):
        for workload, requests, mu in [("A", 12000, 0.7), ("A", 12000, 0.3), ("B", 30000, 0.6)]:
            stream = self.issues(workload, requests, "--mu", mu)
            self.assertAlmostEqual(1 - len(set(stream)) / len(stream), mu,
                                   delta=4 * math.sqrt(mu * (1 - mu) / len(stream)))
            self.assert_one_over_t(stream, mu)

    def test_paths_follow_the_law(self):
        # Few paths share an entry when each region has few, so the entry stands for the path.
        stream = self.issues("C", 30000, "--mu", 0.6, "--pages", 100000, "--regions", 1000)
        self.assertAlmostEqual(1 - len(set(stream)) / len(stream), 0.6, delta=0.03)
        self.assert_one_over_t(stream, 0.6)

    def test_regions_follow_the_law(self):
        self.assert_one_over_t([directory(url) for url in self.issues("D", 30000)], 0.7, 20)

    def test_the_log_walks_the_structure_of_the_site_file(self):
        log = self.generate("--workload", "D", "-n", 5000, "--site", "site.tsv")
        site = defaultdict(lambda: defaultdict(list))
        for row in rows((self.folder / "site.tsv").read_bytes()):
            site[row["kind"]][row["name"]].append(row["value"])
        sizes = site["document"] | site["component"]
        steps = {step for path in site["path"].values() for step in zip(path, path[1:])}
        steps |= {("-", path[0]) for path in site["path"].values()}
        steps |= {(page, part) for page, parts in site["embeds"].items() for part in parts}
        for request in log:
            self.assertEqual([request["bytes"]], sizes[request["url"]])
            self.assertIn((request["referrer"].removeprefix(HOST), request["url"]), steps)
        self.assertEqual((len(site["document"]), len(site["region"])), (2000, 20))
        self.assertCountEqual(sum(site["region"].values(), []), site["path"])


if __name__ == "__main__":
    unittest.main()
