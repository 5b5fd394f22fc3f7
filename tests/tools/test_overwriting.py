"""No output destroys an input or a log."""

import bz2
import gzip
import io
import lzma
import subprocess
import tarfile
import unittest

from support import TOOLS, ToolTest, line

LOG = "".join(line(second, f"/{second % 7}.html?q={second % 3}" if second % 5 == 0 else f"/{second % 7}.html",
                   client=f"c{second % 6}") for second in range(300))
WRITERS = ["logparse", "logsession", "logembed", "logmatrix", "plsa-train", "ngram-mine", "region-mine",
           "cachereplay", "querycache", "logmine", "cachereport"]


class Overwriting(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("access.log", LOG)
        self.write("access.log.1", LOG.replace("Mar", "Feb"))

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def shell(self, script):
        return subprocess.run(["bash", "-c", f"ulimit -f 10000; PATH={TOOLS}:$PATH; {script}"], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)

    def refused(self, script, message=""):
        """Runs a command line that must be wrong usage, and leave every file as it was."""
        before = self.files()
        done = self.shell(script)
        self.assertEqual(done.returncode, 2, f"{script}: {done.stderr}")
        self.assertIn(message, done.stderr)
        self.assertEqual(self.files(), before, script)

    def test_a_glob_does_not_make_the_first_log_the_output(self):
        for name in WRITERS:
            self.refused(f"{name} -o access.log*", "access.log reads as a server's log")
        for option in ("logparse --rejects", "cachereplay --export", "plsa-train -o m --log-likelihood",
                       "plsa-train -o m --checkpoint", "logmine -o r --save-model", "logmatrix --row-labels"):
            self.refused(f"{option} access.log*", "--force")
        self.refused("loggen -o access.log", "server's log")

    def test_standard_input_and_output_count(self):
        self.refused("ngram-mine -o access.log < access.log", "same file")
        self.refused("cat access.log | ngram-mine -o access.log", "server's log")
        self.refused("logparse access.log >> access.log", "same file")
        self.refused("logparse --force access.log >> access.log", "same file")
        self.refused("logparse -o /dev/stdout - < access.log >> access.log", "same file")
        self.refused("cat access.log | logparse >> access.log", "same file")

    def test_no_pipe_feeds_a_tool_its_own_output(self):
        self.tool("logparse", "access.log", "-o", "all.tsv")
        for script in ("cat access.log | logparse - >> access.log", "tail -n +2 access.log | logparse >> access.log",
                       "cat access.log.1 access.log | logparse >> access.log", "cat all.tsv | logparse >> all.tsv",
                       "logparse <(cat access.log) >> access.log"):
            self.refused(script, "same file")
        self.refused("logparse access.log.1 1<> access.log", "over a log")

    def test_a_script_may_add_to_its_own_files(self):
        for script in ("(head -3 access.log; cat access.log | cachereplay) > out",
                       "for i in 1 2; do echo job; head -3 access.log; cat access.log | cachereplay; done >> job",
                       "for log in access.log*; do cat $log | logparse; done >> all.tsv",
                       "for i in 1 2; do loggen --requests 9 --seed $i >> made.log; done",
                       "cat access.log.1 | logparse --force >> access.log"):
            done = self.shell(f"set -e; {script}")
            self.assertEqual(done.returncode, 0, f"{script}: {done.stderr}")

    def test_a_log_with_no_request_is_kept(self):
        errors = "2024/03/01 10:00:00 [error] 7#7: *1 upstream timed out\n"
        for content in (errors, "[Fri Mar 01 10:00:00.5 2024] [core:notice] [pid 7] AH00094: started\n",
                        "#Software: Microsoft Internet Information Services 10.0\n#Fields: date time cs-uri-stem\n"):
            self.write("a-first.log", content)
            self.refused("logembed -o *.log", "a-first.log reads as a server's log")

    def test_a_log_is_known_in_any_form(self):
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:gz") as tar:
            for name, content in (("README", b"Logs of March.\n"), ("a.log", LOG.encode())):
                member = tarfile.TarInfo(name)
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
        packed = gzip.compress(LOG.encode())
        for content in (packed, packed[:len(packed) // 2], bz2.compress(LOG.encode()), lzma.compress(LOG.encode()),
                        archive.getvalue(), LOG.encode("utf-16"), "starting up\n" * 500 + LOG,
                        "date,ip,url,status,bytes\n03/04/2024 10:00:00,c,/a,200,5\n"):
            self.write("other", content)
            self.refused("logembed access.log -o other", "log")

    def test_a_log_that_needs_its_format_is_known_by_it(self):
        for name in ("own.1", "own.2"):
            self.write(name, "1710000000;c;/a;200;5\n")
        self.refused("logparse --log-format '$msec;$remote_addr;$uri;$status;$body_bytes_sent' -o own.*", "log")

    def test_an_empty_log_that_was_just_rotated_is_kept(self):
        self.write("access.log", "")
        self.refused("logembed -o access.log*", "rotated")
        self.write("out", "")
        self.tool("logembed", "-o", "out", "access.log.1")

    def test_streams_and_traces_are_kept_among_their_like(self):
        for day in (1, 2):
            self.tool("logparse", "access.log", "-o", f"day{day}.tsv")
            self.write(f"trace{day}.txt", "1 1 100\n2 1 100\n")
        self.refused("ngram-mine -o day*.tsv", "holds requests")
        self.refused("cat day1.tsv | ngram-mine -o day1.tsv", "holds requests")
        self.refused("cachereplay -o trace*.txt", "holds a trace")

    def test_no_output_is_a_file_that_an_option_or_a_label_names(self):
        self.tool("ngram-mine", "access.log", "-o", "m.bin")
        self.tool("logmatrix", "access.log", "-o", "views.mtx")
        self.refused("logsession access.log -o ./access.log", "same file")
        self.refused("cachereplay --model m.bin access.log -o m.bin", "same file")
        self.refused("logmine access.log --save-model ./out -o out", "same file")
        self.refused("plsa-train -k 2 views.mtx -o views.mtx.columns", "same file")
        self.refused("plsa-train -k 2 access.log --test access.log.1 -o access.log.1", "same file")

    def test_an_earlier_output_of_the_same_kind_is_replaced(self):
        commands = [[name] for name in WRITERS] + [["querycache", "--explain"], ["cachereplay", "--format", "json"],
                                                   ["cachereplay", "--export", "export"]]
        for number, command in enumerate(commands):
            self.tool(*command, "access.log", "-o", f"out{number}")
            self.tool(*command, "access.log", "-o", f"out{number}")
            self.tool(*command, "-o", f"out{number}", stdin=LOG)
        for seed in (1, 2):
            self.tool("loggen", "--requests", 100, "--seed", seed, "-o", "made.log")
        self.refused("logembed access.log -o made.log", "server's log")

    def test_rejects_that_are_lines_of_another_log_are_replaced(self):
        self.write("mixed.log", "1710000000;c;/a;200;5\n" + line(0, "/b"))
        for _ in range(2):
            self.tool("logparse", "--log-format", "$msec;$remote_addr;$uri;$status;$body_bytes_sent",
                      "--rejects", "rejects", "mixed.log")
        self.assertEqual((self.folder / "rejects").read_text(), line(0, "/b"))

    def test_force_overrides(self):
        expected = self.tool("logparse", "access.log").stdout
        for target in ("access.log.1", "access.log"):
            self.tool("logparse", "--force", "access.log", "-o", target)
            self.assertEqual((self.folder / target).read_bytes(), expected)


if __name__ == "__main__":
    unittest.main()
