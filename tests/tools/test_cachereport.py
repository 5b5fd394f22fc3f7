"""cachereport: what it says, what it draws and what it refuses."""

import json
import random
import re
import unittest
from xml.etree import ElementTree

from reports import COLUMNS, HOSTILE, Page, logged, result, tsv, visits
from support import CLOUDPHYSICS, ToolTest

K = 1024
# The answer speaks of 2K. Hit ratios there: 50, 70, 60 and 85 %. Byte hit ratios: 30, 25, 40 and 55 %.
RESULTS = [result("lru", K, 400, 200), result("lru", 2 * K, 500, 300),
           result("gdsf", K, 600, 150), result("gdsf", 2 * K, 700, 250),
           result("arc", K, 500, 300), result("arc", 2 * K, 600, 400),
           result("pfoo-l", K, 750, 450), result("pfoo-l", 2 * K, 850, 550)]
WAITS = ("fetch views mean_wait_ms p50_wait_ms p95_wait_ms fetched_bytes wasted_bytes within_250ms "
         "within_1s within_2500ms think_ms synthetic").split()
QUERIES = ("cache cache_bytes queries exact containing contained overlapping disjoint coverage_ratio "
           "source_requests source_requests_saved mean_response_ms upper_estimate synthetic").split()


class ReportTest(ToolTest):
    def report(self, table, *arguments):
        return Page(self.tool("cachereport", *arguments, stdin=table).stdout)

    def says(self, rows, columns=COLUMNS):
        return " ".join(self.report(tsv(columns, rows)).text.split())


class Answer(ReportTest):
    def test_it_names_the_best_policies_with_their_gains_and_distances(self):
        text = self.says(RESULTS)
        self.assertIn("Best for hits gdsf needs code 70.0% of requests, 20.0 points above LRU, 15.0 points below "
                      "the bound", text)
        self.assertIn("Best for bytes arc needs code 40.0% of bytes, 10.0 points above LRU, 15.0 points below", text)
        self.assertIn("40% fewer would miss", text)  # 20 of LRU's 50 points.
        self.assertLess(text.index("Best for hits"), text.index("Hit ratio by cache size"))

    def test_no_card_repeats_its_figure(self):
        html = self.tool("cachereport", stdin=tsv(COLUMNS, RESULTS)).stdout.decode()
        cards = re.findall(r'<div class="card">(.*?)</div>', html, re.S)
        self.assertEqual(len(cards), 4)
        for card in cards:
            self.assertEqual(card.count(re.search("<b>(.*?)</b>", card)[1]), 1, card)

    def test_servers_are_listed_apart_and_the_tuned_beside_the_stock(self):
        text = self.says([result("nginx", K, 300), result("nginx:min_uses=2", K, 450, 100), result("gdsf", K, 600)])
        self.assertIn("Best without code nginx:min_uses=2 settings only 45.0% of requests, and 10.0% of bytes. "
                      "As it comes, nginx serves 30.0%", text)
        self.assertRegex(text, r"Real servers, with their overheads nginx:min_uses=2[^a-z]*nginx[^a-z]*These need")

    def test_lru_is_listed_apart_from_what_needs_code(self):
        self.assertRegex(self.says(RESULTS),
                         r"for comparison\s*lru[^a-z]*These need code\s*gdsf[^a-z]*arc[^a-z]*Offline")

    def test_offline_rows_never_win_whether_named_or_marked(self):
        rows = [result(name, K, hits) + [offline] for name, hits, offline in
                [("lru", 100, 0), ("belady", 900, 0), ("belady-size", 900, 0), ("oracle", 900, 1)]]
        self.assertIn("Best for hits lru ", self.says(rows, COLUMNS + ["offline"]))

    def test_lru_wins_a_tie(self):
        self.assertIn("Best for hits lru ", self.says([result("gdsf", K, 500), result("lru", K, 500)]))

    def test_prefetching_is_set_apart_with_its_cost_and_no_bound(self):
        rows = RESULTS + [result("gdsf:prefetch=0.5", size, 900) for size in (K, 2 * K)]
        text = self.says(rows)
        self.assertIn("Best for hits gdsf ", text)
        self.assertIn("gdsf:prefetch=0.5 needs code 90.0% of requests, 20.0 points above gdsf, for 33.3% "
                      "more bytes", text)  # 1,000 bytes against 750.

    def test_the_answer_and_the_means_keep_to_the_sizes_that_every_policy_has(self):
        text = self.says(RESULTS + [result("lru", 8 * K, 990), result("lru", 16 * K, 995)])
        self.assertIn("With LRU and 2K, the cache answers 50.0% of requests", text)
        self.assertIn("lru50.0%–30.0%–70.0%45.0%", text)

    def test_it_finds_the_size_past_which_a_doubling_adds_under_a_point(self):
        def curve(*hits):
            return self.says([result("lru", K << i, count) for i, count in enumerate(hits)])
        self.assertIn("4K serves 60.0% of requests, and more cache buys little", curve(100, 400, 600, 605, 609))
        self.assertIn("8K serves 60.0% of requests, and more cache buys little", curve(100, 101, 102, 600, 601))
        self.assertIn("Over 4K still pays: the last doubling that was tried gave 20.0",
                      curve(100, 400, 600))
        self.assertIn("Unknown from one size", curve(100))

    def test_a_plateau_is_claimed_only_where_the_end_of_the_curve_is_seen(self):
        def row(policy, size, hits):  # Of a million bytes, so that no size here holds all that was fetched.
            return [policy, size, 1000, hits, 10**6, hits * 1000, 10**6 - hits * 1000, hits / 1000, hits / 1000, 0]
        flat = [row("lru", K << i, hits) for i, hits in enumerate([158, 162, 166])]
        self.assertIn("Unknown from these sizes", self.says(flat))
        self.assertIn("a cache with no limit 57.0%", self.says([*flat, row("infinite", K, 570),
                                                                row("infinite", 2 * K, 570),
                                                                row("infinite", 4 * K, 570)]))
        self.assertIn("1K serves 15.8% of requests, and more cache buys little",
                      self.says([*flat, row("lru", "-", 170)]))
        for text in (self.says(flat), self.says([*flat, row("lru", "-", 570)])):
            self.assertNotRegex(text, "buys little|levels off")

    def test_no_plateau_is_claimed_on_cloudphysics(self):
        results = self.tool("cachereplay", "-p", "lru", self.trace(CLOUDPHYSICS)).stdout
        self.assertNotRegex(self.report(results).text, "buys little|levels off")

    def test_it_interpolates_the_size_that_lru_needs_to_keep_up(self):
        rows = [result("lru", K, 400), result("lru", 16 * K, 800), result("gdsf", K, 600)]
        self.assertIn("with 1K, LRU needs about 4K", self.says(rows))

    def test_caveats_appear_only_where_they_hold(self):
        columns = COLUMNS + ["synthetic", "ttl"]
        doubtful = self.says([result("lru", K, 1, in_sample=1) + [1, "-"]], columns)
        sound = self.says([result("lru", K, 1) + [0, 3600]], columns)
        for caveat in ("in-sample", "synthetic", "nothing expires"):
            self.assertIn(caveat, doubtful)
            self.assertNotIn(caveat, sound.lower())
        self.assertIn("at most 1h", sound)

    def test_a_cache_with_no_limit_is_listed_beside_the_others(self):
        self.assertRegex(self.says([*RESULTS, result("lru", "-", 999)]), r"lru\s*no limit\s*99.9%")

    def test_prefetching_that_is_switched_off_is_not_prefetching(self):
        self.assertNotIn("With prefetching", self.says([result("lru", K, 400), result("gdsf:prefetch=0", K, 500)]))

    def test_results_saved_with_commas_are_not_taken_for_a_log(self):
        done = self.tool("cachereport", stdin=tsv(COLUMNS, RESULTS).replace("\t", ","), status=1)
        self.assertIn("not separated by tabs", done.stderr)

    def test_a_lone_policy_is_not_passed_off_as_a_winner(self):
        self.assertIn("want of a rival", self.says([result("lru", K, 400), result("pfoo-l", K, 500)]))
        self.assertNotIn("want of a rival", self.says(RESULTS))

    def test_a_size_for_each_policy_is_reported_as_sizing(self):
        page = self.report(tsv(COLUMNS, [result("lru", 8 * K, 900), result("gdsf", 2 * K, 900),
                                         result("pfoo-l", K, 900)]))
        self.assertIn("The smallest is that of gdsf", page.text)
        self.assertEqual(page.figures, ["sizes"])


class Diagnosis(ReportTest):
    CAUSES = "policy cache_bytes group cause requests bytes".split()
    ADVICE = "kind subject hit_gain byte_gain advice".split()

    def test_causes_are_drawn_for_all_requests_and_for_the_groups_that_miss_most(self):
        done = self.tool("cachereport", stdin=tsv(self.CAUSES, [
            ["lru", K, "/static/*", "hit", 560, 1], ["lru", K, "/static/*", "first", 40, 1],
            ["lru", K, "/product/*", "hit", 100, 1], ["lru", K, "/product/*", "variant", 300, 1]]))
        page = Page(done.stdout)
        self.assertEqual(page.figures, ["causes", "byte-causes"])
        self.assertRegex(page.text, r"(?s)All requests.*hit: 66.0%.*/product/\* \(40.0% of all\).*new query: 75.0%"
                                    r".*/static/\* \(60.0% of all\)")
        self.assertRegex(done.stderr, r"30.0% #{9} +/product/\*, mostly new query")

    def test_several_explained_runs_are_set_side_by_side(self):
        page = self.report(tsv(self.CAUSES, [[name, K, "*", "hit", 1, 1] for name in ("lru", "gdsf")]))
        self.assertIn("causes-by-run", page.figures)

    def test_an_unknown_cause_is_refused_by_line(self):
        done = self.tool("cachereport", stdin=tsv(self.CAUSES, [["lru", K, "*", "luck", 1, 1]]), status=1)
        self.assertIn(":2: 'luck'", done.stderr)

    def test_changes_come_first_and_by_their_gain(self):
        advice = tsv(self.ADVICE,
                     [["ttl", 60, 0.1, 0.05, "Raise it."], ["parameter", HOSTILE[0], 0.3, 0.2, "Drop it."]])
        page = self.report(advice + tsv(COLUMNS, RESULTS))
        self.assertRegex(page.text, r"(?s)\+30.0 points of hits.*parameter: <script>.*Drop it.*\+10.0 points of hits.*"
                                    r"ttl: 60.*The policies compared.*Best for hits")
        self.assertNotIn("script", page.tags)

    def test_advice_with_no_rows_is_nothing_to_fix(self):
        self.assertIn("Nothing to fix", self.report(tsv(self.ADVICE, [])).text)


class Inputs(ReportTest):
    def test_every_way_to_give_the_same_rows_gives_the_same_page(self):
        plain = self.tool("cachereport", stdin=tsv(COLUMNS, RESULTS)).stdout
        halves = [tsv(COLUMNS, RESULTS[:4]), tsv(COLUMNS, RESULTS[4:])]
        objects = [dict(zip(COLUMNS, row)) for row in RESULTS]
        for table in (tsv(COLUMNS[::-1], [row[::-1] for row in RESULTS]), "".join(halves),
                      tsv(COLUMNS, RESULTS * 2), tsv(COLUMNS, RESULTS).replace("\n", "\r\n"),
                      json.dumps(objects), json.dumps(objects, indent=2)):
            self.assertEqual(self.tool("cachereport", stdin=table).stdout, plain)
        files = [self.write(f"{i}.tsv", half) for i, half in enumerate(halves)]
        self.assertEqual(self.tool("cachereport", *files).stdout, plain)

    def test_windows_are_added_up_and_plotted_over_time(self):
        rows = [["lru", K, 100, 90, 1, 0, 1, 0.9, 0, 0, 3600],
                ["lru", K, 900, 90, 1, 0, 1, 0.1, 0, 0, 7200]]
        page = self.report(tsv(COLUMNS + ["interval_start"], rows))
        self.assertIn("answers 18.0% of requests", page.text)
        self.assertIn("lru: 90.0% at 1970-01-01T01:00:00Z", page.text)
        self.assertNotIn("hit-ratio-over-time", self.report(tsv(COLUMNS, RESULTS)).figures)

    def test_a_sliver_of_a_last_window_joins_its_neighbour(self):
        rows = [["lru", K, asked, hits, 1, 0, 1, "-", 0, 0, 3600 * hour]
                for hour, (asked, hits) in enumerate([(100, 10), (98, 48), (2, 2)])]
        self.assertEqual(re.findall(r"lru: ([1-9][\d.]*%) at 1970", self.says(rows, COLUMNS + ["interval_start"])),
                         ["10.0%", "50.0%"])

    def test_bad_input_names_its_place_and_leaves_the_old_report(self):
        good = tsv(COLUMNS, RESULTS[:1])
        cases = {
            good + "gdsf\t1\n": "bad:3: the row has 2 columns",
            good.replace("400", "many"): "bad:2: hits: 'many'",
            good.replace("400", "1400"): "bad:2: hits is more than requests",
            good.replace("0.4", "nan"): "bad:2: hit_ratio",
            good.replace("\thits\t", "\tother\t"): "no column 'hits'",
            tsv(COLUMNS, [RESULTS[0], result("lru", K, 1)]): "bad:3: an earlier row",
            good.replace("\t", "  "): "--format tsv",
            '[{"policy": "lru",\n"cache_bytes": [1]}]': "bad:2: this is not a JSON array",
            tsv(COLUMNS, []): "no results",
            "": "no results",
            "hello\nworld\n": "neither results",
        }
        old = self.write("report.html", "old")
        for content, message in cases.items():
            with self.subTest(message):
                self.write("bad", content)
                self.assertIn(message, self.tool("cachereport", "bad", "-o", old, status=1).stderr)
                self.assertEqual(old.read_text(), "old")

    def test_a_log_is_replayed_first(self):
        log = self.write("access.log", visits([("/a", ["/a.png"]), ("/b", [])], 20))
        self.assertEqual(self.tool("cachereport", log).stdout, self.tool("logmine", log).stdout)


class OtherTools(ReportTest):
    def test_waits_are_compared_with_demand_and_plotted_against_think_time(self):
        def row(fetch, mean, fetched, think):
            return [fetch, 10, mean, mean, 2 * mean, fetched, 0, 0.1, 0.5, 0.9, think, 0]
        page = self.report(tsv(WAITS, [row("demand", 800, 100, "-"), row("incremental", 600, 150, "-")]))
        self.assertIn("incremental\n600 ms a page on average, 25.0% less than fetching on demand "
                      "(800 ms), for 50.0% more bytes", page.text)
        self.assertIn("to 1 s: 40.0%", page.text)
        self.assertEqual(page.figures, ["waits", "wait-limits", "wait-bytes"])
        sweep = tsv(WAITS, [row("incremental", 900 - think // 10, 1, think) for think in (0, 1000, 4000)])
        page = self.report(sweep * 2)
        self.assertIn("incremental: 500 ms at 4 s", page.text)
        self.assertLessEqual({"wait-by-think-time", "wait-by-think-time-2"}, set(page.figures))

    def test_query_caches_are_compared_with_exact_matching(self):
        rows = [["none", "-", 200, 0, 0, 0, 0, 200, 0, 200, 0, 900, 0, 0],
                ["exact", "-", 200, 20, 0, 0, 0, 180, 0.1, 180, 20, 800, 0, 0],
                ["semantic", "-", 200, 20, 60, 10, 10, 100, 0.45, 120, 80, 500, 1, 0]]
        page = self.report(tsv(QUERIES, rows))
        self.assertIn("semantic\n40.0% of the requests to the source are saved, on 200 queries, where matching "
                      "exactly saves 10.0%", page.text)
        self.assertIn("containing: 30.0%", page.text)
        self.assertIn("upper estimate", page.text)
        self.assertEqual(page.figures, ["query-matches", "query-savings", "query-response"])

    def test_it_reads_what_the_tools_really_write(self):
        self.tool("loggen", "-n", 3000, "--pages", 50, "-o", "access.log")
        self.tool("loggen", "--workload", "sem-sem", "-n", 100, "-o", "queries.log")
        self.tool("plsa-train", "-k", 3, "--until", "50%", "-o", "m.bin", "access.log")
        for form in ("tsv", "json"):
            self.tool("cachereplay", "-m", "m.bin", "--interval", "10m", "--format", form, "-o", "1",
                      "access.log")
            self.tool("browsesim", "-m", "m.bin", "--think", "0,1s", "--format", form, "-o", "2",
                      "access.log")
            self.tool("querycache", "--assume-filters", "--size", "10K,1M", "--format", form, "-o",
                      "3", "queries.log")
            self.assertLessEqual(
                {"hit-ratio", "byte-hit-ratio-difference", "hit-ratio-over-time", "gdsf-hit-ratio",
                 "wait-by-think-time", "query-coverage", "em-convergence"},
                set(self.report("", "1", "2", "3", "m.bin").figures))


class Drawing(ReportTest):
    def plots(self):
        return {path.stem: ElementTree.parse(path).getroot()
                for path in (self.folder / "new" / "plots").glob("*.svg")}

    def markers(self, plot, policy):
        """The (x, y, tooltip) of a policy's markers."""
        return [(*map(float, re.match(r"M([-\d.]+) ([-\d.]+)", path.get("d")).groups()), path[0].text)
                for path in plot.iterfind(".//{*}path")
                if len(path) and path[0].text.startswith(policy + ":")]

    def test_size_is_logarithmic_and_ratios_are_linear(self):
        self.report(tsv(COLUMNS, [result("lru", K, 100), result("lru", 10 * K, 200),
                                  result("lru", 100 * K, 500)]), "--svg", "new/plots")
        (x0, y0, _), (x1, y1, _), (x2, y2, _) = self.markers(self.plots()["hit-ratio"], "lru")
        self.assertAlmostEqual(x1 - x0, x2 - x1, delta=0.2)
        self.assertAlmostEqual(3 * (y0 - y1), y1 - y2, delta=0.4)
        self.assertTrue(x1 > x0 and y1 < y0)

    def test_a_plot_on_its_own_says_that_it_is_in_sample(self):
        self.report(tsv(COLUMNS, [result("lru", K, 1, in_sample=1)]), "--svg", "new/plots")
        self.assertIn("In-sample.", self.plots()["hit-ratio"].itertext())

    def test_differences_are_from_gdsf(self):
        self.report(tsv(COLUMNS, RESULTS), "--svg", "new/plots")
        self.assertEqual([tip for *_, tip in self.markers(self.plots()["byte-hit-ratio-difference"], "arc")],
                         ["arc: +15.00 points at 1K", "arc: +15.00 points at 2K"])

    def test_no_two_of_twelve_policies_differ_in_colour_alone(self):
        rows = [result(f"p{i}", K, 10 * i) for i in range(12)]
        self.report(tsv(COLUMNS, rows), "--svg", "new/plots")
        shapes = {(path.get("d").partition("m")[2], path.get("fill") == "#ffffff")
                  for path in self.plots()["hit-ratio"].iterfind(".//{*}path") if len(path)}
        self.assertEqual(len(shapes), 12)

    def test_hostile_names_stay_text_and_nothing_is_fetched(self):
        steps = [("/" + name, []) for name in HOSTILE]
        self.tool("plsa-train", "-k", 2, "-o", "m.bin", stdin=visits(steps, 10))
        table = tsv(COLUMNS, [result(name, K, 1) for name in HOSTILE + ["RAW"]]).encode()
        page = self.report(table.replace(b"RAW", b"\xff\x01\xef\xbf\xbf"), "-m", "m.bin", "--svg",
                           "new/plots", "--title", HOSTILE[0])
        self.assertFalse({"script", "link", "img", "a"} & set(page.tags))
        self.assertFalse({"onload", "src", "href"} & {name for name, _ in page.attributes})
        for name in HOSTILE[:-1]:
            self.assertIn("/" + logged(name), page.text)
        self.assertIn("caf\u00e9%E2%80%AE", page.text)
        self.assertEqual(set(self.plots()), set(page.figures))
        drawn = "".join(self.plots()["hit-ratio"].itertext())
        self.assertIn(HOSTILE[0], drawn)
        self.assertIn("%FF%01%EF%BF%BF", drawn)

    def test_odd_results_never_put_a_non_number_in_the_page(self):
        chance = random.Random(1)
        names = ["lru", "gdsf", "pfoo-l", "infinite", "belady", "pn-gram", "ipn-gram", "a:prefetch=1"]
        for _ in range(60):
            rows = []
            for name in chance.sample(names, chance.randint(1, 5)):
                for size in chance.sample(["-", 0, 1, 2, K, 2**62], chance.randint(1, 4)):
                    for start in chance.sample(["-", -5, 0, 0.5, 10**11], chance.randint(1, 3)):
                        asked = chance.choice([0, 1, 7, 2**60])
                        served = chance.choice([0, asked // 2, asked])
                        rows.append([name, size, asked, served, asked, served, 0, "-", "-", 0, start])
            html = self.tool("cachereport", stdin=tsv(COLUMNS + ["interval_start"], rows)).stdout
            self.assertIsNone(re.search(rb".{0,80}(?<![a-z])(nan|inf)(?![a-z]).{0,80}", html), rows)


if __name__ == "__main__":
    unittest.main()
