"""plsa-train under mpirun."""

import os
import shutil
import signal
import struct
import subprocess
import time
import unittest
from pathlib import Path

from support import TOOLS, line
from training import TrainingTest, random_matrix

LAUNCHER = ["mpirun", "--allow-run-as-root", "--oversubscribe"]
TOOL = TOOLS / "plsa-train"
# Open MPI does not free what it allocates.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}


@unittest.skipUnless(shutil.which("mpirun") and (TOOLS / "mpi" / "mine-mpi.so").exists(), "built without MPI")
class Ranks(TrainingTest):
    def setUp(self):
        super().setUp()
        self.tool("loggen", "--requests", 20000, "--pages", 300, "-o", "a.log")

    def launch(self, *arguments, status=0):
        done = subprocess.run([*LAUNCHER, *map(str, arguments)], cwd=self.folder, env=ENVIRONMENT,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=200)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def check_same_as_alone(self, ranks, *options):
        self.train(*options, model="alone.bin")
        said = self.launch("-n", ranks, TOOL, *options, "-o", "m.bin")
        for section in ["objects"] if "a.mtx" in options else ["objects", "rules", "embedded", "clients"]:
            self.assertEqual(self.dump(section), self.dump(section, "alone.bin"))
        together, alone = self.facts(), self.facts("alone.bin")
        self.assertEqual(together.keys(), alone.keys())
        for name in alone:
            if name.endswith(("log_likelihood", "perplexity")):
                self.assertAlmostEqual(float(together[name]) / float(alone[name]), 1, delta=1e-4)
            elif not name.endswith("iterations"):
                self.assertEqual(together[name], alone[name], name)
        return said

    def test_ranks_agree_with_one_process(self):
        for ranks in (1, 2, 4):
            self.check_same_as_alone(ranks, "a.log", "-k", 8, "--until", "50%", "--holdout", "20%")

    def test_ranks_learn_the_predictor_of_one_process(self):
        self.check_same_as_alone(3, "a.log", "-k", 1, "--until", "80%")
        sections = []
        for model in ("m.bin", "alone.bin"):
            rest = (self.folder / model).read_bytes().split(b"NEXT", 1)[1]
            sections.append(rest[8:8 + struct.unpack_from("<Q", rest)[0]])
        weights = struct.Struct("<88d")
        self.assertEqual(*(section[:-weights.size] for section in sections))
        for together, alone in zip(*(weights.unpack(section[-weights.size:]) for section in sections)):
            self.assertAlmostEqual(together, alone, delta=1e-3)

    def test_ranks_count_the_visits_of_each_topic_together(self):
        self.check_same_as_alone(2, "a.log", "-k", 1)
        self.assertIn("start", [row["kind"] for row in self.dump("audiences")])
        self.assertEqual(self.dump("audiences"), self.dump("audiences", "alone.bin"))

    def test_counts_are_merged_before_the_support_applies_and_a_rank_may_have_no_client(self):
        self.write("few.log", "".join(line(step, url, client=client) for client in "pqr"
                                      for step, url in enumerate(["/a", "/a.png", "/b"])))
        self.check_same_as_alone(4, "few.log", "-k", 1, "--support", 3, "--embed-support", 3)
        self.assertEqual([row["count"] for row in self.dump("rules") + self.dump("embedded")], ["3", "3"])

    def test_a_stray_time_is_named_and_moves_no_span_whichever_rank_has_it(self):
        log = (self.folder / "a.log").read_text()
        for client in "pq":
            self.write("wild.log", line(1500000000, "/", client=client) + log)
            self.assertRegex(self.check_same_as_alone(3, "wild.log", "-k", 1), "wild.log:1: the time 2071")
            self.assertRegex(self.facts()["last_time"], "^2024")

    def test_a_matrix_is_split_by_rows(self):
        self.write("a.mtx", random_matrix(300, 40, 6))
        self.check_same_as_alone(3, "a.mtx", "-k", 3, "--iterations", 20)

    def test_an_update_is_split_too(self):
        self.train("a.log", "-k", 8, model="old.bin")
        self.tool("loggen", "--requests", 5000, "--pages", 300, "--site-seed", 1, "--seed", 2, "--start", "2024-01-08",
                  "-o", "b.log")
        self.check_same_as_alone(2, "--update", "old.bin", "b.log", "--rows", "sessions", "--test", "a.log")

    def test_bad_input_on_one_rank_ends_the_job_and_leaves_no_model(self):
        self.write("short.log", line(0, "/"))
        for log, message in (("absent.log", "rank 1: .*absent.log"), ("short.log", "rank 1: short.log: .*differs")):
            said = self.launch("-n", 1, TOOL, "a.log", "-o", "m.bin", ":", "-n", 1, TOOL, log, "-o", "m.bin", status=1)
            self.assertRegex(said, message)
            self.assertEqual(sorted(os.listdir(self.folder)), ["a.log", "short.log"])

    def test_standard_input_is_refused(self):
        self.assertIn("name a file", self.launch("-n", 2, TOOL, "-o", "m.bin", status=2))

    def test_a_killed_rank_ends_the_job_which_resumes_to_the_same_bytes(self):
        command = ["-n", "2", TOOL, "a.log", "--variant", "similar", "--tolerance", "0"]
        with subprocess.Popen([*LAUNCHER, *command, "--iterations", "10000000", "--checkpoint", "state", "-o", "m.bin"],
                              cwd=self.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                              stderr=subprocess.PIPE) as job:
            while job.poll() is None and not (self.folder / "state").exists():
                time.sleep(0.01)
            ranks = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
            os.kill(int(ranks[-1]), signal.SIGKILL)
            self.assertTrue(job.communicate(timeout=100)[1])
        self.assertNotEqual(job.returncode, 0)
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.log", "state"])
        reached = int.from_bytes((self.folder / "state").read_bytes()[20:24], "little")
        command += ["--iterations", reached + 5]
        self.assertIn("resuming", self.launch(*command, "--checkpoint", "state", "-o", "m.bin"))
        self.launch(*command, "-o", "straight.bin")
        self.assertEqual((self.folder / "m.bin").read_bytes(), (self.folder / "straight.bin").read_bytes())


class WithoutMpi(TrainingTest):
    def test_an_ordinary_run_loads_no_mpi(self):
        self.train(stdin=line(0, "/"), env={**os.environ, "LD_DEBUG": "files"})
        self.assertIn("libc.so", self.said)
        self.assertNotIn("libmpi", self.said)

    def test_a_tool_that_lacks_the_module_says_so_under_a_launcher(self):
        alone = shutil.copy(TOOL, self.folder)
        done = subprocess.run([alone, "a.log"], env={**os.environ, "OMPI_COMM_WORLD_SIZE": "2"}, capture_output=True)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"built without MPI", done.stderr)


if __name__ == "__main__":
    unittest.main()
