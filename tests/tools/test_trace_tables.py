"""Plain traces and streams as tables: other people's layouts, and what spreadsheets do to them."""

import csv
import io
import random
import struct
import unittest

from support import SOURCE, ToolTest, line

UNLIMITED = ("--policy", "lru", "--size", "unlimited")
REQUESTS = [(0, "7001", 1500), (1, "7002", 200), (2, "7001", 1500), (3, "7003", 30), (4, "7002", 200),
            (5, "7001", 1500)]
SCORE = ["6", "3", "4930", "3200"]


def table(header, layout, end="\n"):
    return header + "".join(layout.format(time=time, id=name, size=size) + end for time, name, size in REQUESTS)


class Traces(ToolTest):
    def score(self, *arguments, **options):
        (row,) = self.table("cachereplay", *UNLIMITED, *arguments, **options)
        return [row[name] for name in ("requests", "hits", "bytes", "hit_bytes")]

    def times(self, text, *options):
        exported = self.tool("cachereplay", "--export", "-", *options, stdin=text).stdout
        return [record[0] for record in struct.iter_unpack("<IQIq", exported)]

    def test_each_case_is_replayed_as_its_want_file_says(self):
        cases = [path for path in (SOURCE / "tests" / "cases" / "replays").iterdir() if path.suffix != ".want"]
        self.assertGreater(len(cases), 6)
        for path in cases:
            with self.subTest(path.name):
                self.assertEqual(self.score("--strict", path), path.with_suffix(".want").read_text().split())

    def test_layouts(self):
        for text in [
            table("time;id;size\n", "{time};{id};{size}"),
            table('"size","time","id"\r', '"{size:,}","{time}","{id}"', "\r"),
            table("\ufeffMy trace\n\nTime,Object ID,Size (bytes),Note\n,,,\n", '{time},{id},{size}.0,"a, b"'),
            table(",time,id,size\n", "9,{time}.0,{id},{size}"),
            table("\ttime\tid\tsize\n", "9\t{time}\t{id}\t{size}"),
            table("version,time,op,size,lbn\n", "1,{time},2a,{size},{id}"),
            table("time,client_id,obj_id,key_size,value_size\n", "{time},1,{id},0,{size}"),
            table("# a trace with time id and size\n# columns: size time id\n", "{size} {time} {id}"),
            table("# format: <timestamp> <size> <object id>\n", "{time} {size} {id}"),
            table("# time (s) size (bytes) id\n", "{time} {size} {id}"),
            table("% time size id\n", "{time} {size} {id}"),
            table("when,timestamp,key,bytes\n", "x,2026-03-12 08:15:0{time},{id},{size}"),
            table("", "{time},k{id},{size},GET"),
            table("", "{time}E+00;/{id};0;{size};3;get;0"),
            table("", "{time},{id},0,{size},3,get,0").replace("7003", "a,b"),
            table("time,id,size\n", "{time},{id},{size}").encode("utf-16"),
        ]:
            with self.subTest(text):
                self.assertEqual(self.score("--strict", stdin=text), SCORE)

    def test_any_table_that_a_csv_writer_makes_gives_the_same_requests(self):
        chance = random.Random(1)
        for _ in range(40):
            names = ["time", "id", "size", *chance.sample(["note", "op", "ttl"], chance.randint(0, 3))]
            chance.shuffle(names)
            text = io.StringIO()
            writer = csv.DictWriter(text, names, extrasaction="ignore", delimiter=chance.choice(",;\t|"),
                                    lineterminator=chance.choice(["\n", "\r\n", "\r"]),
                                    quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]))
            writer.writeheader()
            number = chance.choice([int, float])
            for time, name, size in REQUESTS:
                writer.writerow({"time": number(time), "id": name, "size": number(size), "note": 'a, "b"; c', "op": 1})
            self.assertEqual(self.score("--strict", stdin=text.getvalue()), SCORE, text.getvalue())

    def test_joined_files_may_each_have_their_own_header(self):
        text = "time,id,size\n1,a,10\nsize;id;time\n10;a;2\n"
        self.assertEqual(self.score("--strict", stdin=text), ["2", "1", "20", "10"])

    def test_units_of_time(self):
        self.assertEqual(self.times("1773303301999 a 1\n1773303302000 a 1\n"), [1773303301, 1773303302])
        self.assertEqual(self.times("1773303301000000 a 1\n"), [1773303301])
        self.assertEqual(self.times("20240312 a 1\n"), [20240312])
        self.assertEqual(self.times("time_ms,id,size\n2000,a,1\n"), [2])
        self.assertEqual(self.times("# timestamp (us), id, size\n2000000,a,1\n"), [2])
        self.assertEqual(self.times("2000 a 1\n", "--log-format", "time-ms=1"), [2])

    def test_a_list_of_ids(self):
        done = self.tool("cachereplay", *UNLIMITED, stdin=table("", "{id}"))
        self.assertIn("one byte", done.stderr)
        self.assertEqual(self.score(stdin=table("id\n", "{id}")), ["6", "3", "6", "3"])

    def test_an_ambiguous_table_is_refused_with_the_option_that_reads_it(self):
        for header, layout, option in [("", "{time},1,{id},{size}", "time=1,id=3,size=4"),
                                       ("", "{time} 1 {id} {size}", "time=1,id=3,size=4"),
                                       ("", "{time} {id} 1 {size}", "time=1,id=2,size=4"),
                                       ("", "{time},{size},k{id}", "time=1,id=3,size=2"),
                                       ("Zeit,Ding,Menge\n", "{time},{id},{size}", "time=1,id=2,size=3")]:
            text = table(header, layout)
            with self.subTest(text):
                self.assertIn(f"--log-format {option}", self.tool("cachereplay", stdin=text, status=1).stderr)
                self.assertEqual(self.score("--strict", "--log-format", option, stdin=text), SCORE)

    def test_columns_that_look_swapped_get_a_warning(self):
        text = "".join(f"{i} {4096 << i % 2} {9000 + i % 6}\n" for i in range(18))
        self.assertIn("id=3,size=2", self.tool("cachereplay", stdin=text).stderr)

    def test_ids_that_are_times_or_row_numbers_get_a_warning(self):
        for text, option in [(table("", "{id} 177330330{time} {size}"), "time=2,id=1,size=3"),
                             (table("id,timestamp,file,size\n", "1{time},{time},f{id},{size}"), "id=3")]:
            with self.subTest(text):
                self.assertRegex(self.tool("cachereplay", stdin=text).stderr, f"warning.*--log-format {option}")
                self.assertEqual(self.score("--strict", "--log-format", option, stdin=text), SCORE)

    def test_a_column_may_be_named_and_the_rest_detected(self):
        text = table("time,id,weight\n", "{time},{id},{size}")
        self.assertRegex(self.tool("cachereplay", stdin=text).stderr, "size=NAME.*weight")
        self.assertEqual(self.score("--log-format", "size=weight", stdin=text), SCORE)

    def test_rounded_ids_are_rejected(self):
        self.assertIn("rounded", self.tool("cachereplay", "--strict", stdin="1,1.7E+18,10\n", status=1).stderr)

    def test_a_logs_row_numbers_are_no_ids(self):
        text = "id,time,ip,Seite,bytes\n1,5,c,a,10\n2,6,c,a,10\n"
        self.assertIn("url=NAME", self.tool("cachereplay", stdin=text, status=1).stderr)


class Streams(ToolTest):
    def test_a_stream_that_a_data_frame_has_rewritten(self):
        log = line(0, "/a.html", agent='x \\"y\\"').replace("\n", " HIT 2.000\n") + line(1, "/b\\\\.gif", size=7)
        for tool in ("logparse", "logsession"):
            stream = self.tool(tool, stdin=log).stdout.decode()
            header, *body = [row.split("\t") for row in stream.splitlines()]

            def cell(text):
                return "" if text == "-" else '"' + text.replace('"', '""') + '"' if '"' in text else text

            for separator, index, ending in [("\t", [], ".0"), (",", [""], ""), (";", [], ",0")]:
                text = separator.join(index + header) + "\n" + "".join(
                    separator.join(["7"] * len(index)
                                   + [text + ending if text.isdigit() else cell(text) for text in row])
                    + "\n" for row in body)
                with self.subTest(text):
                    self.assertEqual(self.tool(tool, "--strict", stdin=text).stdout.decode(), stream)

    def test_a_title_may_stand_above_a_stream(self):
        stream = self.tool("logparse", stdin=line(0, "/")).stdout
        self.assertEqual(self.tool("logparse", "--strict", stdin=b"Requests\t\t\n" + stream).stdout, stream)

    def test_a_stream_of_the_first_release(self):
        stream = 'time\tclient\tmethod\turl\tstatus\tbytes\thost\treferrer\tagent\n1\tc\tGET\t/\t200\t5\t-\t-\t"a"\n'
        self.assertEqual(self.tool("logparse", "--strict", stdin=stream).stdout.splitlines()[1],
                         b'1\tc\tGET\t/\t200\t5\t-\t-\t%22a"\t-\t-')


if __name__ == "__main__":
    unittest.main()
