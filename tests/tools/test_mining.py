"""logembed, logmatrix and ngram-mine, and the rules for which requests they see."""

import gzip
import random
import re
import unittest
from collections import Counter

from support import EPA, ToolTest, line


def sessions_log(sessions):
    return "".join(line(100 * i + 3 * step, url, client=f"c{i}")
                   for i, session in enumerate(sessions) for step, url in enumerate(session))


class Embedded(ToolTest):
    LOG = sessions_log([["/a", "/logo.png", "/a.png", "/a.png"], ["/a", "/logo.png"], ["/a", "/a.png", "/logo.png"],
                        ["/a", "/once.png"], ["/b", "/logo.png"], ["/b", "/logo.png"]])

    def pairs(self, *options):
        return [(row["page"], row["object"], int(row["count"]), float(row["probability"]))
                for row in self.table("logembed", *options, stdin=self.LOG)]

    def test_an_object_counts_once_a_view_and_may_have_many_pages(self):
        self.assertEqual(self.pairs(), [("/a", "/logo.png", 3, 0.75), ("/a", "/a.png", 2, 0.5),
                                        ("/b", "/logo.png", 2, 1)])

    def test_thresholds_keep_out_coincidences(self):
        self.assertEqual(len(self.pairs("--embed-support", 1)), 4)
        self.assertEqual(len(self.pairs("--embed-probability", 0.75)), 2)

    def test_two_sites_stay_apart(self):
        log = "".join(f"{site}.example " + line(10 * i + step, url, client=f"192.0.2.{i}")
                      for i, site in enumerate("aabb") for step, url in enumerate(["/", f"/{site}.png"]))
        self.assertEqual([(row["page"], row["object"]) for row in self.table("logembed", stdin=log)],
                         [("a.example/", "a.example/a.png"), ("b.example/", "b.example/b.png")])


class Matrix(ToolTest):
    LOG = (line(0, "/a", client="x") + line(1, "/a.png", client="x") + line(5, "/b", client="x", status=304) +
           line(6, "/b", client="y") + line(7, "/c", client="y", status=404) + line(8, "/q?x=1", client="y") +
           line(9000, "/a", client="x"))

    def read(self, *options, log=LOG):
        try:
            from scipy.io import mmread
        except ImportError:
            self.skipTest("SciPy is not installed")
        self.tool("logmatrix", "-o", "m.mtx", *options, stdin=log)
        return (mmread(str(self.folder / "m.mtx")).toarray().tolist(),
                *((self.folder / f"m.mtx.{side}").read_text().splitlines() for side in ("rows", "columns")))

    def test_scipy_reads_the_views_of_pages_by_user(self):
        self.assertEqual(self.read(), ([[2, 1], [0, 1]], ["x", "y"], ["/a", "/b"]))

    def test_rows_can_be_sessions(self):
        self.assertEqual(self.read("--rows", "sessions")[:2], ([[1, 1], [0, 1], [1, 0]], ["x\t1", "y\t2", "x\t3"]))

    def test_options_widen_what_is_mined(self):
        self.assertEqual(self.read("--dynamic", "keep", "--statuses", "all")[2], ["/a", "/b", "/c", "/q?x=1"])

    def test_crawlers_leave_mining_but_not_a_replay(self):
        log = (line(0, "/a", client="person") + line(1, "/a", client="named", agent="ExampleBot/2") +
               line(2, "/a", client="polite") + line(3, "/robots.txt", client="polite", status=404))
        self.assertEqual(self.read(log=log)[1], ["person", "named", "polite"])
        self.assertEqual(self.read("--drop-crawlers", log=log)[1], ["person"])
        replay = self.table("cachereplay", "--drop-crawlers", "--policy", "lru", "--size", "1K", stdin=log)
        self.assertEqual(replay[0]["requests"], "3")


class Rules(ToolTest):
    def rules(self, log, *options):
        model = self.tool("ngram-mine", *options, stdin=log).stdout
        return {(tuple(row["context"].split(" -> ")), row["page"]): (int(row["count"]), float(row["confidence"]))
                for row in self.table("modeldump", "--section", "rules", stdin=model)}

    def test_confidence_counts_the_sessions_that_end(self):
        log = sessions_log([["/a", "/b", "/c"], ["/a", "/b", "/c"], ["/a", "/b"], ["/b", "/d"]])
        self.assertEqual(self.rules(log), {(("/a",), "/b"): (3, 1), (("/b",), "/c"): (2, 0.5),
                                           (("/a", "/b"), "/c"): (2, 0.666667)})

    def test_rules_are_those_that_counting_every_n_gram_gives(self):
        dice = random.Random(2)
        sessions = [[f"/{dice.randrange(6)}" for _ in range(dice.randint(1, 12))] for _ in range(300)]
        grams = Counter(tuple(s[i:j]) for s in sessions for i in range(len(s)) for j in range(i + 1, len(s) + 1))
        expected = {(gram[:-1], gram[-1]): count for gram, count in grams.items()
                    if 2 <= len(gram) <= 5 and count >= 3 and count / grams[gram[:-1]] >= 0.15}
        got = self.rules(sessions_log(sessions), "--order", 4, "--support", 3, "--confidence", 0.15)
        self.assertEqual({rule: count for rule, (count, _) in got.items()}, expected)
        for (context, _), (count, confidence) in got.items():
            self.assertAlmostEqual(confidence, count / grams[context], 5)

    def test_until_stops_before_the_time_of_the_first_remaining_request(self):
        log = "".join(line(second, f"/{i}") for i, second in enumerate([0, 5, 9, 9, 20, 30, 40]))
        model = self.tool("ngram-mine", "--until", "50%", stdin=log).stdout
        self.assertEqual([row["object"] for row in self.table("modeldump", "-s", "objects", stdin=model)], ["/0", "/1"])

    def test_the_second_half_of_a_log_changes_no_byte_of_a_model(self):
        lines = gzip.decompress(self.trace(EPA).read_bytes()).splitlines(keepends=True)
        late = [i for i, text in enumerate(lines) if re.search(rb"\[30:(1[5-9]|2\d):", text)]
        changed = list(lines)
        for i in late:
            changed[i] = lines[i].replace(b'"GET /', b'"GET /moved%d/' % i)
        for tool in ("ngram-mine", "plsa-train", "region-mine"):
            # Backwards too, so that the later URLs are the first to be read.
            for step in (1, -1):
                self.assertEqual(self.tool(tool, "--until", "50%", stdin=b"".join(lines[::step])).stdout,
                                 self.tool(tool, "--until", "50%", stdin=b"".join(changed[::step])).stdout)


class Advice(ToolTest):
    def test_a_log_with_nothing_to_mine_is_an_error(self):
        done = self.tool("ngram-mine", "-o", "m.bin", stdin=line(0, "/a", status=404), status=1)
        self.assertIn("nothing to mine", done.stderr)
        self.assertFalse((self.folder / "m.bin").exists())

    def test_a_log_with_no_sizes_can_be_mined_and_replayed_in_units(self):
        log = "".join(line(second, "/a", size="-") for second in range(4))
        self.tool("ngram-mine", "--until", "50%", stdin=log)
        self.assertIn("--unit-size", self.tool("cachereplay", stdin=log, status=1).stderr)
        row = self.table("cachereplay", "--unit-size", "--size", 1, "--policy", "lru", stdin=log)[0]
        self.assertEqual((row["requests"], row["hits"], row["bytes"]), ("4", "3", "4"))

    def test_the_option_that_a_warning_names_takes_the_requests_in(self):
        cases = [("--dynamic keep", dict(url="/a?b")), ("--statuses 200,206", dict(url="/a", status=206, size=7)),
                 ("--statuses 200,304", dict(url="/a", status=304, size=0))]
        for advice, request in cases:
            log = line(0, "/a") + "".join(line(second, **request) for second in range(1, 10))
            self.assertIn(advice, self.tool("cachereplay", stdin=log).stderr)
            row = self.table("cachereplay", *advice.split(), stdin=log)[0]
            self.assertEqual((row["requests"], row["bytes"]), ("10", "1000"))


if __name__ == "__main__":
    unittest.main()
