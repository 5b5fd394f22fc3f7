"""plsa-train --update."""

import datetime
import unittest

from support import NASA, SOURCE, line
from training import TrainingTest, random_matrix

DAY = 86400


def visits(day, *paths):
    """Each path of pages is one client's visit. The last request of a day is at the same hour."""
    return "".join(line(day * DAY - 100 * visit - len(path) + step, f"/{page}", client=f"c{visit}")
                   for visit, path in enumerate(paths) for step, page in enumerate(path))


class Updating(TrainingTest):
    def update(self, log, *options):
        self.train("--update", "m.bin", *options, stdin=log)

    def rules(self, model="m.bin"):
        return {(row["context"], row["page"]): (float(row["count"]), float(row["confidence"]))
                for row in self.dump("rules", model)}

    def test_old_counts_fade_by_the_half_life_and_new_pages_enter(self):
        self.train("-k", 1, stdin=visits(0, *[["a", "x.png", "b"]] * 8))
        self.update(visits(6, *[["a", "y.png", "c"]] * 6), "--half-life", "3d")
        self.assertEqual(self.rules(), {("/a", "/c"): (6, 0.75), ("/a", "/b"): (2, 0.25)})
        self.assertEqual([(row["object"], float(row["probability"])) for row in self.dump("embedded")],
                         [("/y.png", 0.75), ("/x.png", 0.25)])
        self.assertEqual(self.topics(), [{"/a": 0.5, "/c": 0.375, "/b": 0.125}])
        self.assertEqual(self.topics(section="similar_topics"), self.topics())

    def test_the_span_covers_both_logs(self):
        self.train(stdin=visits(0, "ab"))
        first = self.facts()["first_time"]
        self.train(stdin=visits(2, "ab"), model="later.bin")
        self.update(visits(2, "ab"))
        self.assertEqual((self.facts()["first_time"], self.facts()["last_time"], self.facts()["views"]),
                         (first, self.facts("later.bin")["last_time"], "4"))

    def test_a_rule_gathers_evidence_while_it_is_below_the_confidence(self):
        options = ("--confidence", 0.3)
        self.train(*options, stdin=visits(0, *["ab"] * 8, *["ac"] * 2))
        self.assertNotIn(("/a", "/c"), self.rules())
        self.update(visits(1, *["ac"] * 2), *options, "--half-life", "5000w")
        self.assertAlmostEqual(self.rules()["/a", "/c"][1], 4 / 12, 4)

    def test_one_click_a_day_becomes_a_rule_and_a_pair(self):
        self.train(stdin=visits(0, ["a.html", "x.png", "b.html"]))
        self.assertEqual(self.rules(), {})
        for day in range(1, 6):
            self.update(visits(day, ["a.html", "x.png", "b.html"]))
        faded = sum(0.5 ** (day / 14) for day in range(6))
        self.assertAlmostEqual(self.rules()["/a.html", "/b.html"][0], faded, 2)
        self.assertAlmostEqual(float(self.dump("embedded")[0]["count"]), faded, 2)

    def test_ten_pieces_of_a_real_log_give_nearly_the_rules_of_the_whole(self):
        header, *lines = self.tool("logparse", self.trace(NASA)).stdout.splitlines(keepends=True)
        self.train("-k", 1, stdin=header + b"".join(lines), model="whole.bin")
        size = len(lines) // 10 + 1
        self.train("-k", 1, stdin=header + b"".join(lines[:size]))
        for start in range(size, len(lines), size):
            self.update(header + b"".join(lines[start:start + size]), "--half-life", "1000w")
        for section, key in (("rules", "context"), ("embedded", "object")):
            pieces, whole = ({(row[key], row["page"]) for row in self.dump(section, model)}
                             for model in ("m.bin", "whole.bin"))
            self.assertGreater(len(pieces & whole), 0.9 * len(whole))

    def test_rare_counts_are_bounded_and_the_faintest_go_first(self):
        def once_each(day, pages):
            """One visit in which no two steps are alike: a rare count for each of 8 lengths at every step."""
            return "".join(line(day * DAY, f"/{day}-{page}") for page in range(pages))
        self.train("-k", 1, "--order", 8, stdin=once_each(0, 20000) + visits(0, "ab"))
        self.update(once_each(1, 20000) + visits(1, "cd"))
        self.update(visits(2, "ab", "cd"))
        self.assertEqual(self.rules().keys(), {("/c", "/d")})

    def test_without_fading_the_rules_are_those_of_both_logs_together(self):
        for name, start in (("a.log", "2024-01-01"), ("b.log", "2024-02-01")):
            self.tool("loggen", "--requests", 3000, "--site-seed", 1, "--seed", start[6], "--start", start, "-o", name)
        options = ("--support", 1, "--embed-support", 1, "--confidence", 0.0501, "--embed-probability", 0.1001)
        self.train("a.log", "b.log", *options, model="both.bin")
        self.train("a.log", *options)
        self.train("--update", "m.bin", "b.log", *options, "--half-life", "100000w")
        for section, key in (("rules", "context"), ("embedded", "object")):
            updated, together = ({(row[key], row["page"]): round(float(row["count"]))
                                  for row in self.dump(section, model)}
                                 for model in ("m.bin", "both.bin"))
            self.assertEqual(updated, together)

    def test_what_has_faded_away_is_forgotten_so_the_size_is_bounded(self):
        def day(number):
            return visits(number, *[[f"{number}-{page}", f"{number}-{page}.png", "home"] for page in range(20)] * 4)
        sizes = [len(self.train("-k", 3, stdin=day(10)))]
        for number in range(11, 26):
            sizes.append(len(self.train("--update", "m.bin", "--half-life", "1d", stdin=day(number))))
        self.assertLess(max(sizes[8:]), 1.02 * sizes[7])
        self.assertNotIn("/10-0", [row["object"] for row in self.dump("objects")])

    def test_weekly_updates_predict_a_drifting_site_as_well_as_retraining(self):
        for week in range(6):
            start = datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week)
            self.tool("loggen", "--requests", 20000, "--pages", 400, "--drift", "--site-seed", 1, "--seed", week,
                      "--start", start, "-o", f"{week}.log")
        self.train("0.log", "-k", 8)
        for week in range(1, 5):
            self.train("--update", "m.bin", f"{week}.log", "--test", "5.log")
        self.train(*(f"{week}.log" for week in range(5)), "-k", 8, "--test", "5.log", model="all.bin")
        for name in ("perplexity", "similar_perplexity"):
            self.assertLess(float(self.facts()[name]), 1.05 * float(self.facts("all.bin")[name]))

    def test_settings_that_are_not_typed_stay(self):
        self.train("-k", 3, "--variant", "similar", "--smoothing", 0.5, "--order", 2, "--gap", "5m",
                   stdin=visits(0, "ab"))
        self.update(visits(1, "ab"))
        facts = self.facts()
        self.assertEqual([facts.get(name)
                          for name in ("topics", "similar_topics", "smoothing", "rule_order", "session_gap")],
                         [None, "3", "0.500000", "2", "5m"])

    def test_a_log_that_overlaps_the_model_gets_a_warning(self):
        self.train(stdin=visits(0, "ab"))
        self.update(visits(0, "ab"))
        self.assertIn("counts twice", self.said)

    def test_a_model_without_the_counts_is_updated_from_its_rules(self):
        self.train("--update", SOURCE / "tests/model/fixtures/version1.bin", "--half-life", "100000w",
                   stdin=visits(9, "yz"))
        self.assertIn("lacks the counts", self.said)
        self.assertEqual(self.rules().keys(), self.rules(SOURCE / "tests/model/fixtures/version1.bin").keys())

    def test_a_model_that_cannot_be_updated_says_what_it_lacks(self):
        self.write("a.log", visits(0, "ab", "ab"))
        self.tool("ngram-mine", "a.log", "-o", "rules.bin")
        self.train(stdin=random_matrix(5, 5, 2), model="matrix.bin")
        self.train("a.log", "--variant", "plain")
        self.assertRegex(self.refused("--update", "rules.bin", "a.log"), "rules.bin: .*no topics")
        self.assertRegex(self.refused("--update", "matrix.bin", "a.log"), "matrix.bin: .*no time span")
        self.assertIn("no similar topics", self.refused("--update", "m.bin", "--variant", "both", "a.log"))
        self.assertIn("has 20 topics", self.refused("--update", "m.bin", "-k", 5, "a.log", status=2))
        self.assertIn("half-life", self.refused("--update", "m.bin", "--half-life", 0, "a.log", status=2))


if __name__ == "__main__":
    unittest.main()
