"""Plain traces in and out of cachereplay."""

import gzip
import struct
import unittest

from support import CLOUDPHYSICS, START, ToolTest, line

RECORD = struct.Struct("<IQIq")
LRU = ("--policy", "lru", "--size", 100)


def records(*requests):
    return b"".join(RECORD.pack(*request, -1) for request in requests)


class PlainTraces(ToolTest):
    def score(self, *arguments, **options):
        (row,) = self.table("cachereplay", *LRU, *arguments, **options)
        return [int(row[name]) for name in ("requests", "hits", "bytes")]

    def test_oracle_general_is_known_by_name_or_by_option(self):
        trace = records((1, 2 ** 63, 10), (2, 0, 20), (3, 2 ** 63, 30))
        self.assertEqual(self.score(self.write("a.oracleGeneral", trace)), [3, 1, 80])
        self.assertEqual(self.score(self.write("a.oracleGeneral.bin.gz", gzip.compress(trace))), [3, 1, 80])
        self.assertEqual(self.score("--input-format", "oracleGeneral", stdin=trace), [3, 1, 80])

    def test_results_never_follow_an_export_on_standard_output(self):
        for options in ([], ["-o", "-"]):
            self.assertEqual(len(self.tool("cachereplay", "--export", "-", *options, stdin="1 a 10\n").stdout), 24)

    def test_an_export_under_another_name_is_told_which_option_reads_it(self):
        self.score("--export", "out.bin", stdin="1 a 10\n2 b 10\n3 a 10\n")
        self.assertIn("--input-format oracleGeneral", self.tool("cachereplay", "out.bin", status=1).stderr)

    def test_a_truncated_or_empty_trace_is_an_error(self):
        for content, message in ((records((1, 1, 1), (2, 2, 2))[:-1], "a.oracleGeneral: record 2"),
                                 (b"", "no requests")):
            self.assertIn(message, self.tool("cachereplay", self.write("a.oracleGeneral", content), status=1).stderr)

    def test_requests_of_no_bytes_are_left_out_and_counted(self):
        trace = self.write("a.oracleGeneral", records((1, 1, 0), (2, 1, 0), (3, 2, 7)))
        self.assertIn("2 by size", self.tool("cachereplay", trace).stderr)
        self.assertEqual(self.score(trace), [1, 0, 7])
        self.assertEqual(self.score(trace, "--unit-size"), [3, 1, 3])

    def test_text_takes_blanks_or_commas_a_header_and_any_id(self):
        for text in ("1 7 10\n2\t07\t10\n\n3.5  7 10\r\n", "# made by hand\ntime,id,size\n1,/a,10\n2,/b,10\n3,/a,10"):
            self.assertEqual(self.score(stdin=text), [3, 1, 30])

    def test_an_unreadable_line_is_reported_or_with_strict_is_fatal(self):
        trace = self.write("t.txt", "1 a 10\n2 a ten\n3 a 10\n")
        self.assertIn("t.txt:2: the size 'ten'", self.tool("cachereplay", "--rejects", "bad", trace).stderr)
        self.assertEqual((self.folder / "bad").read_text(), "2 a ten\n")
        self.assertIn("t.txt:2:", self.tool("cachereplay", "--strict", trace, status=1).stderr)

    def test_files_are_merged_by_time(self):
        files = (self.write("a.txt", "1 5 100\n3 6 100\n"),
                 self.write("b.oracleGeneral", records((2, 5, 100), (4, 6, 100))))
        self.assertEqual(self.score(*files), [4, 2, 400])
        self.assertEqual(self.score(*files, "--from", "@2", "--to", "@4"), [2, 0, 200])

    def test_a_log_cannot_join_a_plain_trace(self):
        done = self.tool("cachereplay", self.write("a.txt", "1 5 100\n"), self.write("b.log", line(0, "/")), status=1)
        self.assertIn("b.log: not a plain trace", done.stderr)

    def test_times_are_kept_whether_or_not_they_can_be_packed(self):
        dense = list(range(1000, 1200))
        for times in (dense, [*dense, 5000, 5001], [*dense, 1100]):
            done = self.tool("cachereplay", "--export", "-", stdin="".join(f"{time} a 1\n" for time in times))
            self.assertEqual([record[0] for record in RECORD.iter_unpack(done.stdout)], sorted(times))

    def test_an_export_holds_the_replayed_requests_with_their_next_ones(self):
        log = line(0, "/a", 10) + line(1, "/b", 20) + line(2, "/b", status=404) + line(3, "/a", 30)
        self.assertEqual(self.score("--export", "out.oracleGeneral", stdin=log), self.score("out.oracleGeneral"))
        self.assertEqual(list(RECORD.iter_unpack((self.folder / "out.oracleGeneral").read_bytes())),
                         [(START, 1, 30, 3), (START + 1, 2, 20, -1), (START + 3, 1, 30, -1)])

    def test_an_object_too_large_for_the_format_leaves_no_export(self):
        self.assertIn("4G", self.tool("cachereplay", "--export", "out", stdin=f"1 a {2 ** 32}\n", status=1).stderr)
        self.assertFalse((self.folder / "out").exists())

    def test_sizes_that_overflow_are_refused(self):
        for text in (f"1 a {2 ** 63}\n2 b {2 ** 63}\n", f"1 a {2 ** 63}\n2 a {2 ** 63}\n"):
            self.assertIn("64 bits", self.tool("cachereplay", stdin=text, status=1).stderr)

    def test_a_real_trace_of_libcachesim_keeps_its_next_requests(self):
        original = list(RECORD.iter_unpack(gzip.decompress(self.trace(CLOUDPHYSICS).read_bytes())))
        exported = RECORD.iter_unpack(self.tool("cachereplay", "--export", "-", self.trace(CLOUDPHYSICS)).stdout)
        self.assertTrue([record[::3] for record in exported] == [record[::3] for record in original])


if __name__ == "__main__":
    unittest.main()
