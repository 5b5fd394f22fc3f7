"""logparse: compression, encodings, and inputs that span many blocks."""

import bz2
import csv
import gzip
import io
import lzma
import random
import shutil
import subprocess
import tarfile
import unittest
import zipfile

from support import START, ToolTest, line

MIB = 1 << 20
URLS = [f"/{number}/é😀" for number in random.Random(1).sample(range(10**9), 4000)]
LOG = "".join(line(0, url) for url in URLS).encode()


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(*contents, mode="w:gz"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for number, content in enumerate(contents):
            entry = tarfile.TarInfo(f"logs/{number}.log")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def packings(log):
    packed = {"gzip": gzip.compress(log), "bzip2": bz2.compress(log), "xz": lzma.compress(log, preset=1),
              "zip": zipped(a=log), "tar": tarred(log), "bare tar": tarred(log, mode="w")}
    for program in ("zstd", "compress", "lz4", "lz4 -l"):
        if shutil.which(program.split()[0]):
            packed[program] = subprocess.run([*program.split(), "-cf"], input=log, capture_output=True).stdout
    return packed


class InputTest(ToolTest):
    def assert_urls(self, content, wanted, *options):
        found = [row["url"] for row in self.table("logparse", *options, stdin=content)]
        self.assertEqual(len(found), len(wanted))
        self.assertTrue(found == wanted)


class Compression(InputTest):
    PACKED = packings(LOG)

    def test_each_kind_is_recognised_in_a_pipe(self):
        for name, packed in self.PACKED.items():
            with self.subTest(name):
                self.assert_urls(packed, URLS, "--strict")

    def test_concatenated_files(self):
        short = packings("".join(line(0, url) for url in "abc").encode())
        for name, packed in self.PACKED.items():
            with self.subTest(name):
                self.assert_urls(packed + short[name] + packed, [*URLS, *"abc", *URLS], "--strict", "--keep-copies")

    def test_lzma_is_read_and_text_may_not_be_joined_to_it(self):
        packed = lzma.compress(LOG, format=lzma.FORMAT_ALONE)
        self.assert_urls(packed * 2, URLS * 2, "--strict")
        self.assertIn("other bytes follow", self.tool("logparse", stdin=packed + LOG, status=1).stderr)
        self.assertIn("compressed data follows", self.tool("logparse", stdin=LOG + packed, status=1).stderr)

    def test_padding_may_follow_and_another_compression_too(self):
        self.assert_urls(self.PACKED["bzip2"] + bytes(70000) + self.PACKED["xz"], URLS * 2, "--strict")
        self.assert_urls(self.PACKED["zip"] + bytes(100), URLS, "--strict")

    def test_many_small_gzip_members_with_names_and_padding(self):
        packed = io.BytesIO()
        for row in LOG.splitlines(keepends=True):
            with gzip.GzipFile("a-long-name-for-a-member.log", "w", fileobj=packed) as member:
                member.write(row)
        self.assert_urls(packed.getvalue() + gzip.compress(b"") + bytes(9000), URLS, "--strict")

    def test_a_cut_off_archive_is_an_error(self):
        for name in set(self.PACKED) - {"compress", "bare tar"}:
            packed = self.PACKED[name]
            for length in (6, 30, len(packed) // 2, len(packed) - 2):
                with self.subTest(name=name, length=length):
                    self.assertIn("cut off", self.tool("logparse", stdin=packed[:length], status=1).stderr)

    def test_a_damaged_archive_is_an_error(self):
        for name in set(self.PACKED) - {"compress", "lz4 -l", "bare tar"}:  # These have no checksum.
            packed = bytearray(self.PACKED[name])
            packed[len(packed) // 2] ^= 0x10
            with self.subTest(name):
                self.assertIn("damaged", self.tool("logparse", stdin=bytes(packed), status=1).stderr)

    def test_text_after_packed_data_is_an_error(self):
        for name, packed in self.PACKED.items():
            for text in (LOG, line(0, "/a").encode()):
                with self.subTest(name=name, length=len(text)):
                    self.assertRegex(self.tool("logparse", stdin=packed + text, status=1).stderr, "damaged")

    def test_packed_data_after_text_is_an_error(self):
        for name in set(self.PACKED) - {"bare tar"}:
            with self.subTest(name):
                done = self.tool("logparse", stdin=LOG + self.PACKED[name], status=1)
                self.assertIn(f"input:{len(URLS) + 1}: compressed data follows", done.stderr)

    def test_no_cut_and_no_damaged_header_loses_a_file_in_silence(self):
        first, second = line(0, "/a").encode(), line(0, "/b").encode()
        tar, zip_file = tarred(first, second, mode="w"), zipped(a=first, b=second)
        header = zip_file.index(b"PK\3\4", 1)
        broken = [tar[:length] for length in (512, 1024, 1100, 1536, 2048)]
        broken += [tar[:1024] + filler * 512 + tar[1536:] for filler in (b"\0", b"x")]
        broken += [tar[:1024] + bytes([byte]) + tar[1025:] for byte in (0, 1)]
        broken += [zip_file[:length] for length in range(4, len(zip_file), 7)] + [zip_file[:header]]
        broken += [zip_file[:header] + b"XX" + zip_file[header + 2:], zip_file[:header] + first + zip_file[header:]]
        for number, packed in enumerate(broken):
            with self.subTest(number):
                self.assertIn("damaged", self.tool("logparse", stdin=packed, status=1).stderr)

    @unittest.skipUnless(shutil.which("zstd"), "zstd is not installed")
    def test_a_long_zstd_window_is_refused_for_what_it_is(self):
        packed = subprocess.run(["zstd", "-c", "--long=31"], input=LOG, capture_output=True, check=True).stdout
        self.assertIn("zstd -dc --long=31", self.tool("logparse", stdin=packed, status=1).stderr)

    def test_each_file_of_a_zip_is_a_log_of_its_own(self):
        self.write("all.zip", zipped(a=line(0, "/a").rstrip(), b=gzip.compress(b"time,url\n1,/b\nbad\n"),
                                     c=line(0, "/c").encode("utf-16")))
        self.assert_urls(b"", ["/a", "/b", "/c"], "all.zip")
        self.assertIn("all.zip(b):3:", self.tool("logparse", "all.zip").stderr)

    def test_nesting_is_limited(self):
        packed = LOG[:1000]
        for _ in range(7):
            packed = gzip.compress(packed)
        self.assertIn("nested", self.tool("logparse", stdin=packed, status=1).stderr)


class Encodings(InputTest):
    def test_marks_and_utf16(self):
        for mark in ("", "\ufeff"):
            for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
                self.assert_urls((mark + LOG.decode().replace("\n", "\r\n")).encode(encoding), URLS, "--strict")

    def test_lone_carriage_returns_end_lines(self):
        self.assert_urls(LOG.replace(b"\n", b"\r"), URLS, "--strict")

    def test_holes_of_any_length_are_skipped(self):
        for size in (1, 300, 3 * MIB):
            hole = bytes(size)
            self.assert_urls(hole + line(0, "/a").encode() + hole + line(0, "/b").encode() + hole, ["/a", "/b"],
                             "--strict")

    def test_a_line_that_a_hole_cuts_short_is_rejected(self):
        log = line(0, "/a", size=1234).split("34 ")[0] + "\0" * 50 + line(0, "/b")
        self.assert_urls(log, ["/b"], "--rejects", "bad")
        self.assertTrue((self.folder / "bad").read_text().endswith("200 12\n"))


class LongInputs(InputTest):
    def test_the_line_limit_is_exact(self):
        url = "/" * (MIB - len(line(0, "")) + 1)
        self.assert_urls(line(0, url) + line(0, url + "x") + line(0, "/b"), [url, "/b"])

    def test_a_far_longer_line_is_one_reject_and_is_kept_whole(self):
        long = "x" * (5 * MIB) + "\n"
        done = self.tool("logparse", "--rejects", "bad",
                         stdin=line(0, "/a") + long + "bad\n" + line(0, "/b") + long[:-1])
        self.assertRegex(done.stderr, r"(?s)input:2: .*1M.*input:3: .*input:5: .*2 requests.* 3 rejected")
        self.assertTrue((self.folder / "bad").read_text() == long + "bad\n" + long)

    def test_changes_of_columns_hold_across_blocks_on_any_number_of_threads(self):
        chance = random.Random(2)
        lines, urls = [], []
        for _ in range(12):
            names = chance.sample(["time", "cs-uri", "c-ip", "x-note"], 4)
            lines.append("#Fields: " + " ".join(names))
            for _ in range(chance.choice([1, 50, 4000])):
                urls.append(f"/{len(urls)}")
                cells = {"time": str(START), "cs-uri": urls[-1], "c-ip": "c", "x-note": "n" * 100}
                lines.append(" ".join(cells[name] for name in names))
        log = "\n".join([*lines, "bad"])
        for threads in (1, 2, 7):
            self.assert_urls(log, urls, "--threads", threads)
        self.assertIn(f"input:{len(lines) + 1}:", self.tool("logparse", stdin=log).stderr)

    def test_quoted_line_ends_hold_across_blocks(self):
        text = io.StringIO()
        csv.writer(text).writerows([["time", "note", "url"], *([START, 'a "b",\n' * 30, url] for url in URLS)])
        self.assert_urls(text.getvalue(), URLS, "--strict")
        self.assertIn(f"{1 + 31 * len(URLS):,} lines", self.tool("logparse", stdin=text.getvalue()).stderr)


if __name__ == "__main__":
    unittest.main()
