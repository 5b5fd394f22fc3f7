"""logparse: prefixes, envelopes and arrays around a log."""

import json
import random
import resource
import unittest

from support import SANITIZED, SOURCE, START, ToolTest, line
from wrappers import STAMP, WRAPPERS, cri, docker

MIB = 1 << 20
HIT = line(0, "/a", client="192.0.2.1").rstrip()
TAIL = HIT.split(" ", 1)[1]
RECORD = json.dumps({"ts": START, "ip": "192.0.2.1", "url": "/a", "status": 200, "size": 100})


def text_of(lines):
    return "".join(text + "\n" for text in lines)


class WrapperTest(ToolTest):
    def fields(self, log, *options, names=("client", "host", "url")):
        return [tuple(row[name] for name in names) for row in self.table("logparse", *options, stdin=log)]

    def urls(self, log, *options):
        return [url for (url,) in self.fields(log, *options, names=["url"])]

    def messages(self, log, *options, **more):
        return self.tool("logparse", *options, stdin=log, **more).stderr


class Stacks(WrapperTest):
    def bare_logs(self):
        """Each case that has a record on each line, and a layout of the user's own."""
        for path in sorted((SOURCE / "tests/cases").rglob("*.log")):
            text = path.read_bytes().decode("utf-8-sig", "replace").replace("\r\n", "\n")
            done = self.tool("logparse", stdin=text)
            has_long_rows = any(row.count('"') % 2 for row in text.split("\n")) and "(table" in done.stderr
            is_bare = "wrapped" not in done.stderr and " 0 rejected" in done.stderr
            if len(text) < 20000 and is_bare and not has_long_rows:
                yield path.stem, text, []
        layout = "$time_iso8601 $remote_addr $request_method $uri $status $bytes_sent"
        yield "own", f"{STAMP} 2001:db8::1 GET /a 200 5\n", ["--log-format", layout]
        yield "own keys", '{"at":1,"where":"/a","who":"c"}\n', ["--log-format", "time=at,url=where,client=who"]

    def test_any_stack_around_any_format_gives_the_same_requests(self):
        chance = random.Random(1)
        logs = list(self.bare_logs())
        self.assertGreater(len(logs), 35)
        for name, text, options in logs:
            if name == "csv_month_first":  # Only a bare table is searched for the order of its dates.
                options = ["--date-order", "mdy"]
            wanted = self.tool("logparse", *options, stdin=text).stdout
            for _ in range(6):
                stack = chance.choices(list(WRAPPERS), k=chance.randint(1, 4))
                lines = text.rstrip("\n").split("\n")
                for wrapper in stack:
                    lines = WRAPPERS[wrapper](lines, chance)
                with self.subTest(name, stack=stack, first=lines[0]):
                    self.assertEqual(self.tool("logparse", "--strict", *options, stdin=text_of(lines)).stdout, wanted)

    def test_the_summary_names_each_wrapper(self):
        for name, wrap in WRAPPERS.items():
            self.assertRegex(self.messages(text_of(wrap([HIT], random.Random(1)))), rf"Combined; wrapped in .*{name}")

    def test_a_damaged_line_is_named_by_its_first_line_in_the_file(self):
        for name, wrap in WRAPPERS.items():
            lines = wrap([HIT, HIT, "DAMAGED" + HIT.replace("200 100", "200 x"), HIT], random.Random(4))
            number = next(number for number, text in enumerate(lines, 1) if "DAMA" in text)
            number -= name == "indented JSON"  # Its brace is on the line above.
            with self.subTest(name):
                self.assertRegex(self.messages(text_of(lines)),
                                 rf"(?s)input:{number}: .*the size is not a number.* 3 requests")

    def test_nesting_is_limited(self):
        self.assertEqual(self.urls("a | " * 16 + HIT), ["/a"])
        self.assertIn("nested over 16 deep", self.messages("a | " * 17 + HIT, status=1))


class Prefixes(WrapperTest):
    def test_no_prefix_is_a_host_or_a_client(self):
        prefixes = [
            "2026-03-12T08:15:01 ", "2026-03-12 08:15:01,250 ", "2026-03-12 09:15:01 +0100 ", STAMP + "\t",
            STAMP + ": ",
            "Mar 12 09:15:01 ", "[web] ", "0|app  | ", "\r\x1b[2Kweb-1 | ", "x:", "log:7:", "17:", "./my logs/a.log:",
            "C:\\logs\\a.log:", "2026-03-12.log:", "all.tgz:a.log:", "83 <190>1 - web1 nginx - - - ", "<190>nginx: ",
            "1773303301.250114 web1 nginx[8]: ", "[  123.456789] web1 nginx[8]: ",
            "Mar 12 09:15:01 2001:db8::9 nginx: ",
            "Thu Mar 12 09:15:01 2026 daemon.info nginx: ", "Mar 12 09:15:01 web1 local7.info nginx: ",
            "Mar 12 09:15:02 relay in[1]: Mar 12 09:15:01 web1 nginx: ", STAMP + " web1 nginx: ",
            f"[{STAMP}] ", STAMP + " ecs/web/0a1b ", "mär 12 09:15:01 web1 nginx[8]: ", "old access.log:"]
        clients = ["192.0.2.1", "2001:db8::5:80", "::1", "2001:db8:7::", "fe80::1%eth1", "2600:1:2:3:4:5:6:7",
                   "pc.example.org"]
        for prefix in prefixes:
            for host in ("-", "www.example.org", "www.example.org:443"):
                front = prefix + ("" if host == "-" else host + " ")
                if prefix == "Mar 12 09:15:01 " and host != "-":
                    continue  # That is syslog's own host.
                with self.subTest(front):
                    log = text_of(f"{front}{client} {TAIL}" for client in clients)
                    self.assertEqual(self.fields(log, "--strict"), [(client, host, "/a") for client in clients])

    def test_the_lines_around_a_match_of_grep(self):
        for prefix in ["access.log-", "a.log.1-", "a.log-20260312.gz-", "/var/log/httpd/ssl_access_log-12-"]:
            log = text_of([prefix + HIT, f"{prefix}2001:db8::1 {TAIL}", f"{prefix}{STAMP} stdout F {HIT}"])
            with self.subTest(prefix):
                self.assertEqual(self.fields(log, "--strict", names=("client", "host")),
                                 [("192.0.2.1", "-"), ("2001:db8::1", "-"), ("192.0.2.1", "-")])
        for client in ["dialog-1.example.org", "a.log-in.example.org"]:
            self.assertEqual(self.fields(f"{client} {TAIL}\n"), [(client, "-", "/a")])

    def test_the_pod_and_container_that_stern_names(self):
        for prefix in ["web-7d9f-x2 nginx", "shop web-0 nginx", "\x1b[32mweb-0\x1b[0m \x1b[33mnginx\x1b[0m"]:
            log = text_of(f"{prefix} {text}" for text in [HIT, RECORD, f"{STAMP} {HIT}"])
            with self.subTest(prefix):
                self.assertEqual(self.fields(log, "--strict"), [("192.0.2.1", "-", "/a")] * 3)

    def test_prefixes_that_only_some_formats_can_follow(self):
        for prefix in ("1773303301 ", "1773303301250 ", "1773303301.250114 "):
            self.assertEqual(self.fields(text_of([prefix + HIT, prefix + RECORD]), "--strict"),
                             [("192.0.2.1", "-", "/a")] * 2)
        for prefix in (STAMP + "\tnginx.access\t", "Mar 12 09:15:01 web1 "):
            self.assertEqual(self.urls(prefix + RECORD, "--strict"), ["/a"])

    def test_what_only_looks_like_one_stays(self):
        fronts = {"2001:db8::21": ("2001:db8::21", "-"), "64:ff9b::192.0.2.1": ("64:ff9b::192.0.2.1", "-"),
                  "abcd:1::": ("abcd:1::", "-"), "192.0.2.1:40001": ("192.0.2.1", "-"), "[::1]:80": ("::1", "-"),
                  "unix:": ("unix:", "-"), "localhost:80 ::1": ("::1", "localhost:80"), "_:8080 ::1": ("::1", "_:8080"),
                  "192.0.2.9:443 192.0.2.1": ("192.0.2.1", "192.0.2.9:443"),
                  "192.0.2.1:80, 10.0.0.1": ("192.0.2.1", "-")}
        for front, wanted in fronts.items():
            with self.subTest(front):
                self.assertNotIn("wrapped", self.messages(f"{front} {TAIL}"))
                for prefix in ("", STAMP + " ", "a.log:"):
                    self.assertEqual(self.fields(f"{prefix}{front} {TAIL}"), [(*wanted, "/a")])

    def test_a_line_number_is_told_from_an_address_by_the_lines_before(self):
        log = f"a.log:2000:{HIT}\na.log:2001:2001:db8::1 {TAIL}\nb.log:{HIT}\nb.log:2001:db8::1 {TAIL}\n"
        self.assertEqual([client for client, _, _ in self.fields(log)], ["192.0.2.1", "2001:db8::1"] * 2)

    def test_a_table_keeps_its_first_column(self):
        for log in (f"client | time | url\nc | {START} | /a\n", f"#Fields: time c-ip cs-uri\n{STAMP} c /a\n",
                    f"client,time,url\nc,{STAMP},/a\n"):
            self.assertEqual(self.fields(log, "--strict"), [("c", "-", "/a")])

    def test_a_layout_may_describe_the_prefix(self):
        self.assertEqual(self.fields(f"site | c {START} /a", "--log-format", "$host | $remote_addr $msec $uri"),
                         [("c", "site", "/a")])

    def test_a_damaged_line_does_not_borrow_its_client_from_the_prefix(self):
        self.assertEqual(self.urls(f"{STAMP} {HIT}\n{STAMP} [{HIT.split('[')[1]}\n"), ["/a"])

    def test_a_code_that_a_client_sent_stays(self):
        self.assertEqual(self.urls(line(0, "/\x1b[31mx")), ["/%1B[31mx"])

    def test_dividers_and_other_output_are_no_rejects(self):
        log = text_of(["==> a.log <==", "--", "-- Boot 0f3c --", f"{STAMP} stderr F ready", f"{STAMP} stdout F",
                       "web-1  |",
                       json.dumps({"log": "ready\n", "stream": "stdout"}), HIT])
        self.assertIn("1 request, 2 non-requests, 0 rejected, 5 blank", self.messages(log))

    def test_an_application_does_not_repeat_its_router(self):
        routed = 'at=info method=GET path="/a" host=h fwd="192.0.2.1" dyno=web.1 service=1ms status=200 bytes=5'
        for app, router in (("T app[web.1]: ", "T heroku[router]: "),
                            ("99 <190>1 T host app web.1 - ", "99 <158>1 T host heroku router - ")):
            app, router = (text.replace("T", "2026-03-12T08:15:01+00:00") for text in (app, router))
            log = text_of([app + HIT, app + "Listening", router + routed])
            self.assertEqual(self.fields(log, "--strict", names=["time", "bytes"]), [("1773303301", "5")])
            self.assertEqual(self.urls(app + HIT), ["/a"])


class Envelopes(WrapperTest):
    def test_parts_are_joined_for_each_stream_and_source(self):
        other = HIT.replace("/a", "/b")
        for one, two in ((f"{STAMP} stdout", f"{STAMP} stderr"), (f"a.log:{STAMP} stdout", f"b.log:{STAMP} stdout")):
            log = text_of([f"{one} P {HIT[:55]}", f"{two} P {other[:9]}", f"{two} F {other[9:]}",
                           f"{one} F {HIT[55:]}"])
            self.assertEqual(self.urls(log, "--strict"), ["/b", "/a"])
            self.assertIn("read 4 lines", self.messages(log))

    def test_parts_are_joined_across_blocks_on_any_number_of_threads(self):
        chance = random.Random(2)
        urls = [f"/{number}" + "x" * (700000 if number == 5000 else 0) for number in range(12000)]
        bare = [line(0, url).rstrip() for url in urls]
        small = [f"{STAMP} stdout P {bare[5000][start:start + 16384]}" for start in range(0, len(bare[5000]), 16384)]
        lines = [*cri(bare[:5000], chance), *small, f"{STAMP} stdout F ", *cri(bare[5001:], chance),
                 f"{STAMP} stdout F bad"]
        for wrapped in (lines, docker(lines[:-1], chance) + lines[-1:]):
            for threads in (1, 2, 7):
                done = self.tool("logparse", "--threads", threads, stdin=text_of(wrapped))
                self.assertTrue([row.split(b"\t")[3].decode() for row in done.stdout.splitlines()[1:]] == urls)
                self.assertRegex(done.stderr, rf"(?s)input:{len(wrapped)}: .*read {len(wrapped):,} lines.* 1 rejected")

    def test_a_line_without_its_last_part_is_rejected(self):
        log = text_of([f"{STAMP} stdout P {HIT.split('00 ')[0]}", *[f"{STAMP} stderr F {HIT}"] * 5000])
        self.assertRegex(self.messages(log, "--rejects", "bad"),
                         r"(?s)input:1: the line's last part is missing.*5,001 lines")
        self.assertEqual((self.folder / "bad").read_text(), HIT.split("00 ")[0] + "\n")

    def test_joining_is_limited(self):
        log = text_of([HIT, *[f"{STAMP} stdout P " + "x" * 16384] * 200, f"{STAMP} stdout F x",
                       f"{STAMP} stdout F {HIT}"])
        self.assertRegex(self.messages(log),
                         r"(?s)input:2: the line is longer than 1M.*203 lines.*2 requests.* 1 rejected")
        crowd = text_of(f"{number}.log:{STAMP} stdout P x" for number in range(33))
        self.assertIn("input:33: over 32 split lines", self.messages(crowd + HIT))

    def test_a_shipper_that_drops_line_ends_makes_no_parts(self):
        log = text_of([json.dumps({"log": HIT, "stream": "stdout", "time": STAMP})] * 2)
        self.assertEqual(self.urls(log, "--strict"), ["/a", "/a"])

    def test_parts_that_shippers_mark(self):
        for key, mark, more, last in (("log", "logtag", "P", "F"),
                                      ("MESSAGE", "CONTAINER_PARTIAL_MESSAGE", "true", None)):
            log = text_of(json.dumps({key: text, mark: value}) for text, value in ((HIT[:60], more), (HIT[60:], last)))
            self.assertEqual(self.fields(log, "--strict", names=["bytes"]), [("100",)])

    def test_a_request_with_a_message_is_no_envelope(self):
        for key in ("message", "@message", "log", "jsonPayload"):
            own = {"timestamp": START, "httpRequest": {"requestUrl": "/own", "status": 200}, key: HIT}
            log = text_of([json.dumps({key: HIT}), json.dumps(own)] * 2)
            self.assertEqual(self.urls(log, "--strict"), ["/a", "/own"] * 2)
        idle, busy = (json.dumps({"ts": START, "request": text, "status": 200, "msg": "done"})
                      for text in ("", "GET /own HTTP/1.1"))
        self.assertEqual(self.urls(text_of([idle, busy] * 2), "--strict"), ["/own"] * 2)
        layout = '{"at":"$msec","message":"$request"}'
        self.assertEqual(self.urls('{"at":"1.000","message":"GET /own HTTP/1.1"}', "--log-format", layout), ["/own"])

    def test_a_payload_without_a_time_takes_its_envelope_s(self):
        log = json.dumps({"jsonPayload": {"url": "/a", "status": 200}, "timestamp": "2026-03-12T08:15:01Z"})
        self.assertEqual(self.fields(log, names=["time"]), [("1773303301",)])

    def test_escapes_at_every_place_in_a_line(self):
        chance = random.Random(3)
        agents = ["a" + "".join(chance.choices('"\\ab/é', k=chance.randrange(70))) for _ in range(3000)]
        lines = [json.dumps({"ts": START, "url": "/a", "ua": agent}) for agent in agents]
        for name in ("Docker json-file", "CSV message column", "JSON array"):
            log = text_of(WRAPPERS[name](lines, chance))
            self.assertTrue(self.fields(log, "--strict", names=["agent"]) == [(agent,) for agent in agents], name)

    def test_a_payload_keeps_its_own_time(self):
        for key in ("jsonPayload", "@message"):
            log = json.dumps({"@timestamp": STAMP, key: json.loads(RECORD)})
            self.assertEqual(self.fields(log, names=["time"]), [(str(START),)])

    def test_the_results_of_a_cloudwatch_query(self):
        row = [{"field": "@timestamp", "value": STAMP}, {"field": "@message", "value": HIT},
               {"field": "@ptr", "value": "x"}]
        log = json.dumps({"queryLanguage": "CWLI", "results": [row, row], "status": "Complete"}, indent=4)
        self.assertEqual(self.urls(log, "--strict"), ["/a", "/a"])

    def test_a_message_may_hold_line_ends(self):
        cell = HIT.replace('"', '""')
        self.assertEqual(len(self.urls("@timestamp,@message\n" + f'1,"{cell}\n"\n' * 9000, "--strict")), 9000)
        self.assertEqual(self.urls(json.dumps({"textPayload": f"{HIT}\r\n{HIT}\n"}), "--strict"), ["/a", "/a"])


class Arrays(WrapperTest):
    def test_every_shape_holds_across_blocks(self):
        records = [json.loads(RECORD) | {"url": f'/{number}]}},{{"', "tags": [{"a": []}]} for number in range(6000)]
        urls = [record["url"] for record in records]
        for whole in (records, {"records": records}, {"page": {"of": [1]}, "Records": records, "more": "x" * 300000},
                      {"events": records}, [records[:10], [], records[10:20], *records[20:]]):
            for indent in (None, 0, 2, "\t"):
                log = json.dumps(whole, indent=indent).replace("\n", "\r\n")
                self.assertTrue(self.urls(log + log, "--strict", "--threads", 3) == urls * 2)

    def test_a_reject_is_named_by_its_line_and_its_record(self):
        records = [json.loads(RECORD)] * 9000 + [{"ts": "soon", "url": "/a"}]
        self.assertIn("input:1: record 9,001: ", self.messages(json.dumps(records)))
        self.assertIn(f"input:{2 + 7 * 9000}: record 9,001: ", self.messages(json.dumps(records, indent=1)))

    def test_an_indented_array_may_be_inside_prefixes(self):
        lines = json.dumps([{"textPayload": HIT}] * 2, indent=2).split("\n")
        log = text_of(f"{STAMP} a.log:{text}" for text in lines)
        for options in ([], ["--log-format", '%h %l %u %t "%r" %s %b "%{Referer}i" "%{User-Agent}i"']):
            self.assertEqual(self.urls(log, "--strict", *options), ["/a", "/a"])

    def test_a_broken_record_costs_only_itself(self):
        for length in range(1, len(RECORD)):
            if not RECORD[:length].rstrip().endswith(":"):
                log = f"[\n{RECORD},\n{RECORD[:length]}\n{RECORD},\nnull,\n{RECORD}\n]"
                self.assertRegex(self.messages(log), r"(?s)input:3: .*3 requests.* 2 rejected")

    def test_an_array_that_is_cut_off_says_so(self):
        for log in (f"[{RECORD}", f"[{RECORD},", f"[{RECORD},{RECORD[:12]}", f'{{"records":[{RECORD}]',
                    f"web | [{RECORD}"):
            self.assertRegex(self.messages(log), r"(?s)cut off.*1 request.* 1 rejected")

    def test_size_and_nesting_are_limited(self):
        self.assertIn("input:2: a JSON record is longer than 1M",
                      self.messages(f'[{RECORD},\n{{"a":"' + "x" * 3 * MIB, status=1))
        self.assertIn("longer than 1M", self.messages("[" * 3 * MIB, status=1))
        self.assertIn("nested over 16 deep", self.messages("[" * 100 + RECORD + "]" * 100, status=1))
        self.assertIn("nested over 64 deep", self.messages("[" + '{"a":' * 100 + "1" + "}" * 100 + "]", status=1))

    @unittest.skipIf(SANITIZED, "a sanitizer needs more address space")
    def test_an_array_larger_than_memory(self):
        record = json.dumps(json.loads(RECORD) | {"note": "x" * 5000}).encode()
        log = b"[" + b",".join([record] * 20000) + b"]"
        done = self.tool("logparse", "--threads", 1, stdin=log,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (40 * MIB, 40 * MIB)))
        self.assertIn("20,000 requests", done.stderr)


if __name__ == "__main__":
    unittest.main()
