"""logmine: the whole job in one command."""

import os
import pty
import subprocess
import unittest

from reports import Page, visits
from support import EPA, TOOLS, ToolTest, line


class Logmine(ToolTest):
    def generated(self):
        return self.write("access.log", self.tool("loggen", "-n", 4000, "--pages", 100).stdout)

    def test_its_figures_on_epa_are_those_of_libcachesim(self):
        done = self.tool("logmine", "-k", 2, "--replay", "classic", "-s", "0.25%,0.5%,1%,2%,5%,10%", self.trace(EPA))
        text = Page(done.stdout).text
        self.assertRegex(text, r"\nlru[^a-z]*55\.9%\n")
        self.assertRegex(text, r"\ngdsf[^a-z]*77\.6%\n")
        self.assertNotIn("in-sample", done.stderr)

    def test_it_learns_and_scores_as_the_separate_tools_do(self):
        log = self.generated()
        whole = self.tool("logmine", "-p", "lru,ipn-gram", "-s", "200K", "--replay", "classic", "--save-model",
                          "saved.bin", log)
        self.tool("plsa-train", "--until", "50%", "-o", "m.bin", log)
        self.assertEqual((self.folder / "saved.bin").read_bytes(), (self.folder / "m.bin").read_bytes())
        results = self.tool("cachereplay", "-m", "m.bin", "--warmup", "50%", "-p", "lru,ipn-gram", "-s", "200K", log)
        answer = self.tool("cachereport", stdin=results.stdout).stderr
        self.assertIn("Best for hits", answer)
        for sentence in answer.replace("cachereport:", "logmine:").splitlines():
            if "How much cache" not in sentence:  # The first screen answers that.
                self.assertIn(sentence, whole.stderr)

    def test_a_sample_is_declared_and_leaves_the_first_screen_as_it_is(self):
        log = self.write("access.log", self.tool("loggen", "-n", 30_000).stdout)
        exact, sampled = (self.tool("logmine", "-k", 2, *option, log) for option in (["--exact"], ["--sample", 0.1]))
        note = "Settings were searched on a sample of the objects, but these figures are from the whole log. "
        self.assertIn(note, sampled.stderr)
        self.assertEqual(*(done.stderr.replace(note, "").split("The policies compared")[0] for done in (exact,
                                                                                                        sampled)))
        self.assertNotIn("on a sample", Page(exact.stdout).text)
        for words in ("compared on a sample", "may be off by", "ngram-gdsf", "ipn-gram", "forecast:goal=bytes"):
            self.assertIn(words, Page(sampled.stdout).text)

    def test_a_long_log_without_repeats_is_compared_at_one_size(self):
        log = "".join(line(i // 100, f"/{i}.png") for i in range(200_000))
        text = Page(self.tool("logmine", stdin=log).stdout).text
        self.assertIn("Under 1% of those repeat", text)
        self.assertNotIn("the plots go from", text)

    def test_a_small_log_is_not_sampled_unless_asked(self):
        log = self.generated()
        self.assertEqual(self.tool("logmine", log).stdout, self.tool("logmine", "--exact", log).stdout)
        self.assertIn("either", self.tool("logmine", "--exact", "--sample", 0.1, log, status=2).stderr)

    def test_a_pipe_and_any_thread_count_give_the_same_page(self):
        log = self.generated()
        page = self.tool("logmine", "--threads", 1, log).stdout
        self.assertEqual(self.tool("logmine", "--threads", 3, stdin=log.read_bytes()).stdout, page)
        self.assertIn("synthetic", Page(page).text)
        self.assertLessEqual({"hit-ratio", "hit-ratio-over-time", "lru-sizing", "em-convergence"},
                             set(Page(page).figures))

    def test_too_little_to_mine_still_gives_a_report_that_says_why(self):
        logs = {"nothing to mine": line(0, "/a.html"),
                "too little to mine for rules": visits([("/a.html", [])], 40)}
        for reason, log in logs.items():
            done = self.tool("logmine", "--save-model", "m.bin", stdin=log)
            self.assertIn(reason, done.stderr)
            self.assertIn(reason, Page(done.stdout).text)
            self.assertIn("Best for hits", Page(done.stdout).text)
            self.assertIn("no hints", self.tool("cachehints", "m.bin").stderr)

    def test_learning_from_everything_is_marked_in_sample(self):
        self.assertIn("in-sample", Page(self.tool("logmine", "--until", "100%", self.generated()).stdout).text)

    def test_a_log_with_nothing_cacheable_is_an_error_and_writes_nothing(self):
        self.tool("logmine", "-o", "report.html", stdin=line(0, "/a", method="POST"), status=1)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_given_model_takes_the_place_of_learning(self):
        log = self.generated()
        self.tool("ngram-mine", "--until", "50%", "-o", "m.bin", log)
        text = Page(self.tool("logmine", "--model", "m.bin", log).stdout).text
        self.assertIn("ngram-gdsf", text)
        self.assertNotIn("ipn-gram", text)
        self.assertNotIn("same number of requests", text)

    def test_a_policy_that_the_log_is_too_short_for_is_blamed_on_the_log(self):
        self.assertIn("longer log", self.tool("logmine", "-p", "ipn-gram", stdin=line(0, "/a"), status=1).stderr)

    def test_a_plain_trace_is_sent_to_cachereplay(self):
        for name in ("logmine", "cachereport"):
            self.assertIn("cachereplay TRACE |", self.tool(name, stdin="1 a 10\n2 a 10\n", status=1).stderr)

    def test_wrong_options_are_refused_before_the_log_is_read(self):
        for option in (["--policy", "nonesuch"], ["--size", "big"]):
            self.tool("logmine", *option, "missing.log", status=2)

    def test_on_a_terminal_it_writes_a_new_file_and_says_which(self):
        log = self.write("access.log", line(0, "/a.html") + line(1, "/a.html"))
        old = self.write("report.html", "old")
        keyboard, screen = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, screen)
        done = subprocess.run([TOOLS / "logmine", log], stdout=screen, stderr=subprocess.PIPE,
                              cwd=self.folder, check=True, timeout=60)
        self.assertIn(b"wrote report-2.html", done.stderr)
        self.assertIn(b"<svg", (self.folder / "report-2.html").read_bytes())
        self.assertEqual(old.read_text(), "old")


if __name__ == "__main__":
    unittest.main()
