"""plsa-train: topics, matrices, held-out views and checkpoints."""

import datetime
import math
import os
import pty
import resource
import subprocess
import time
import unittest

from support import EPA, NASA, SANITIZED, TOOLS, line, rows
from training import TrainingTest, matrix_text, random_matrix


class Topics(TrainingTest):
    def setUp(self):
        super().setUp()
        self.tool("loggen", "--requests", 20000, "--topics", 5, "--pages", 300, "-o", "a.log")

    def likelihoods(self, *arguments):
        self.train(*arguments, "--log-likelihood", "trace.tsv")
        found = {}
        for row in rows((self.folder / "trace.tsv").read_bytes()):
            found.setdefault(row["variant"], []).append(float(row["log_likelihood"]))
            self.assertEqual(int(row["iteration"]), len(found[row["variant"]]))
        return found

    def test_both_variants_recover_the_planted_topics(self):
        for seed in (1, 2, 3):
            self.train("a.log", "-k", 5, "--seed", seed)
            for section in ("topics", "similar_topics"):
                folders = [{page.split("/")[1] for page in list(topic)[:10]} - {""}
                           for topic in self.topics(section=section)]
                self.assertEqual([len(found) for found in folders], [1] * 5)
                self.assertEqual(len(set.union(*folders)), 5)

    def test_plain_em_never_lowers_the_likelihood_beyond_rounding(self):
        for start in ("spectral", "random"):
            trace = self.likelihoods("a.log", "--init", start, "--tolerance", 0, "--iterations", 150)["plain"]
            self.assertEqual(len(trace), 150)
            self.assertGreater(trace[-1], trace[0])
            self.assertGreater(min((after - before) / -before for before, after in zip(trace, trace[1:])), -1e-7)

    def test_training_stops_at_the_tolerance(self):
        trace = self.likelihoods("a.log", "--variant", "plain", "--tolerance", 1e-3)
        self.assertEqual(list(trace), ["plain"])
        small = [after - before <= -1e-3 * after for before, after in zip(trace["plain"], trace["plain"][1:])]
        self.assertEqual(small[-3:], [False, True, True])

    def test_no_smoothing_is_plain_plsa_and_more_smoothing_fits_less_closely(self):
        none, half, full = (self.likelihoods("a.log", "--smoothing", share) for share in (0, 0.5, 1))
        self.assertEqual(none["similar"], none["plain"])
        self.assertGreater(none["similar"][-1], half["similar"][-1])
        self.assertGreater(half["similar"][-1], full["similar"][-1])

    def test_restarts_keep_the_best_start(self):
        ends = [self.likelihoods("a.log", "--init", "random", "--restarts", count)["plain"][-1] for count in (1, 2, 6)]
        self.assertEqual(ends, sorted(ends))
        self.assertGreater(ends[-1], ends[0])

    def test_the_bytes_depend_on_the_seed_and_not_on_the_threads(self):
        self.write("a.mtx", random_matrix(4000, 1100, 20))
        first = self.train("a.mtx", "--iterations", 5, "--threads", 1)
        self.assertEqual(self.train("a.mtx", "--iterations", 5, "--threads", 3), first)
        self.assertNotEqual(self.train("a.mtx", "--iterations", 5, "--seed", 2), first)

    def test_nothing_after_the_cut_shows_in_the_model(self):
        def log(folder):
            return "".join(line(i, f"/{'a' if i < 100 else folder}/{i % 7}.html", client=f"c{i % 5}")
                           for i in range(200))
        self.assertEqual(self.train("--until", "50%", stdin=log("a")), self.train("--until", "50%", stdin=log("b")))

    def test_a_log_and_its_labelled_matrix_give_the_same_topics(self):
        for kind in ("users", "sessions"):
            self.tool("logmatrix", "a.log", "--rows", kind, "-o", "a.mtx")
            self.train("a.log", "--rows", kind)
            self.train("a.mtx", model="matrix.bin")
            self.assertEqual(self.topics(), self.topics("matrix.bin"))

    def test_held_out_perplexity_prefers_the_planted_number_of_topics(self):
        found = []
        for topics in (1, 5, 60):
            self.train("a.log", "-k", topics, "--holdout", "30%")
            found.append(float(self.facts()["perplexity"]))
        self.assertEqual(min(found), found[1])

    def test_auto_finds_the_planted_number_of_topics(self):
        for planted in (3, 8):
            self.tool("loggen", "--requests", 20000, "--topics", planted, "--pages", 300, "-o", "b.log")
            self.train("b.log", "-k", "auto")
            self.assertEqual([self.facts()[name] for name in ("topics", "similar_topics")], [str(planted)] * 2)
        self.train("b.log", "--update", "m.bin", "-k", "auto")
        self.assertEqual(self.facts()["topics"], "8")
        self.train("-k", "auto", stdin=line(0, "/"))
        self.assertIn("too few rows", self.said)

    def test_a_tolerance_or_a_limit_gives_plain_em_even_at_its_default(self):
        self.assertEqual(self.train("a.log", "--tolerance", 1e-5), self.train("a.log", "--iterations", 300))
        self.assertNotIn("held out", self.said)
        converged = int(self.facts()["iterations"])
        self.train("a.log")
        self.assertIn("best held out", self.said)
        self.assertLess(int(self.facts()["iterations"]), converged)

    def test_by_default_topics_predict_the_rest_of_real_logs(self):
        for trace, most in ((EPA, 640), (NASA, 126)):
            self.train("-k", 1, "--until", "50%", self.trace(trace))
            cut = int(datetime.datetime.fromisoformat(self.facts()["last_time"]).timestamp()) + 1
            self.tool("logparse", "--from", f"@{cut}", self.trace(trace), "-o", f"{most}.tsv")
            self.train("--until", "50%", "--test", f"{most}.tsv", self.trace(trace))
            self.assertLess(max(float(self.facts()[name]) for name in ("perplexity", "similar_perplexity")), most)

    def test_the_perplexity_of_equally_likely_pages_is_their_number(self):
        self.write("even.log", "".join(line(i, f"/{i % 8}.html", client=f"c{i // 8}") for i in range(80)))
        self.train("even.log", "-k", 1, "--test", "even.log")
        self.assertAlmostEqual(float(self.facts()["perplexity"]), 8, 2)
        self.train("a.log", "--test", "even.log")
        self.assertAlmostEqual(float(self.facts()["perplexity"]), 8 / 0.01, 2)

    def test_on_a_terminal_the_model_goes_to_a_new_m_bin(self):
        ours, theirs = pty.openpty()
        with open(ours), open(theirs) as terminal, open(self.folder / "a.log") as log:
            done = subprocess.run([TOOLS / "plsa-train"], stdin=log, stdout=terminal, stderr=subprocess.PIPE,
                                  cwd=self.folder, check=True)
        self.assertIn(b"m.bin", done.stderr)
        self.assertEqual(self.facts()["topics"], "20")

    def test_wrong_usage(self):
        for words in ("-k 0", "-k 1025", "-k some", "--smoothing 2", "--variant all", "--holdout 100%", "--holdout x",
                      "--half-life 1d",
                      "--holdout 5% --test a.log", "--labels a.log", "--log-likelihood refused.bin"):
            self.refused("a.log", *words.split(), status=2)


class Matrices(TrainingTest):
    BLOCKS = matrix_text(6, 5, {(0, 0): 3, (0, 1): 1, (1, 0): 6, (1, 1): 2, (3, 2): 1, (3, 3): 1, (4, 2): 2, (4, 3): 2})

    def test_separate_blocks_become_the_topics_despite_empty_rows_and_columns(self):
        self.write("names", "/a\n/b\n/c\n/d\n/e\n")
        for kernel in ("sparse", "dense"):
            self.train("-k", 2, "--labels", "names", "--kernel", kernel, stdin=self.BLOCKS)
            found = [{page: round(share, 3) for page, share in topic.items() if share > 1e-3}
                     for topic in self.topics()]
            self.assertCountEqual(found, [{"/a": 0.75, "/b": 0.25}, {"/c": 0.5, "/d": 0.5}])
            best = 9 * math.log(0.75) + 3 * math.log(0.25) + 6 * math.log(0.5)
            self.assertAlmostEqual(float(self.facts()["log_likelihood"]), best, 1)

    def test_the_density_chooses_the_kernel(self):
        for length, kernel in ((3, "sparse"), (60, "dense")):
            self.train("-k", 200, "--iterations", 2, stdin=random_matrix(50, 60, length))
            self.assertIn(f"{kernel} kernel", self.said)

    def test_extreme_shapes_and_counts_give_a_valid_model(self):
        for cells in ({(0, 0): 1}, {(0, 0): 1e15, (0, 1): 1e-14, (1, 2): 1e-14, (2, 1): 1e-30}, {(2, 2): 1e-14}):
            for words in ("-k 1", "-k 1024", "--kernel dense", "--init random"):
                self.train(*words.split(), "--tolerance", 0, "--iterations", 30, stdin=matrix_text(3, 3, cells))
                for topic in self.topics() + self.topics(section="similar_topics"):
                    self.assertLess(sum(topic.values()), 1.001)

    def test_a_matrix_of_zeros_has_nothing_to_mine(self):
        for size in (0, 2):
            self.assertIn("nothing to mine", self.refused(stdin=matrix_text(size, size, {})))

    def test_options_for_logs_are_refused(self):
        self.assertIn("--until", self.refused("--until", "50%", stdin=self.BLOCKS, status=2))

    @unittest.skipIf(SANITIZED, "a sanitizer needs unlimited address space")
    def test_a_memory_limit_does_not_hang_openblas(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
        dense = random_matrix(50, 60, 60)
        self.train("-k", 200, stdin=dense, preexec_fn=limit)
        self.assertIn("too little memory", self.said)
        self.assertIn("out of memory", self.refused("--kernel", "dense", stdin=dense, preexec_fn=limit))


class Checkpoints(TrainingTest):
    OPTIONS = ("a.mtx", "-k", 6, "--tolerance", 0)

    def setUp(self):
        super().setUp()
        self.write("a.mtx", random_matrix(2000, 200, 10))

    def test_a_killed_run_resumes_to_the_same_bytes(self):
        options = [*map(str, self.OPTIONS), "--iterations", "400", "--restarts", "2"]
        with subprocess.Popen([TOOLS / "plsa-train", *options, "-q", "--checkpoint", "state", "-o", "m.bin"],
                              cwd=self.folder) as process:
            while process.poll() is None and not (self.folder / "state").exists():
                time.sleep(0.002)
            process.kill()
        resumed = self.train(*options, "--checkpoint", "state")
        self.assertIn("resuming", self.said)
        self.assertEqual(resumed, self.train(*options))

    def test_a_run_that_held_out_rows_planned_resumes_too(self):
        first = self.train("a.mtx", "--checkpoint", "state")
        self.assertIn("at temper", self.said)
        self.assertEqual(self.train("a.mtx", "--checkpoint", "state"), first)
        self.assertIn("resuming", self.said)
        self.assertEqual(self.train("a.mtx"), first)

    def test_a_finished_run_can_be_given_more_iterations_and_starts(self):
        self.train(*self.OPTIONS, "--iterations", 5, "--checkpoint", "state")
        for more in (["--iterations", 9], ["--iterations", 9, "--restarts", 3], ["--iterations", 9, "--restarts", 4]):
            self.assertEqual(self.train(*self.OPTIONS, *more, "--checkpoint", "state"),
                             self.train(*self.OPTIONS, *more))
        self.assertIn("past the limits", self.refused(*self.OPTIONS, "--iterations", 3, "--checkpoint", "state"))

    def test_a_foreign_or_damaged_checkpoint_is_refused_and_left_alone(self):
        options = (*self.OPTIONS, "--iterations", 2, "--checkpoint", "state")
        self.train(*options)
        state = (self.folder / "state").read_bytes()
        self.assertIn("other options", self.refused(*options, "--seed", 2))
        flipped = [state[:place] + bytes([state[place] ^ 64]) + state[place + 1:] for place in (23, len(state) // 2)]
        for content in (b"", b"a file of something else", state[:-100], *flipped):
            self.write("state", content)
            self.assertRegex(self.refused(*options), "state: .*checkpoint")
            self.assertEqual((self.folder / "state").read_bytes(), content)
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.mtx", "m.bin", "state"])


if __name__ == "__main__":
    unittest.main()
