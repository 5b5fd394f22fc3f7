"""What a replay says when its figures do not stand for the log."""

import unittest

from support import CALGARY, ToolTest, line


class Warnings(ToolTest):
    def says(self, log, *options, status=0):
        return self.tool("cachereplay", "--quiet", "-p", "lru", "-s", "1G", *options, stdin=log, status=status).stderr

    def test_the_classic_replay_gives_its_factor_when_that_is_over_1_1(self):
        def log(*sizes):
            return "".join(line(second, "/app.js", size) for second, size in enumerate(sizes))
        mixed = log(*[100_000] * 5, 400_000)  # Counted: 6 * 400,000. Logged: 900,000.
        self.assertIn("2.7 times the bytes", self.says(mixed))
        self.assertEqual(self.says(mixed, "--replay", "logged"), "")
        self.assertEqual(self.says(mixed, "--unit-size"), "")
        self.assertEqual(self.says(log(100, 82)), "")  # 200 / 182
        self.assertIn("1.1 times", self.says(log(100, 81)))

    def test_on_calgary_that_factor_is_2_5(self):
        self.assertIn("2.5 times", self.says("", self.trace(CALGARY)))

    def test_most_of_the_bytes_left_out_are_named_with_the_way_in(self):
        pages = "".join(line(second, "/", 100) for second in range(10))
        for request, advice in [(line(20, "/film.mp4", 999_000, status=206), "206 (partial)"),
                                (line(20, "/get?id=1", 999_000), "--dynamic keep"),
                                (line(20, "/export", 999_000, method="POST"), "--methods")]:
            self.assertIn("99.9% of the bytes", self.says(pages + request))
            self.assertIn(advice, self.says(pages + request))
        self.assertEqual(self.says(pages + line(20, "/film.mp4", 999_000, status=206), "--replay", "logged"), "")
        self.assertEqual(self.says(pages + line(20, "/film.mp4", 999, status=206)), "")

    def test_a_parameter_that_never_repeats_is_named(self):
        log = "".join(line(second, f"/page?lang=en&trace={second}") for second in range(20))
        self.assertIn("--strip-query trace ", self.says(log, status=1))
        self.assertIn("--strip-query trace ", self.says(log, "--dynamic", "keep"))
        self.assertEqual(self.says(log, "--dynamic", "keep", "--strip-query", "trace"), "")
        repeating = "".join(line(second, f"/page?id={second % 10}") for second in range(20))
        self.assertNotIn("--strip-query", self.says(repeating, status=1))


if __name__ == "__main__":
    unittest.main()
