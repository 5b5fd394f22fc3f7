"""Results do not depend on the thread count. CI also runs this under ThreadSanitizer."""

import gzip
import unittest

from support import ToolTest


class Threads(ToolTest):
    def test_one_thread_and_three_give_the_same_bytes(self):
        log = self.tool("loggen", "--requests", 40000).stdout
        self.write("a.log", log)
        self.write("a.log.gz", gzip.compress(log, 1))
        self.tool("plsa-train", "-k", 4, "--iterations", 5, "--until", "50%", "a.log", "-o", "m.bin")
        for command in (["logparse", "a.log"], ["logparse", "a.log.gz"], ["logsession", "a.log.gz"],
                        ["plsa-train", "-k", 4, "--iterations", 5, "a.log"],
                        ["region-mine", "a.log"],
                        ["cachereplay", "--model", "m.bin", "--policy", "all", "--size", "1%,5%", "a.log"],
                        ["browsesim", "--model", "m.bin", "a.log"]):
            with self.subTest(command[0]):
                self.assertEqual(self.tool(*command, "--threads", 1).stdout, self.tool(*command, "--threads", 3).stdout)


if __name__ == "__main__":
    unittest.main()
