"""browsesim on logs whose waits can be worked out by hand, and on the real traces."""

import json
import random
import unittest

from support import EPA, NASA, ToolTest, line

COLUMNS = ("fetch views mean_wait_ms p50_wait_ms p95_wait_ms fetched_bytes wasted_bytes "
           "within_250ms within_1s within_2500ms think_ms synthetic").split()
LATER = 100_000
# Over the WAN a request takes 141 ms, and 1 ms for each 30 bytes.
SIZES = {"/a.html": 3000, "/a.gif": 1500, "/b.html": 30000, "/b.gif": 6000, "/c.html": 9000,
         "/d.html": 300}
A = 241 + 191
B = 1141 + 341
C = 441
D = 151


def visit(client, start, *steps):
    """Each step is the seconds since the visit began, then the URLs asked for at that time."""
    return "".join(line(start + second, url, SIZES[url], client)
                   for second, *urls in steps for url in urls)


def usual_visit(client, start, think=10):
    return visit(client, start, (0, "/a.html", "/a.gif"), (think, "/b.html", "/b.gif"))


PAST = "".join(usual_visit(f"past{i}", 100 * i) for i in range(20))


class BrowseTest(ToolTest):
    def learn(self, log):
        self.tool("ngram-mine", "--no-predictor", "-o", "m.bin", stdin=log)

    def simulate(self, log, fetch, *options):
        return self.table("browsesim", "--model", "m.bin", "--fetch", fetch, *options, stdin=log)

    def check(self, row, total_ms, fetched, wasted):
        self.assertAlmostEqual(float(row["mean_wait_ms"]) * int(row["views"]), total_ms, delta=0.01)
        self.assertEqual((int(row["fetched_bytes"]), int(row["wasted_bytes"])), (fetched, wasted))


class WorkedExamples(BrowseTest):
    def setUp(self):
        super().setUp()
        self.learn(PAST)

    def test_only_views_after_the_models_span_are_replayed(self):
        demand, lookahead, incremental = self.simulate(
            PAST + usual_visit("new", LATER), "demand,lookahead,incremental")
        self.assertEqual(list(demand)[:len(COLUMNS)], COLUMNS)
        self.assertEqual([demand[key] for key in ("views", "think_ms", "synthetic", "in_sample")],
                         ["2", "-", "0", "0"])
        self.check(demand, A + B, 40500, 0)
        self.check(lookahead, A + B, 40500, 0)
        self.check(incremental, A, 40500, 0)
        self.assertEqual([float(row["p95_wait_ms"]) for row in (demand, lookahead, incremental)],
                         [B, A + B, A])

    def test_think_time_runs_from_the_last_embedded_request(self):
        log = visit("new", LATER, (0, "/a.html"), (1, "/a.gif"), (2, "/b.html", "/b.gif"))
        self.check(self.simulate(log, "incremental")[0], A + B - 1000, 40500, 0)

    def test_a_click_that_the_model_does_not_expect_gains_nothing_and_loses_nothing(self):
        log = visit("new", LATER, (0, "/a.html", "/a.gif"), (1, "/c.html"))
        part_of_b = (1000 - 141) * 30
        self.check(self.simulate(log, "incremental")[0], A + C, 13500 + part_of_b, part_of_b)

    def test_a_prediction_that_the_log_never_asks_for_is_paid_for(self):
        log = visit("new", LATER, (0, "/a.html", "/a.gif"))
        self.check(self.simulate(log, "incremental")[0], A, 40500, 36000)

    def test_think_times_are_swept_in_place_of_the_logs(self):
        found = self.simulate(usual_visit("new", LATER), "incremental", "--think", "0,500ms,2")
        self.assertEqual([row["think_ms"] for row in found], ["0", "500", "2000"])
        for row, saved in zip(found, (0, 500, B)):
            self.check(row, A + B - saved, 40500, 0)

    def test_a_late_object_joins_its_own_page_once_among_other_clients_requests(self):
        log = (visit("new", LATER, (0, "/a.html"), (2, "/c.html"))
               + visit("other", LATER, (1, "/d.html"), (4, "/c.html"))
               + 2 * line(LATER + 3, "/a.gif", SIZES["/a.gif"], "new", referrer="http://site/a.html"))
        row, = self.simulate(log, "demand", "--cache-size", 0)
        self.check(row, A + C + D + C, 22800, 0)
        self.assertEqual(float(row["p50_wait_ms"]), A)

    def test_a_round_trip_that_looks_like_milliseconds_gets_a_warning(self):
        for rtt, warned in (("80", True), ("80ms", False)):
            done = self.tool("browsesim", "--model", "m.bin", "--rtt", rtt, stdin=usual_visit("new", LATER))
            self.assertEqual("write 80ms" in done.stderr, warned)

    def test_a_cache_lasts_across_its_clients_sessions(self):
        log = usual_visit("new", LATER) + usual_visit("new", 2 * LATER)
        row, = self.simulate(log, "demand")
        self.assertEqual((row["sessions"], float(row["session_wait_ms"])), ("2", (A + B) / 2))
        self.check(self.simulate(log, "demand", "--cache-size", 0)[0], 2 * (A + B), 81000, 0)

    def test_a_shared_cache_answers_the_second_client_over_the_lan(self):
        log = visit("one", LATER, (0, "/c.html")) + visit("two", LATER + 1, (0, "/c.html"))
        row, = self.simulate(log, "demand", "--shared-cache", "1M")
        self.check(row, (1 + C) + (1 + 16 + 15), 18000, 0)
        self.assertEqual(row["origin_bytes"], "9000")

    def test_each_network_has_its_published_figures(self):
        log = visit("new", LATER, (0, "/b.html"))
        waits = {"lan": 1 + 16 + 50, "wan": 1141, "slow-mobile": 150 + 30 + 150,
                 "mobile": 70 + 30 + 20, "broadband": 4 + 30 + 12}
        for network, wait in waits.items():
            self.check(self.simulate(log, "demand", "--network", network)[0], wait, 30000, 0)

    def test_bandwidth_is_in_bits_or_in_bytes(self):
        log = visit("new", LATER, (0, "/b.html"))
        waits = {"1Mbit": 240, "480kbps": 500, "0.001Gbit/s": 240, "60000": 500,
                 "10KB/s": 30000 / 10.24}
        for rate, wait in waits.items():
            row, = self.simulate(log, "demand", "--rtt", "7ms", "--seek", 0, "--bandwidth", rate)
            self.check(row, 7 + wait, 30000, 0)

    def test_errors_and_dynamic_pages_are_counted_but_not_played(self):
        log = (usual_visit("new", LATER) + line(LATER + 20, "/gone.html", status=404)
               + line(LATER + 30, "/cgi-bin/find") + line(LATER + 30, "/found.gif"))
        done = self.tool("browsesim", "--model", "m.bin", stdin=log)
        self.assertIn("2 page views", done.stderr)
        self.assertIn("left out 3 of 7 requests: 2 ", done.stderr)

    def test_a_log_that_the_model_has_seen_is_flagged(self):
        done = self.tool("browsesim", "--model", "m.bin", "--format", "json", stdin=PAST)
        self.assertIn("warning", done.stderr)
        self.assertEqual({(row["views"], row["in_sample"]) for row in json.loads(done.stdout)},
                         {(40, 1)})
        self.assertEqual(self.simulate(PAST, "demand", "--warmup", "75%")[0]["views"], "10")


class Predictions(BrowseTest):
    def test_the_second_hop_follows_the_rules_of_the_first(self):
        steps = (0, "/c.html"), (10, "/d.html"), (20, "/a.html", "/a.gif")
        self.learn("".join(visit(f"past{i}", 100 * i, *steps) for i in range(20)))
        log = visit("new", LATER, steps[0], (10, "/a.html", "/a.gif"))
        one, two = self.simulate(log, "incremental,incremental:hops=2")
        self.check(one, C + A, 13800, 300)
        self.check(two, C, 13800, 300)

    def test_the_likelier_link_is_fetched_first_and_the_threshold_drops_the_other(self):
        self.learn("".join(
            visit(f"past{i}", 100 * i, (0, "/d.html"), (9, "/b.html" if i % 4 else "/c.html"))
            for i in range(20)))
        log = visit("new", LATER, (0, "/d.html"), (9, "/c.html"))
        both, one = self.simulate(log, "incremental:threshold=0.25,incremental:threshold=0.26",
                                  "--think", "1500ms")
        self.check(both, D + (1141 + C - 1500), 39300, 30000)
        self.check(one, D + C, 39300, 30000)

    def test_topics_give_links_where_no_rule_does(self):
        steps = (0, "/c.html"), (10, "/d.html")
        self.tool("plsa-train", "--no-predictor", "-k", 1, "-o", "m.bin",
                  stdin="".join(visit(f"past{i}", 100 * i, *steps) for i in range(20)))
        log = visit("new", LATER, (0, "/d.html"), (10, "/c.html"))
        self.check(self.simulate(log, "incremental")[0], D, 9300, 0)

    def test_demand_matches_a_plain_sum_over_random_visits(self):
        self.learn(PAST)
        chance = random.Random(1)
        views = [("/a.html", "/a.gif"), ("/b.html", "/b.gif", "/a.gif"), ("/c.html",), ("/d.html",)]
        log, waits = "", []
        for client in range(50):
            steps = [(20 * i, *chance.choice(views)) for i in range(chance.randint(1, 6))]
            log += visit(f"c{client}", LATER + 7 * client, *steps)
            held = set()
            for _, *urls in steps:
                waits.append(sum(141 + SIZES[url] // 30 for url in urls if url not in held))
                held.update(urls)
        row, = self.simulate(log, "demand")
        self.assertAlmostEqual(float(row["mean_wait_ms"]), sum(waits) / len(waits), places=2)
        self.assertEqual(float(row["p50_wait_ms"]), sorted(waits)[(len(waits) - 1) // 2])
        self.assertAlmostEqual(float(row["within_1s"]),
                               sum(wait <= 1000 for wait in waits) / len(waits), places=3)


class Dissertation(ToolTest):
    def searches(self, *options):
        return self.table("browsesim", "--workload", "dissertation", "--sessions", 200, *options)

    def test_with_no_think_time_incremental_equals_demand(self):
        for size in (10, 20, 200):
            demand, incremental = self.searches(
                "--fetch", "demand,incremental", "--think", 0, "--query-size", size)
            self.assertEqual(demand, incremental | {"fetch": "demand"})
            self.assertEqual(demand["synthetic"], "1")

    def test_waits_fall_until_every_result_is_fetched(self):
        # Twenty fetches of 224.3 ms take 4.49 s.
        waits = [float(row["session_wait_ms"]) for row in self.searches(
            "--fetch", "incremental", "--think", "0,2,4,4.5,20", "--link-think", "250ms")]
        self.assertTrue(waits[0] > waits[1] > waits[2] > waits[3] == waits[4], waits)

    def test_the_seed_matters_and_the_threads_do_not(self):
        options = "--graph", "random", "--shared-cache", "200K", "--cache-size", "20K"
        one = self.searches(*options, "--threads", 1)
        self.assertEqual(one, self.searches(*options, "--threads", 3))
        self.assertNotEqual(one, self.searches(*options, "--seed", 2))


class Mistakes(BrowseTest):
    def refused(self, *arguments, status=2, stdin=PAST):
        done = self.tool("browsesim", *arguments, stdin=stdin, status=status)
        self.assertEqual(done.stdout, b"")
        return done.stderr

    def test_bandwidth_must_be_positive(self):
        for rate in ("0", "-5", "0Mbit", "-1Mbit", "fast", "bit", "1e999bit", "1MBps"):
            self.assertIn("positive bandwidth", self.refused("-m", "m.bin", "--bandwidth", rate))

    def test_a_log_needs_a_readable_model(self):
        self.assertIn("--model", self.refused())
        self.assertIn("absent.bin", self.refused("--model", "absent.bin", status=1))
        self.assertIn("text.bin", self.refused("--model", self.write("text.bin", PAST), status=1))

    def test_a_log_needs_a_page_view(self):
        self.learn(PAST)
        self.assertIn("no page view",
                      self.refused("-m", "m.bin", stdin=line(LATER, "/a.gif"), status=1))
        self.assertIn("no page view", self.refused("-m", "m.bin", "--warmup", "100%"))

    def test_a_bad_option_is_named(self):
        for option, value in (("--fetch", "psychic"), ("--fetch", "lookahead:hops=3"),
                              ("--fetch", "demand:hops=1"), ("--fetch", "demand,"),
                              ("--fetch", "incremental:threshold=2"), ("--think", "1s,-1s"),
                              ("--network", "pigeon"), ("--connections", 0), ("--query-size", 10),
                              ("--shared-network", "lan"), ("--max-bytes", "1M")):
            self.assertIn(option, self.refused("-m", "m.bin", option, value))
        self.assertIn("no log", self.refused("--workload", "dissertation", "access.log"))


class RealTraces(ToolTest):
    def test_incremental_cuts_the_mean_wait_by_a_tenth_over_the_wan(self):
        for name in (EPA, NASA):
            self.tool("plsa-train", "-k", 20, "--until", "50%", "-o", "m.bin", self.trace(name))
            demand, one_hop, two_hops, incremental = (
                float(row["mean_wait_ms"])
                for row in self.table("browsesim", "-m", "m.bin", "--network", "wan",
                                      self.trace(name)))
            self.assertLess(incremental, 0.9 * demand)
            self.assertLess(one_hop, two_hops)


if __name__ == "__main__":
    unittest.main()
