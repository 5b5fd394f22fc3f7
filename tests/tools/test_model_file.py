"""The model file and modeldump, against files built here from mine-model(5)."""

import json
import struct
import unittest
import zlib

from support import SOURCE, ToolTest, rows

HEADER = b"\x89MINE\r\n\x1a" + struct.pack("<I", 1)


def section(tag, body=b""):
    return tag + struct.pack("<Q", len(body)) + body + struct.pack("<I", zlib.crc32(tag + body))


def names(*texts):
    return struct.pack("<I", len(texts)) + b"".join(struct.pack("<I", len(text)) + text for text in texts)


def facts(first, last):
    return section(b"FACT", struct.pack("<IqqQQQQqq", 1, first * 10**6, last * 10**6, 9, 2, 3, 6, 1800 * 10**6, 0))


def objects(*urls):
    return section(b"OBJS", names(*urls) + b"".join(struct.pack("<Qd", 100 + i, 3) for i in range(len(urls))))


def rule(context, page):
    return section(b"RULE", struct.pack("<II IIf IIf", 3, 1, 1, context, 4, 1, page, 3))


def model(*sections):
    return HEADER + b"".join(sections) + section(b"END ")


EMBEDDED = section(b"EMBD", struct.pack("<I fIIf fI fI", 3, 4, 1, 2, 1, 2, 0, 0, 0))
TOPICS = struct.pack("<Idd Idd dd I Iff Iff", 2, 0, 0, 2, -9.5, -8.25, 4, 2, 2, 0, 0.75, 0, 1, 0.25, 1)
REGIONS = section(b"REGN", names(b"news") + struct.pack("<I IIf I IfIII", 1, 1, 0, 0.5, 1, 0, 3, 2, 0, 1))
WHOLE = model(facts(0, 60), objects(b"/a", b"/b", b"site\t/c.png"), EMBEDDED, rule(0, 1),
              section(b"PLSA", TOPICS), section(b"SIMI", TOPICS), REGIONS)


class ModelFile(ToolTest):
    def dump(self, *arguments, **options):
        return json.loads(self.tool("modeldump", "--format", "json", *arguments, **options).stdout)

    def refused(self, content, cause):
        message = self.tool("modeldump", self.write("bad.bin", content), status=1).stderr
        self.assertRegex(message, f"bad.bin: .*({cause})")

    def test_the_version_1_fixture_opens_whole(self):
        fixture = SOURCE / "tests/model/fixtures/version1.bin"
        self.assertEqual(fixture.read_bytes(), WHOLE)
        got = self.dump("--section", "all", fixture)
        self.assertIn({"name": "last_time", "value": "1970-01-01T00:01:00Z"}, got["facts"])
        self.assertEqual(got["rules"], [{"context": "/a", "page": "/b", "count": 3, "confidence": 0.75}])
        self.assertEqual(got["embedded"], [{"page": "/a", "object": "site/c.png", "count": 1, "probability": 0.25}])
        for variant in ("topics", "similar_topics"):
            self.assertEqual([tuple(row.values()) for row in got[variant]],
                             [(1, "/a", 3, 0.75), (1, "/b", 1, 0.25), (2, "/b", 2, 1)])
        self.assertEqual(got["paths"], [{"region": 1, "path": "/a -> /b", "traversals": 3}])
        self.assertEqual(got["regions"], [{"region": 1, "term": "news", "weight": 0.5}])
        self.assertEqual(got["objects"][1], {"object": "/b", "requests": 3, "bytes": 101})
        self.assertEqual(got["convergence"][1], {"variant": "plain", "iteration": 2, "log_likelihood": -8.25})

    def test_several_sections_are_one_table_in_tsv_and_headed_in_text(self):
        table = rows(self.tool("modeldump", stdin=WHOLE).stdout)
        self.assertIn({"section": "rules", "key": "/a", "item": "/b", "count": "3", "value": "0.750000"}, table)
        self.assertIn(b"\n== rules ==\ncontext  page", self.tool("modeldump", "--format", "text", stdin=WHOLE).stdout)

    def test_a_later_model_replaces_sections_and_joins_objects_by_name(self):
        later = model(facts(100, 200), objects(b"/new", b"/a"), rule(1, 0))
        got = self.dump(self.write("1.bin", WHOLE), self.write("2.bin", later))
        self.assertEqual([(row["context"], row["page"]) for row in got["rules"]], [("/a", "/new")])
        self.assertEqual(got["embedded"][0]["object"], "site/c.png")
        self.assertEqual([row["value"] for row in got["facts"][:2]], ["1970-01-01T00:00:00Z", "1970-01-01T00:03:20Z"])

    def test_unknown_sections_are_skipped(self):
        got = self.dump(stdin=model(facts(0, 1), section(b"NEWS", b"later"), objects(b"/a", b"/b"), rule(0, 1)))
        self.assertEqual(len(got["rules"]), 1)

    def test_a_cut_off_file_is_refused_wherever_it_ends(self):
        for length in [*range(1, len(WHOLE), 7), len(WHOLE) - 16]:
            self.refused(WHOLE[:length], "truncated")

    def test_a_changed_bit_is_refused_wherever_it_is(self):
        for place in range(0, len(WHOLE), 5):
            self.refused(WHOLE[:place] + bytes([WHOLE[place] ^ 4]) + WHOLE[place + 1:], "damaged|truncated|not a")

    def test_other_faults_are_named(self):
        self.refused(b"", "empty")
        self.refused(b"<html>not a model at all</html>", "not a libmine model")
        self.refused(WHOLE[:8] + struct.pack("<I", 2) + WHOLE[12:], "newer")
        self.refused(WHOLE + b"x", "follows its end")
        self.refused(model(facts(0, 1), objects(b"/a"), rule(0, 1)), "out of range")
        self.refused(model(facts(0, 1), objects(b"/a\033[2J")), "control bytes")
        self.refused(model(facts(0, 1)), "missing")
        self.refused(model(*[section(b"NEWS")] * 300), "limit")

    def test_an_absent_section_names_the_tool_that_makes_it(self):
        bare = model(facts(0, 1), objects(b"/a"))
        self.assertIn("region-mine", self.tool("modeldump", "-s", "paths", stdin=bare, status=1).stderr)
        self.tool("modeldump", "-s", "nonsense", stdin=bare, status=2)


if __name__ == "__main__":
    unittest.main()
