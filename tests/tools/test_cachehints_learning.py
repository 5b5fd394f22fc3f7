"""What hints learn from: first pages, URL groups and people; and whether they are advised."""

import json
import shutil
import subprocess
import unittest

from hints import HintsTest, browse
from reports import Page, visits
from support import TOOLS, line
from test_plsa_ranks import ENVIRONMENT, LAUNCHER


def shoppers(first, count, sheet="/site.css"):
    """Each lands on a product that nobody else sees, and goes on to three pages that load nothing."""
    return "".join(browse([(f"/product/{i}", [sheet])] + [(f"/product/{i}-{n}", []) for n in range(3)],
                          f"c{i}", 300 * i) for i in range(first, first + count))


class Learning(HintsTest):
    def entries(self, *arguments):
        return self.table("cachehints", "-m", "m.bin", *arguments)[-1]

    def test_a_file_that_only_first_pages_fetch_is_preloaded(self):
        self.mine(visits([("/a", ["/a.css"])] + [("/a", [])] * 4, 5))
        self.assertEqual(self.preloads(), ["/a.css"])

    def test_the_score_of_entries_is_worked_out(self):
        self.mine(shoppers(0, 10))
        later = (shoppers(10, 3) +
                 browse([("/product/new?utm_source=x", ["/site.css", "/b.js", "/c.png"])], "both", 9000) +
                 browse([("/product/odd", ["/other.css"])], "other", 9100) +
                 browse([("/product/warm", ["/c.png"]), ("/product/1", ["/site.css"])], "late", 9200))
        row = self.entries(self.write("later.log", later))
        self.assertEqual([row[name] for name in ("kind", "hints", "used", "needed", "covered", "wasted_bytes")],
                         ["preload-entry", "5", "4", "6", "4", "100"])

    def test_what_blocks_rendering_goes_before_a_likelier_image(self):
        self.mine(visits([("/", ["/a.png", "/a.woff2"])], 6) + visits([("/", ["/a.png"])], 4, 100))
        self.assertEqual(self.preloads("--max-hints", 1), ["/a.woff2"])

    def test_a_new_version_takes_over_what_was_learned_of_the_old(self):
        self.mine(shoppers(0, 30, "/site.css?v=1") + shoppers(30, 6, "/site.css?v=2"))
        self.assertEqual(set(self.preloads()), {"/site.css?v=2"})
        self.assertNotIn("/site.css?v=1", self.warms())

    def test_crawlers_teach_nothing(self):
        people = "".join(browse([("/", ["/a.png"]), ("/b.html", [])], f"c{i}", i) for i in range(5))
        crawl = [("/", ["/x.css"]), ("/x.html", [])]
        declared = "".join(browse(crawl, f"d{i}", i, agent="Googlebot/2.1") for i in range(30))
        masked = "".join(line(i, "/robots.txt", client=f"m{i}") + browse(crawl, f"m{i}", i + 1) for i in range(30))
        self.mine(people + declared + masked)
        self.assertEqual((self.preloads(), self.prefetches()), (["/a.png"], ["/b.html"]))

    def test_a_guess_that_is_less_sure_waits_for_the_pointer(self):
        self.mine(visits([("/", []), ("/sure", [])], 60) + visits([("/", []), ("/maybe", [])], 40, 100))
        rules = json.loads(self.hints("--page", "/?utm_source=x"))["prefetch"]
        self.assertEqual([(rule["eagerness"], rule["urls"]) for rule in rules],
                         [("immediate", ["/sure"]), ("moderate", ["/maybe"])])

    def test_next_pages_are_the_predictors(self):
        """Half of six visitors is a weak case, which the predictor weighs against the rest of the site."""
        log = visits([("/rare", []), ("/next", [])], 3) + visits([("/rare", [])], 3, 10)
        log += visits([("/next", [])], 5, 20)
        log += "".join(visits([(f"/{i}", []), (f"/{i}/{n}", [])], 1, 100 + 10 * i + n)
                       for i in range(50) for n in range(6))
        self.mine(log, "--no-predictor")
        self.assertEqual(self.prefetches("--page", "/rare", "--min-probability", 0.5), ["/next"])
        self.mine(log)
        self.assertEqual(self.prefetches("--page", "/rare", "--min-probability", 0.5), [])
        self.assertEqual(self.prefetches("--page", "/rare", "--min-probability", 0), ["/next"])

    def test_a_plain_share_must_be_higher_than_a_predictors_chance(self):
        self.mine(visits([("/", []), ("/next", [])], 50) + visits([("/", [])], 150, 100), "--no-predictor")
        self.assertEqual(self.prefetches("--page", "/"), [])
        self.assertEqual(self.prefetches("--page", "/", "--min-probability", 0.2), ["/next"])
        self.mine(visits([("/", []), ("/next", [])], 50) + visits([("/", [])], 150, 100))
        self.assertEqual(self.prefetches("--page", "/"), ["/next"])

    def test_updates_learn_what_one_training_does(self):
        days = [shoppers(2 * day, 2) for day in range(4)]
        self.tool("plsa-train", "-k", 2, "-o", "m.bin", stdin=days[0])
        self.assertEqual(self.preloads(), [])
        for day in days[1:]:
            self.tool("plsa-train", "--update", "m.bin", "-o", "m.bin", stdin=day)
        updated = self.hints()
        self.mine("".join(days))
        self.assertEqual(updated, self.hints())
        self.assertIn("</site.css>", updated)

    @unittest.skipUnless(shutil.which("mpirun") and (TOOLS / "mpi" / "mine-mpi.so").exists(), "built without MPI")
    def test_ranks_learn_what_one_process_does(self):
        log = shoppers(0, 12) + visits([("/", ["/a.css", "/gone.css"]), ("/b.html", [])], 9)
        self.write("a.log", log + line(9000, "/gone.css", client="stranger", status=404) + line(9001, "/"))
        subprocess.run([*LAUNCHER, "-n", "3", TOOLS / "plsa-train", "-k", "2", "a.log", "-o", "m.bin"],
                       cwd=self.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True, timeout=200,
                       check=True)
        together = self.hints()
        self.assertEqual((set(self.preloads()), self.prefetches()), ({"/site.css", "/a.css"}, ["/b.html"]))
        self.tool("plsa-train", "-k", 2, "a.log", "-o", "m.bin")
        self.assertEqual(together, self.hints())

    def test_a_stream_teaches_what_its_log_does(self):
        log = self.tool("loggen", "--requests", 5000).stdout
        self.mine(log)
        expected = [self.hints("-f", form) for form in ("nginx", "speculation-nginx")]
        self.mine(self.tool("logsession", stdin=log).stdout)
        self.assertEqual([self.hints("-f", form) for form in ("nginx", "speculation-nginx")], expected)

    def test_a_real_blog_gets_useful_preloads(self):
        blog = self.trace("blog-2016.tsv.xz")
        self.tool("ngram-mine", "--until", "50%", "-o", "m.bin", blog)
        row = self.entries(blog)
        self.assertGreaterEqual(float(row["precision"]), 0.70)
        self.assertGreaterEqual(float(row["recall"]), 0.28)


class Advice(HintsTest):
    def test_only_what_pays_is_advised(self):
        log = shoppers(0, 40)
        self.mine(log, "--until", "50%")
        self.write("a.log", log)
        for text in (self.said("a.log"), self.said() + self.said("-f", "speculation-nginx"),
                     Page(self.tool("logmine", "a.log").stdout).text,
                     Page(self.tool("cachereport", "m.bin").stdout).text):
            self.assertIn("reloading would pay", text)
            self.assertIn("refetching would not pay on this log, so deploy none", text)
            self.assertNotIn("--format speculation", text)
        self.assertRegex(self.hints("-f", "speculation-nginx"), "^# Warning: prefetching would not pay")

    def test_a_later_log_overrules_the_models_own_counts(self):
        log = shoppers(0, 20) + shoppers(20, 20, "/redesign.css")
        self.mine(log, "--until", "50%")
        self.assertIn("preloading would pay", self.said())
        self.assertIn("preloading would not pay", self.said("-f", "nginx", self.write("a.log", log)))
        self.assertIn("Preloading would not pay", Page(self.tool("logmine", "a.log").stdout).text)


if __name__ == "__main__":
    unittest.main()
