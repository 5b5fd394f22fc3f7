"""region-mine: paths, terms, regions and the docroot."""

import math
import os
import sys
import unittest
from collections import defaultdict

from support import EPA, SOURCE, ToolTest, line


def walks(*walked, pause=20):
    """A log in which each string of URLs is walked by a client of its own."""
    return "".join(line(10000 * client + pause * step, url, client=f"c{client}")
                   for client, walk in enumerate(walked) for step, url in enumerate(walk.split()))


class RegionMineTest(ToolTest):
    def mine(self, log, *options):
        return self.tool("region-mine", "-o", "r.bin", *options, stdin=log)

    def dump(self, section):
        return self.table("modeldump", "--section", section, "r.bin")

    def paths(self, log, *options):
        self.mine(log, *options)
        return {row["path"].replace(" ->", ""): int(row["traversals"]) for row in self.dump("paths")}

    def terms(self):
        return {row["term"]: float(row["weight"]) for row in self.dump("regions")}


class Paths(RegionMineTest):
    def test_branches_from_one_entry_are_separate_paths_and_their_parts_are_not(self):
        log = walks(*["/a /b /e"] * 4, *["/a /d /g"] * 13, "/a /c")
        self.assertEqual(self.paths(log), {"/a /d /g": 13, "/a /b /e": 4, "/c": 1})

    def test_a_part_that_is_mostly_walked_alone_is_a_path_too(self):
        log = walks(*["/a /b /c"] * 3, *["/a /b"] * 5)
        self.assertEqual(self.paths(log), {"/a /b": 8, "/a /b /c": 3})

    def test_a_step_that_takes_too_long_is_no_traversal(self):
        log = walks(*["/a /b"] * 3, pause=121)
        self.assertEqual(self.paths(log), {"/a": 3, "/b": 3})
        self.assertEqual(self.paths(log, "--link-time", "121s"), {"/a /b": 3})

    def test_thresholds_keep_out_coincidences(self):
        log = walks(*["/a /b"] * 3, *["/a"] * 7, *["/b"] * 7)
        self.assertNotIn("/a /b", self.paths(log))
        self.assertIn("/a /b", self.paths(log, "--confidence", 0.3))
        self.assertNotIn("/a /b", self.paths(log, "--confidence", 0.3, "--support", 4))

    def test_no_path_holds_a_page_twice_or_exceeds_the_length(self):
        self.assertEqual(self.paths(walks(*["/a /a /a"] * 3)), {"/a": 9})
        self.assertEqual(self.paths(walks(*["/a /b /c"] * 3), "--path-length", 2),
                         {"/a /b": 3, "/b /c": 3})

    def test_what_follows_until_changes_no_byte(self):
        models = []
        for later in ("/x /y", "/a /q"):
            self.mine(walks(*["/a /b"] * 5, *[later] * 5), "--until", "50%")
            models.append((self.folder / "r.bin").read_bytes())
        self.assertEqual(*models)


class Regions(RegionMineTest):
    def regions(self):
        members = defaultdict(set)
        for row in self.dump("paths"):
            members[row["region"]].add(row["path"])
        return sorted(map(sorted, members.values()))

    def test_url_words_are_decoded_and_lose_case_digits_and_extension(self):
        self.mine(walks("/Caf%C3%A9/menu-2024_week%2Done.html"))
        self.assertCountEqual(self.terms(), ["café", "menu", "week", "one"])

    def test_urls_with_no_words_give_one_region_and_advice(self):
        self.assertIn("--cluster-by topics", self.mine(walks("/1", "/2/3")).stderr)
        self.assertEqual(self.regions(), [["/1", "/2/3"]])

    def test_paths_that_share_words_share_a_region(self):
        groups = [["/cats/food.html", "/cats/toys.html"], ["/ships/masts.html", "/ships/sails.html"]]
        self.mine(walks(*groups[0], *groups[1]), "-k", 2)
        self.assertEqual(self.regions(), groups)

    def test_topics_group_pages_by_their_readers_whatever_their_words(self):
        log = walks(*["/cats/a /ships/a"] * 6, *["/cats/b /ships/b"] * 6)
        self.mine(log, "-k", 2, "--cluster-by", "topics", "--path-length", 1)
        self.assertEqual(self.regions(), [["/cats/a", "/ships/a"], ["/cats/b", "/ships/b"]])

    def test_planted_paths_and_regions_are_recovered(self):
        sys.path.insert(0, str(SOURCE / "bench"))
        from claims_hypertext import planted_regions, scores
        for workload in "CD":
            log = self.tool("loggen", "--workload", workload, "-n", 50000, "--pages", 600,
                            "--site", "site.tsv").stdout
            self.mine(log)
            mined = {tuple(row["path"].split(" -> ")): row["region"] for row in self.dump("paths")}
            self.assertGreater(min(scores(planted_regions(self.folder / "site.tsv"), mined)), 0.9)

    def test_the_five_policies_run_on_what_is_mined_from_epa(self):
        self.tool("region-mine", "--until", "50%", "-o", "r.bin", self.trace(EPA))
        results = self.table("cachereplay", "--model", "r.bin", "--policy",
                             "lru-k,lru-k-s,lru-k-t,lru-k-p,lru-k-c", self.trace(EPA))
        self.assertEqual(len(results), 30)
        self.assertTrue(all(int(row["hits"]) > 0 and row["in_sample"] == "0" for row in results))


class Docroot(RegionMineTest):
    def test_the_vector_is_omega_times_the_title_plus_the_body(self):
        self.write("www/a/index.html", "<title>entry</title>unused <a href='../b.html#x'><b>kyoto</b></a>"
                                       "<a href=/c.html>elsewhere</a>")
        self.write("www/b.html", "<title>station</title><p>train train train train bus bus bus")
        self.mine(walks(*["/a/ /b.html"] * 3), "--docroot", "www", "--title-weight", 3)
        # One path, so every IDF is equal. The unit title is (1, 1) / sqrt 2, the body (4, 3) / 5.
        expected = {"kyoto": 3 / math.sqrt(2), "station": 3 / math.sqrt(2), "train": 0.8, "bus": 0.6}
        self.assert_terms({term: weight / math.sqrt(10) for term, weight in expected.items()})

    def test_a_term_of_every_path_weighs_less(self):
        self.write("www/a.html", "common alpha")
        self.write("www/b.html", "common beta")
        self.mine(walks("/a.html", "/b.html"), "--docroot", "www", "-k", 1)
        rare, common = math.log(3), 2 * math.log(3 / 2)
        length = math.hypot(rare, rare, common)
        self.assert_terms({"alpha": rare / length, "beta": rare / length, "common": common / length})

    def assert_terms(self, expected):
        terms = self.terms()
        self.assertCountEqual(terms, expected)
        for term, weight in expected.items():
            self.assertAlmostEqual(terms[term], weight, places=5)

    def test_only_what_a_reader_sees_is_text(self):
        self.write("www/my page.html", "<script>var hidden</script><style>p{color:red}</style>"
                   "<!-- remark --><p title=tip>Fish&amp;chips&nbsp;caf&eacute;<img alt=photo><td>open")
        self.mine(walks("/my%20page"), "--docroot", "www")
        self.assertCountEqual(self.terms(), ["fish", "chips", "café", "photo", "open"])

    def test_emphasis_does_not_end_a_word_but_other_elements_do(self):
        self.write("www/a.html", "<font>W</font>elcome <b>bold</b> <i>type</i><br>one<p>two</p>three")
        self.mine(walks("/a.html"), "--docroot", "www")
        self.assertCountEqual(self.terms(), ["welcome", "bold", "type", "one", "two", "three"])

    def test_a_page_that_is_not_utf8_is_latin1(self):
        self.write("www/a.html", "<title>señor</title>crème".encode("latin-1"))
        self.mine(walks("/a.html"), "--docroot", "www")
        self.assertCountEqual(self.terms(), ["señor", "crème"])

    def test_the_readers_time_range_applies(self):
        log = line(0, "/early.html") + line(86400, "/late.html")
        self.assertEqual(list(self.paths(log, "--from", "2024-03-10")), ["/late.html"])

    def test_nothing_outside_is_read(self):
        secret = self.write("www-private/index.html", "<title>classified</title>")
        self.write("www/inside.html", "welcome")
        self.write("www/code.php", "<?php $a->b; classified ?>")
        os.symlink(secret, self.folder / "www/file.html")
        os.symlink("../www-private", self.folder / "www/folder")
        os.symlink("code.php", self.folder / "www/code.html")
        os.symlink("inside.html", self.folder / "www/alias.html")
        os.symlink("loop.html", self.folder / "www/loop.html")
        os.mkfifo(self.folder / "www/pipe.html")
        os.symlink("www", self.folder / "current")
        outside = ["/../www-private/index.html", "/%2e%2e/www-private/", "/..%2Fwww-private/",
                   "/file.html", "/folder/", "/folder/index.html"]
        absent = ["/%252e%252e/www-private/", f"/{secret}", "/inside.html%00.html", "/pipe.html",
                  "/loop.html", "/code.php", "/code.html", "/" + "a" * 5000]
        done = self.mine(walks("/alias.html", *outside, *absent), "--docroot", "current/", "-k", 50)
        self.assertIn("welcome", self.terms())
        self.assertNotIn(b"classified", (self.folder / "r.bin").read_bytes())
        self.assertIn("read the HTML of 1 pages; 8 have no HTML file", done.stderr)
        self.assertIn("outside the docroot, and were not read: 6", done.stderr)

    def test_awkward_pages_are_survived(self):
        pages = {"deep": "first" + "<span>" * 200000, "empty": "", "binary": bytes(range(256)) * 9,
                 "reopened": "".join(f"<p><b id={i}>x" for i in range(3000))}
        for name, content in pages.items():
            self.write(f"www/{name}.html", content)
        done = self.mine(walks(*(f"/{name}.html" for name in pages)), "--docroot", "www")
        self.assertIn("too large to read whole: 2", done.stderr)
        self.assertLessEqual({"first", "empty"}, self.terms().keys())

    def test_a_wrong_docroot_is_reported(self):
        done = self.tool("region-mine", "--docroot", "gone", "-o", "r.bin", stdin=walks("/a"), status=1)
        self.assertIn("gone: cannot open the docroot", done.stderr)
        self.assertFalse((self.folder / "r.bin").exists())
        self.assertIn("holds none of the log's pages", self.mine(walks("/a"), "--docroot", ".").stderr)


if __name__ == "__main__":
    unittest.main()
