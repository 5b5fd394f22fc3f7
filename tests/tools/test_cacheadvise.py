"""cacheadvise on logs whose answers are known, on real logs, and on odd ones."""

import json
import unittest

from sites import Cache, Traffic, log_of
from support import CALGARY, EPA, NASA, ToolTest, line, rows


def busted(name, count=40):
    return "".join(line(number, f"/page?{name}={number}", 5000, client=f"c{number}") for number in range(count))


class KnownCases(ToolTest):
    def test_each_case_gets_its_cause_first_and_nothing_else(self):
        truth = self.shared("cases/misses/truth.tsv")
        for case in rows(truth.read_bytes()):
            with self.subTest(case["case"]):
                found = self.table("cacheadvise", truth.parent / f"{case['case']}.log.xz")
                self.assertEqual([row["kind"] for row in found], [] if case["kind"] == "-" else [case["kind"]])
                for row in found:
                    if case["subject"].isdigit():
                        self.assertAlmostEqual(int(row["subject"]) / int(case["subject"]), 1, delta=0.02)
                    else:
                        self.assertIn(case["subject"], row["subject"])
                    self.assertAlmostEqual(float(row["hit_gain"]), float(case["after"]) - float(case["before"]),
                                           delta=0.005)

    def test_the_id_that_azure_adds_to_every_url(self):
        found = self.table("cacheadvise", self.shared("cases/faults/azure_app_service.log"))
        self.assertEqual([(row["kind"], row["subject"], row["hit_gain"]) for row in found],
                         [("parameter", "X-ARR-LOG-ID", "0.5000")])

    def test_sites_from_before_tracking_and_crawlers_have_nothing_to_fix(self):
        for name in (EPA, NASA, CALGARY):
            self.assertEqual(self.table("cacheadvise", self.trace(name)), [], name)


class Output(ToolTest):
    def test_gains_are_over_all_requests(self):
        """39 of 40 copies become hits, among 50 requests and 210,000 bytes."""
        posts = "".join(line(number, "/form", 1000, method="POST") for number in range(10))
        done = self.tool("cacheadvise", stdin=busted("cb") + posts)
        self.assertTrue(done.stdout.startswith(b"kind\tsubject\thit_gain\tbyte_gain\tadvice\n"))
        self.assertEqual([(row["subject"], row["hit_gain"], row["byte_gain"]) for row in rows(done.stdout)],
                         [("cb", "0.7800", f"{195 / 210:.4f}")])

    def test_a_given_size_and_lifetime_bound_the_gain(self):
        self.assertEqual(self.table("cacheadvise", "--size", 4999, stdin=busted("cb")), [])
        self.assertEqual(self.table("cacheadvise", "--ttl", "1s", stdin=busted("cb"))[0]["hit_gain"], "0.5000")

    def test_without_verdicts_it_gives_the_format_that_would_show_them(self):
        self.assertRegex(self.tool("cacheadvise", stdin=busted("cb")).stderr,
                         r"(?s)no cache verdicts.*log_format .*\$upstream_cache_status';")
        self.assertIn("%{Varnish:handling}x", self.tool("cacheadvise", "--server", "varnish", stdin=busted("a")).stderr)

    def test_lines_come_as_paragraphs_or_as_a_last_column(self):
        text = self.tool("cacheadvise", "--server", "nginx", "--format", "table", stdin=busted("cb")).stdout.decode()
        row, = json.loads(self.tool("cacheadvise", "--server", "nginx", "--format", "json", stdin=busted("cb")).stdout)
        self.assertTrue(text.startswith("# 1. Drop cb from the cache key\n") and text.endswith(row["lines"]))
        self.assertIn("set $args", row["lines"])
        self.assertEqual(self.table("cacheadvise", "--server", "nginx", stdin=busted("cb"))[0]["lines"],
                         row["lines"].replace("\n", "%0A"))
        self.tool("cacheadvise", "--server", "squid", stdin=busted("cb"), status=2)

    def test_the_report_shows_the_lines_as_lines(self):
        for form in ("tsv", "json"):
            table = self.tool("cacheadvise", "--server", "nginx", "--format", form, stdin=busted("cb")).stdout
            self.assertIn(b"# In server {}:\nif ($args", self.tool("cachereport", stdin=table).stdout)

    def test_a_name_from_the_log_is_no_formula(self):
        self.assertEqual(self.table("cacheadvise", stdin=busted("@SUM(A1)"))[0]["subject"], "%40SUM(A1)")

    def test_a_log_that_marks_only_its_hits(self):
        requests = Traffic(1).sorted()
        verdicts = Cache(size=1e6, passes=lambda request: False).verdicts(requests)
        found = self.table("cacheadvise", stdin=log_of(requests, [word.replace("MISS", "-") for word in verdicts]))
        self.assertEqual([row["kind"] for row in found], ["size"])

    def test_a_file_of_one_client_names_no_group(self):
        def subjects(clients):
            text = "".join(line(60 * number, "/alice", client=f"c{number % clients}")[:-1] + " MISS\n" +
                           line(60 * number, f"/img/{number}", client=f"c{number}")[:-1] + " MISS\n"
                           for number in range(40))
            return [row["subject"] for row in self.table("cacheadvise", stdin=text)]
        self.assertEqual((subjects(1), subjects(5)), (["*"], ["/alice"]))

    def test_without_sizes_it_says_that_keys_cannot_be_compared(self):
        for size in "-", 0, 5000:
            log = "".join(line(number, f"/a?cb={number}", size) for number in range(50))
            summary = self.tool("cacheadvise", stdin=log).stderr
            self.assertEqual("cannot tell whether parameters" in summary, size != 5000)

    def test_tiny_and_odd_logs(self):
        for text in (line(0, "/"), line(0, "*", 0, method="OPTIONS"), line(0, "/?&&=&=", 0) * 3,
                     line(0, "/a", 10**15)[:-1] + " HIT\n" + line(2 * 10**9, "/a", 10**15)[:-1] + " MISS\n",
                     (line(0, "/a")[:-1] + " BYPASS\n") * 3):
            self.assertIn("nothing to fix", self.tool("cacheadvise", stdin=text).stderr)
        self.tool("cacheadvise", status=1)


class StripQuery(ToolTest):
    def warning(self, names, text):
        return "".join(row for row in self.tool("logparse", "--strip-query", names, stdin=text).stderr.splitlines()
                       if "warning" in row)

    def test_it_warns_when_it_merges_replies_of_different_sizes(self):
        text = "".join(line(number, f"/a?id={number % 2}&cb={number}", 5000 + 900 * (number % 2) + number)
                       for number in range(10))
        self.assertEqual(self.warning("cb", text), "")
        self.assertIn("different sizes (9 of 9), such as 5,000 and 5,901 bytes for /a;", self.warning("*", text))

    def test_a_page_that_is_sent_both_compressed_and_not_is_no_cause(self):
        text = "".join(line(number, f"/a?cb={number // 2}", 5000 if number % 5 else 30000) for number in range(100))
        self.assertEqual(self.warning("cb", text), "")


if __name__ == "__main__":
    unittest.main()
