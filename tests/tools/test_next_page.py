"""The next-page predictor, through modeldump --predict."""

import itertools
import random
import re
import unittest
import xml.etree.ElementTree

from support import EPA, NASA, SOURCE, line, rows
from training import TrainingTest

DAY = 86400


def visits(day, *paths):
    """Each path is one client's visit. A step is a page, or a page and its referrer."""
    text = ""
    for visit, path in enumerate(paths):
        for place, step in enumerate(path):
            page, referrer = (step, None) if isinstance(step, str) else step
            text += line(day * DAY + 100 * visit + 10 * place, f"/{page}", client=f"c{day}-{visit}",
                         referrer=f"https://site.example/{referrer}" if referrer else "-")
    return text


def by_view(table):
    return [list(guesses) for _, guesses in itertools.groupby(table, key=lambda row: row["view"])]


def figures(summary, name):
    return [float(figure) for figure in re.search(name + r": top-1 (.*)%, top-5 (.*)%, .* (.*)%", summary).groups()]


class NextPage(TrainingTest):
    def mine(self, log, *options):
        self.tool("ngram-mine", *options, "-o", "m.bin", stdin=log)

    def predict(self, log, *options, model="m.bin"):
        """The rows of each view."""
        done = self.tool("modeldump", "--predict", "-", *options, model, stdin=log)
        self.said = done.stderr
        return by_view(rows(done.stdout))

    def after(self, path, **options):
        """The guesses after the last page of a visit, likeliest first."""
        return {row["next"]: float(row["probability"]) for row in self.predict(visits(9, path), **options)[-1]}

    def best(self, path, **options):
        return next(iter(self.after(path, **options)))

    def test_each_later_view_gets_ranked_rows(self):
        past = visits(0, *["ab"] * 30, *["ac"] * 10)
        self.mine(past)
        views = self.predict(past + visits(1, "aab", "c"))
        self.assertEqual(list(views[0][0]), "view session url next rank probability".split())
        self.assertEqual([(view[0]["view"], view[0]["session"], view[0]["url"]) for view in views],
                         [("1", "41", "/a"), ("2", "41", "/a"), ("3", "41", "/b"), ("4", "42", "/c")])
        self.assertEqual([(row["rank"], row["next"]) for row in views[0]], [("1", "/b"), ("2", "/c")])
        self.assertAlmostEqual(float(views[0][0]["probability"]), 0.75, delta=0.03)
        self.assertAlmostEqual(float(views[0][1]["probability"]), 0.25, delta=0.03)
        self.assertIn("4 page views after the model's span, 1 scored", self.said)

    def test_the_longer_context_decides_where_the_chain_cannot(self):
        self.mine(visits(0, *["ahx"] * 20, *["bhy"] * 30))
        self.predict(visits(1, "ahx", "bhy"))
        self.assertEqual(figures(self.said, "predictor"), [100, 100, 100])
        self.assertEqual(figures(self.said, "chain"), [75, 100, 87.5])

    def test_a_new_page_backs_off_to_its_folder(self):
        self.mine(visits(0, *([f"{folder}/{page}", f"{folder}/index"]
                              for folder in ("cats", "dogs") for page in range(20))))
        for folder in ("cats", "dogs"):
            self.assertEqual(self.best([f"{folder}/new"]), f"/{folder}/index")

    def test_topics_reach_pages_that_never_came_near_each_other(self):
        """Each client reads one page a day, so only the topics know what goes together."""
        groups = ("abc", "xyz")
        self.write("a.log", "".join(line(day * DAY + client, f"/{groups[client % 2][day]}", client=f"c{client}")
                                    for day in range(3) for client in range(40)))
        self.train("a.log", "-k", 2)
        self.assertEqual([set(list(self.after(page))[:2]) for page in "ax"], [{"/b", "/c"}, {"/y", "/z"}])

    def test_after_the_back_button_the_referrer_is_the_context(self):
        """Visitors open a hub, wander, and go back to it for the next of its links."""
        draw = random.Random(1)

        def path(hub):
            return [f"hub{hub}", *(f"w{draw.randrange(10 ** 6)}" for _ in range(5)),
                    *((f"{hub}-{link}", f"hub{hub}") for link in draw.sample(range(4), 2))]
        log = visits(0, *(path(visit % 3) for visit in range(150)))
        self.mine(log)
        for hub in range(3):
            guesses = self.after([f"hub{hub}", *"vwxyz", ("new", f"hub{hub}")])
            self.assertEqual(set(list(guesses)[:4]), {f"/{hub}-{link}" for link in range(4)})
        direct = (self.folder / "m.bin").read_bytes()
        self.mine(self.tool("logsession", stdin=log).stdout)
        self.assertEqual((self.folder / "m.bin").read_bytes(), direct)

    def test_nothing_later_shapes_a_views_rows(self):
        lines = self.tool("loggen", "--requests", 6000, "--pages", 300).stdout.splitlines(keepends=True)
        lines = self.tool("logsession", stdin=b"".join(lines)).stdout.splitlines(keepends=True)
        self.train("-k", 4, stdin=b"".join(lines[:3000]))
        for options in ([], ["--keep-counting"]):
            whole, cut = (self.predict(b"".join(lines[:end]), *options) for end in (6000, 4500))
            self.assertGreater(len(whole), len(cut))
            self.assertEqual(whole[:len(cut)], cut)

    def test_counting_on_learns_pages_that_the_model_lacks(self):
        self.mine(visits(0, *["ab"] * 20))
        later = visits(1, *["xy"] * 10)
        self.predict(later)
        self.assertEqual(figures(self.said, "predictor")[0], 0)
        self.predict(later, "--keep-counting")
        self.assertEqual(figures(self.said, "predictor")[0], 90)

    def test_an_update_keeps_the_old_counts_and_fades_them(self):
        self.train(stdin=visits(0, *["ab"] * 40, *["pq"] * 40))
        self.train("--update", "m.bin", "--half-life", "1d", stdin=visits(2, *["ac"] * 30, *["ab"] * 10, *["pq"] * 40))
        guesses = self.after("a")
        self.assertAlmostEqual(guesses["/c"] / guesses["/b"], 30 / (10 + 40 / 4), delta=0.3)

    def test_a_released_model_has_no_predictor_until_it_is_updated(self):
        released = SOURCE / "tests/model/fixtures/version1.bin"
        self.assertIn("no next-page predictor",
                      self.tool("modeldump", "--predict", "-", released, stdin=visits(1, "ab"), status=1).stderr)
        self.train("--update", released, "--half-life", "100000w", stdin=visits(1, *["xy"] * 5))
        self.assertEqual([self.best("a"), self.best("x")], ["/b", "/y"])

    def test_prefetching_goes_by_the_predictor_but_for_the_papers_policies(self):
        """No rule knows /cats/new, but every page of its folder led to the index."""
        past = visits(0, *([f"cats/{page}", "cats/index"] for page in range(40)))
        self.write("later.log", visits(1, ["cats/new", "cats/index"]))
        for options, hits in (([], [1, 1, 0]), (["--no-predictor"], [0, 0, 0])):
            self.mine(past, *options)
            table = self.table("cachereplay", "-m", "m.bin", "-s", "1M", "later.log", "-p",
                               "lru:prefetch=0.5,gdsf:prefetch=0.5,ngram-gdsf:prefetch=0.5")
            self.assertEqual([int(row["hits"]) for row in table], hits)
            demand, ahead = self.table("browsesim", "-m", "m.bin", "-f", "demand,incremental", "later.log")
            self.assertAlmostEqual(float(ahead["mean_wait_ms"]) / float(demand["mean_wait_ms"]),
                                   0.5 if hits[0] else 1, 3)

    def test_a_prefetch_must_be_worth_it_even_if_the_visit_may_end(self):
        self.mine(visits(0, *["ab"] * 30, *["a"] * 70))
        self.assertGreater(self.after("a")["/b"], 0.9)
        table = self.table("cachereplay", "-m", "m.bin", "-s", "1M", "-p", "lru:prefetch=0.25,lru:prefetch=0.35",
                           stdin=visits(1, "ab"))
        self.assertEqual([row["hits"] for row in table], ["1", "0"])

    def test_one_policys_prefetching_moves_no_others_figures(self):
        self.tool("loggen", "--requests", 8000, "-o", "a.log")
        others = "forecast,ngram-gdsf,pn-gram:prefetch=0.3"
        self.train("a.log", "--until", "50%")
        self.train("a.log", "--until", "50%", "--no-predictor", model="rules.bin")
        self.assertEqual(self.table("cachereplay", "-m", "m.bin", "-s", "2%", "-p", others + ",lru:prefetch=0.05",
                                    "a.log")[:3],
                         self.table("cachereplay", "-m", "rules.bin", "-s", "2%", "-p", others, "a.log"))

    def test_the_report_scores_the_predictor(self):
        self.tool("logmine", "-o", "r.html", stdin=visits(0, *["ahx", "bhy", "bhy"] * 40))
        page = (self.folder / "r.html").read_text()
        self.assertIn('id="next-page-calibration"', page)
        self.assertRegex(page, r"the predictor[^%]*100\.0%[^%]*100\.0%[^%]*a Markov chain[^%]*83\.3%")

    def test_wrong_use_is_explained(self):
        log = visits(0, "ab")
        self.mine(log)
        self.assertIn("--until 50%", self.tool("modeldump", "--predict", "-", "m.bin", stdin=log, status=1).stderr)
        self.tool("modeldump", "--keep-counting", "m.bin", status=2)
        self.tool("modeldump", "--predict", "-", "-s", "rules", "m.bin", status=2)
        self.mine(log, "--no-predictor")
        self.tool("modeldump", "--predict", "-", "m.bin", stdin=visits(1, "ab"), status=1)

    def test_real_logs_are_ranked_well_and_the_probabilities_hold(self):
        for trace, scored, least in ((EPA, 6193, 29.5), (NASA, 2991, 32)):
            self.train("-k", 20, "--until", "50%", self.trace(trace))
            done = self.tool("modeldump", "--predict", self.trace(trace), "--calibration", "c.svg", "m.bin")
            self.assertTrue(xml.etree.ElementTree.parse(self.folder / "c.svg").getroot().tag.endswith("svg"))
            last, outcomes = {}, []
            for view in by_view(rows(done.stdout)):
                before, page = last.get(view[0]["session"]), view[0]["url"]
                if before and before[0]["url"] != page:
                    outcomes.append([(float(row["probability"]), row["next"] == page) for row in before])
                last[view[0]["session"]] = view
            self.assertEqual(len(outcomes), scored)
            rank = 100 * sum(hit / (place + 1) for view in outcomes for place, (_, hit) in enumerate(view)) / scored
            self.assertGreaterEqual(rank, least)
            self.assertAlmostEqual(figures(done.stderr, "predictor")[2], rank, delta=0.051)
            for low, high in ((0, 0.05), (0.05, 0.15), (0.15, 0.3), (0.3, 1)):
                guesses = [guess for view in outcomes for guess in view if low <= guess[0] < high]
                self.assertAlmostEqual(sum(hit for _, hit in guesses) / sum(p for p, _ in guesses), 1, delta=0.2)


if __name__ == "__main__":
    unittest.main()
