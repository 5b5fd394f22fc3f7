"""What all tools do alike."""

import os
import pty
import re
import resource
import signal
import subprocess
import unittest

from support import SANITIZED, SOURCE, TOOLS, ToolTest, line, tool_names

LOG_READERS = ["logparse", "logsession", "logembed", "logmatrix", "plsa-train", "ngram-mine", "region-mine",
               "cachereplay", "cachetune", "querycache", "logmine"]
MODEL_WRITERS = ["plsa-train", "ngram-mine", "region-mine"]


def man_text(page):
    return (SOURCE / "man" / page).read_text().replace("\\-", "-")


class Conventions(ToolTest):
    def setUp(self):
        super().setUp()
        self.tool("loggen", "--requests", 3000, "-o", "a.log")
        with open(self.folder / "a.log", "a") as log:
            log.write((self.folder / "a.log").read_text().splitlines(True)[-1].replace('"GET /', '"GET /find?q='))

    def on_terminal(self, name, *arguments, stdin=None):
        """Runs a tool with a terminal for its output, and by default for its input."""
        ours, theirs = pty.openpty()
        process = subprocess.Popen([TOOLS / name, *arguments], cwd=self.folder, stdin=stdin or theirs,
                                   stdout=theirs, stderr=theirs)
        os.close(theirs)
        shown = b""
        with open(ours, "rb", buffering=0) as terminal:
            try:
                while chunk := terminal.read(65536):
                    shown += chunk
            except OSError:  # The other side has closed.
                pass
        return process.wait(), shown

    def test_help_fits_a_terminal_and_every_option_is_in_the_manual(self):
        shared = man_text("libmine.7") + man_text("mine-logs.5")
        for name in tool_names():
            done = self.tool(name, "--help")
            text = done.stdout.decode()
            self.assertTrue(text.startswith(f"Usage: {name} ") and not done.stderr, name)
            self.assertEqual([row for row in text.split("\nExample:")[0].splitlines() if len(row) > 80], [], name)
            found = re.findall(r"^  (?:(-.), |    )(--[\w-]+)", text, re.M)
            spellings = [spelling for option in found for spelling in option if spelling]
            self.assertEqual(len(spellings), len(set(spellings)), name)
            manual = shared + man_text(f"{name}.1")
            self.assertEqual([option for _, option in found if not re.search(option + r"(?![\w-])", manual)], [], name)

    def test_version_and_wrong_usage(self):
        for name in tool_names():
            self.assertRegex(self.tool(name, "--version").stdout.decode(), rf"^{name} \(libmine\) \d")
            self.assertIn("--nonsense", self.tool(name, "--nonsense", status=2).stderr)

    def test_a_missing_or_empty_log_is_named(self):
        self.write("empty.log", "")
        for name in LOG_READERS:
            for log in ("absent.log", "empty.log"):
                self.assertIn(log, self.tool(name, log, status=1).stderr, name)

    def test_quiet_prints_no_summary(self):
        for name in LOG_READERS:
            self.assertEqual(self.tool(name, "--quiet", "a.log", "-o", "out").stderr, "", name)

    def test_no_tool_waits_on_a_terminal(self):
        for name in [*LOG_READERS, "modeldump", "cachereport"]:
            status, shown = self.on_terminal(name)
            self.assertEqual(status, 2, name)
            self.assertIn(b"as in: ", shown)

    def test_no_model_is_written_to_a_terminal(self):
        for name in MODEL_WRITERS:
            self.write("m.bin", "kept")
            status, shown = self.on_terminal(name, "a.log")
            self.assertEqual(status, 2, name)
            self.assertIn(b"-o ", shown)
            self.assertEqual((self.folder / "m.bin").read_text(), "kept")

    def test_control_bytes_never_reach_a_terminal(self):
        self.write("odd.log", line(0, "/a\033[2J\u009b").encode() + b"\033]0;title\a\x9b\n")
        for name in ("logparse", "logsession"):
            status, shown = self.on_terminal(name, "odd.log")
            self.assertEqual(status, 0)
            self.assertIn(b"/a%1B[2J%C2%9B", shown)
            self.assertNotRegex(shown, b"[\033\a\x9b]")

    def test_a_failed_write_leaves_the_old_file_and_nothing_else(self):
        def limit(): return resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))
        self.write("out", "kept")
        for name in LOG_READERS:
            self.assertIn("cannot write", self.tool(name, "a.log", "-o", "out", status=1, preexec_fn=limit).stderr)
            self.assertEqual((self.folder / "out").read_text(), "kept")
            self.assertEqual(sorted(os.listdir(self.folder)), ["a.log", "out"])

    def test_a_full_device_is_an_error(self):
        for name in LOG_READERS:
            self.assertIn("No space", self.tool(name, "a.log", "-o", "/dev/full", status=1).stderr)

    def test_a_repeated_list_is_refused_and_a_probability_may_be_a_percentage(self):
        self.assertIn("lru,gdsf", self.tool("cachereplay", "-p", "lru", "-p", "gdsf", "a.log", status=2).stderr)
        self.assertEqual(self.table("logembed", "--embed-probability", "70%", "a.log"),
                         self.table("logembed", "--embed-probability", "0.7", "a.log"))

    def test_a_signal_leaves_no_file(self):
        for number in (signal.SIGINT, signal.SIGKILL):
            with subprocess.Popen([TOOLS / "logparse", "-o", "out"], cwd=self.folder, stdin=subprocess.PIPE,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                process.stdin.write((self.folder / "a.log").read_bytes() * 20)
                process.stdin.flush()
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
            self.assertEqual(os.listdir(self.folder), ["a.log"])

    def test_a_closed_pipe_ends_a_tool_quietly(self):
        for name in ("logparse", "logsession", "loggen"):
            for handling in ("", "trap '' PIPE;"):
                done = subprocess.run(["bash", "-c", f"{handling} {TOOLS / name} -q < a.log | head -n 1"],
                                      cwd=self.folder, capture_output=True)
                self.assertEqual((done.stdout.count(b"\n"), done.stderr), (1, b""))

    @unittest.skipIf(SANITIZED, "a sanitizer needs unlimited address space")
    def test_running_out_of_memory_is_reported_and_leaves_no_file(self):
        endless = "awk 'BEGIN { for (i = 0; ; i++) printf \"c [29:00:00:00] \\\"GET /%02000d\\\" 200 1\\n\", i }'"
        for name in ("logsession", "plsa-train", "cachereplay"):
            done = subprocess.run(["bash", "-c", f"ulimit -v 300000; {endless} | {TOOLS / name} --threads 2 -o out"],
                                  cwd=self.folder, capture_output=True, text=True, timeout=120)
            self.assertEqual(done.returncode, 1, done.stderr)
            self.assertIn("out of memory", done.stderr)
            self.assertEqual(os.listdir(self.folder), ["a.log"])


if __name__ == "__main__":
    unittest.main()
