"""An input that repeats another, as a whole or in part."""

import gzip
import lzma
import os
import random
import shutil
import struct
import subprocess
import unittest

from support import TOOLS, ToolTest, line
from test_logparse_input import tarred, zipped


def visits(seed, count):
    chance = random.Random(seed)
    return [line(second, "/" + "x" * chance.randrange(40), chance.randrange(9999)) for second in range(count)]


LINES = visits(1, 3000)
LOG = "".join(LINES).encode()


class Copies(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("a.log", LOG)

    def read(self, *arguments, **options):
        """The number of requests, and the warnings."""
        done = self.tool("logparse", *arguments, **options)
        return done.stdout.count(b"\n") - 1, [text for text in done.stderr.splitlines() if "warning" in text]

    def test_a_copy_is_skipped_however_it_comes(self):
        self.write("b.xz", lzma.compress(LOG, preset=1))
        self.write("b.zip", zipped(inner=gzip.compress(LOG)))
        for inputs in (["a.log", "a.log"], ["a.log", "b.xz"], ["b.zip", "a.log"], ["a.log", "b.zip"], ["-", "a.log"],
                       ["a.log", "-"]):
            with self.subTest(inputs):
                count, (warning,) = self.read(*inputs, stdin=LOG)
                self.assertEqual(count, 3000)
                self.assertRegex(warning, "skipped, since it is a copy of .*--keep-copies")
                self.assertEqual(self.read("--keep-copies", *inputs, stdin=LOG), (6000, []))

    def test_a_copy_inside_one_archive(self):
        count, (warning,) = self.read(stdin=tarred(LOG, line(0, "/a").encode(), LOG, line(0, "/b").encode()))
        self.assertEqual(count, 3002)
        self.assertRegex(warning, r"2\.log\): skipped.*0\.log")

    def test_an_input_that_only_starts_alike_is_read_whole(self):
        for other in (LINES[:-1], LINES + LINES[:1], LINES[:-1] + LINES[:1], LINES + visits(2, 3000)):
            path = self.write("b.log", "".join(other))
            wanted = self.tool("logparse", "--keep-copies", "a.log", "b.log").stdout
            for name in ("b.log", "-"):
                done = self.tool("logparse", "a.log", name, stdin=path.read_bytes())
                self.assertTrue(done.stdout == wanted)
                self.assertIn("count twice", done.stderr)

    def test_a_pipe_that_cannot_be_kept_is_an_error(self):
        done = self.tool("logparse", "a.log", "-", stdin=LOG, status=1, env=os.environ | {"TMPDIR": "absent"})
        self.assertIn("set TMPDIR", done.stderr)

    def test_a_shared_run_is_named_by_its_lines(self):
        self.write("b.log", "".join(visits(2, 500) + LINES[1000:1060] + visits(3, 500)).replace("\n", "\r\n"))
        count, (warning,) = self.read("a.log", "b.log")
        self.assertEqual(count, 4060)
        self.assertIn("b.log: lines 501 to 560 repeat a.log from its line 1,001", warning)
        self.assertIn("a.log: lines 1,001 to 1,060 repeat b.log from its line 501", self.read("b.log", "a.log")[1][0])

    def test_two_servers_that_share_their_health_checks_are_no_copies(self):
        for seed in (2, 3):
            busy = [text + line(second, "/health") for second, text in enumerate(visits(seed, 1000))]
            self.write(f"{seed}.log", "".join([line(second - 300, "/health") for second in range(300)] + busy))
        self.assertEqual(self.read("2.log", "3.log"), (4600, []))

    def test_a_copy_inside_a_pipe_is_named(self):
        count, (warning,) = self.read(stdin="".join(visits(2, 100)).encode() + LOG + LOG)
        self.assertEqual(count, 6100)
        self.assertIn("input: lines 3,101 to 6,100 repeat standard input from its line 101", warning)

    def test_a_flood_and_a_loop_are_no_copies(self):
        self.assertEqual(self.read(stdin=line(0, "/a") * 2000 + (line(1, "/a") + line(1, "/b")) * 2000), (6000, []))
        done = self.tool("cachereplay", "-p", "lru", "-s", "unlimited",
                         stdin="".join(f"{n % 500}\n" for n in range(5000)))
        self.assertNotIn("count twice", done.stderr)

    def test_empty_inputs_are_no_copies(self):
        self.write("empty", "")
        self.assertNotIn("copy", self.tool("logparse", "empty", "a.log", "empty").stderr)

    def replay(self, *arguments):
        done = self.tool("cachereplay", "-p", "lru", "-s", "unlimited", *arguments)
        return int(done.stdout.splitlines()[1].split(b"\t")[2]), done.stderr

    def test_plain_traces(self):
        self.write("a.txt", "".join(f"{n} {n % 7} 100\n" for n in range(1000)))
        self.write("a.oracleGeneral", b"".join(struct.pack("<IQIq", n, n % 7, 100, -1) for n in range(1000)))
        for name in ("a.txt", "a.oracleGeneral"):
            self.write(name + ".gz", gzip.compress((self.folder / name).read_bytes()))
            self.assertEqual(self.replay(name, name + ".gz")[0], 1000)
            self.assertEqual(self.replay("--keep-copies", name, name + ".gz")[0], 2000)

    def test_a_run_is_found_among_more_lines_than_are_remembered(self):
        rows = [f"{n} {n % 1009} 100\n" for n in range(300000)]
        self.write("a.txt", "".join(rows))
        self.write("b.txt", "".join(rows[1000:1500]))
        self.assertRegex(self.replay("a.txt", "b.txt")[1], r"b.txt: at least lines \d+ to \d+ repeat a.txt")

    @unittest.skipUnless(shutil.which("mpirun") and (TOOLS / "mpi/mine-mpi.so").exists(), "built without MPI")
    def test_all_ranks_skip_the_copy(self):
        options = ["-p", "lru,fifo", "a.log"]
        done = subprocess.run(
            ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", TOOLS / "cachereplay", *options, "a.log"],
            cwd=self.folder, env=os.environ | {"OMPI_MCA_btl": "self,vader", "ASAN_OPTIONS": "detect_leaks=0"},
            stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        self.assertEqual(done.stdout, self.tool("cachereplay", *options).stdout)
        self.assertEqual(done.stderr.count(b"is a copy of"), 1)


if __name__ == "__main__":
    unittest.main()
