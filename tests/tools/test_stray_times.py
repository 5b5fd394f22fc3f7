"""A few wild dates move no span, warm-up or interval."""

import re
import struct
import unittest

from support import line
from training import TrainingTest

DAY = 86400
IN_2071, IN_1970 = 1500000000, -1709999000


def day_log(day, count=400):
    """A request a minute, in visits of four pages."""
    return "".join(line(day * DAY + 60 * i, f"/p{i % 4}.html", client=f"c{i // 4}") for i in range(count))


def with_strays(log, *seconds):
    """The strays start at line 6."""
    lines = log.splitlines(keepends=True)
    return "".join([*lines[:5], *(line(second, "/p0.html", client="wild") for second in seconds), *lines[5:]])


class StrayTimes(TrainingTest):
    def span(self):
        return self.facts()["first_time"], self.facts()["last_time"]

    def test_the_line_is_named_on_each_side(self):
        self.write("a.log", day_log(0))
        self.write("b.log", with_strays(day_log(0.5), IN_2071, IN_1970, IN_2071 + 5))
        self.train("a.log", "b.log")
        self.assertRegex(self.said, "b.log:7: the time 1970.* far before .* 1 such request is")
        self.assertRegex(self.said, "b.log:8: the time 2071.* far after .* 2 such requests are")

    def test_a_models_span_is_that_of_the_clean_log(self):
        for count, strays in ((400, [IN_2071]), (400, [IN_1970, 3 * DAY, IN_2071]), (5, [IN_2071]),
                              (4000, range(IN_2071, IN_2071 + 30))):
            self.train("-k", 1, stdin=day_log(0, count))
            clean = self.span()
            self.assertNotIn("far", self.said)
            self.train("-k", 1, stdin=with_strays(day_log(0, count), *strays))
            self.assertEqual(self.span(), clean)
            self.assertEqual(int(self.facts()["requests"]), count + len(strays))
            for trainer in ("ngram-mine", "region-mine"):
                self.tool(trainer, "-o", "m.bin", stdin=with_strays(day_log(0, count), *strays))
                self.assertEqual(self.span(), clean)

    def test_pauses_in_a_log_are_no_strays(self):
        for log in (day_log(0) + day_log(900), "".join(day_log(7 * week, 1) for week in range(6)),
                    day_log(0) + day_log(30) + day_log(32, 2)):
            self.train(stdin=log)
            self.assertNotIn("far", self.said)

    def test_an_update_fades_by_the_true_time(self):
        for first, second in ((day_log(0), with_strays(day_log(14), IN_2071)),
                              (with_strays(day_log(0), IN_2071), day_log(14))):
            self.train(stdin=first)
            self.train("--update", "m.bin", stdin=second)
            self.assertIn("old counts fade to 50%", self.said)

    def test_an_update_that_keeps_nothing_warns(self):
        self.train(stdin=day_log(0))
        self.train("--update", "m.bin", stdin=line(IN_2071, "/a.html"))
        self.assertIn("next to nothing of the model is kept", self.said)

    def test_the_warm_up_stays(self):
        self.write("a.log", with_strays(day_log(0), IN_2071))
        self.train("a.log")
        scored, = self.table("cachereplay", "-m", "m.bin", "-p", "lru", "-s", "1M", stdin=day_log(0) + day_log(1, 70))
        self.assertEqual((scored["requests"], scored["in_sample"]), ("70", "0"))

    def test_a_stray_alone_is_not_what_follows_a_model(self):
        self.write("a.log", with_strays(day_log(0), IN_2071))
        self.train("a.log")
        scored, = self.table("cachereplay", "-m", "m.bin", "-p", "lru", "-s", "1M", "a.log")
        self.assertEqual((scored["requests"], scored["in_sample"]), ("401", "1"))
        self.assertIn("may look better", self.tool("browsesim", "-m", "m.bin", "a.log").stderr)

    def test_strays_count_in_the_outer_intervals(self):
        clean, wild = ([(row["interval_start"], int(row["requests"]))
                        for row in self.table("cachereplay", "-p", "lru", "-s", "1M", "--interval", "1h", stdin=log)]
                       for log in (day_log(0), with_strays(day_log(0), IN_1970, IN_2071)))
        self.assertEqual(wild, [(start, requests + (i in (0, len(clean) - 1)))
                                for i, (start, requests) in enumerate(clean)])

    def test_plain_traces_name_the_line_or_record(self):
        times = [*range(50), 4000000000, *range(50, 200)]
        self.write("t.txt", "".join(f"{time} 1 10\n" for time in times))
        self.write("t.oracleGeneral", b"".join(struct.pack("<IQIq", time, 1, 10, -1) for time in times))
        for name in ("t.txt", "t.oracleGeneral"):
            done = self.tool("cachereplay", "-p", "lru", "-s", "1M", "--interval", "100s", name)
            self.assertIn(f"{name}:51: the time 2096", done.stderr)
            self.assertEqual(len(done.stdout.splitlines()), 3)

    def test_the_report_keeps_its_time_axis(self):
        def time_words(log):
            self.tool("logmine", "-o", "r.html", stdin=log)
            page = (self.folder / "r.html").read_text()
            self.assertNotRegex(page, "2071-|1970-")
            return re.findall(r"Each point covers \w+", page)
        clean = time_words(day_log(0, 2000))
        self.assertTrue(clean)
        self.assertEqual(time_words(with_strays(day_log(0, 2000), IN_1970, IN_2071)), clean)


if __name__ == "__main__":
    unittest.main()
