"""logparse: formats, options and bad lines."""

import json
import random
import unittest
from datetime import datetime
from zoneinfo import ZoneInfo

from support import CALGARY, CLOUDPHYSICS, ELASTIC, EPA, NASA, SOURCE, START, ToolTest, line, rows

STAMP = "[12/Mar/2024:09:15:01 +0100]"
MOMENT = "1710231301"


class LogparseTest(ToolTest):
    def column(self, name, log, *options):
        return [row[name] for row in self.table("logparse", *options, stdin=log)]

    def only_row(self, log, *options):
        (row,) = self.table("logparse", "--strict", *options, stdin=log)
        return list(row.values())[:9]


class Formats(LogparseTest):
    def test_each_case_is_read_as_its_want_file_says(self):
        logs = [log for folder in ("cases", "cases/platforms")
                for log in sorted((SOURCE / "tests" / folder).glob("*.log"))]
        self.assertGreater(len(logs), 30)
        for log in logs:
            with self.subTest(log.stem):
                found = [row.split(b"\t")[:6] for row in self.tool("logparse", "--strict", log).stdout.splitlines()[1:]]
                wanted = [row.split(b"\t") for row in log.with_suffix(".want").read_bytes().splitlines()]
                self.assertEqual([[row[0].split(b".")[0], *row[1:]] for row in found], wanted)

    def test_formats_may_change_within_a_pipe(self):
        logs = [SOURCE / "tests" / "cases" / f"{name}.log" for name in
                ("squid_native", "iis_bom", "caddy_client_keys", "session_stream", "ipv6_client", "classic_elb")]
        joined = b"".join(log.read_bytes() for log in logs)
        self.assertEqual(self.tool("logparse", "--strict", stdin=joined).stdout, self.tool("logparse", *logs).stdout)

    def test_host_referrer_and_agent(self):
        caddy = {"ts": 1710231301.25, "status": 200, "size": 5, "request": {
            "remote_ip": "192.0.2.1", "method": "GET", "host": "a.example", "uri": "/",
            "headers": {"Referer": ["/r"], "User-Agent": ['x "y"', "other"]}}}
        for log, wanted in [
            (f'a.example:443 192.0.2.1 - - {STAMP} "GET / HTTP/1.1" 200 5 "/r" "x \\"y\\""',
             ["a.example:443", "/r", 'x "y"']),
            (f'192.0.2.1 - - {STAMP} "GET http://a.example/ HTTP/1.1" 200 5 "" "cut', ["a.example", "-", "cut"]),
            (f'192.0.2.1 a.example - {STAMP} "GET / HTTP/1.1" 200 5', ["a.example", "-", "-"]),
            (json.dumps(caddy), ["a.example", "/r", 'x "y"']),
            ("#Fields: date time cs(Host) cs-uri-stem x-host-header cs(Referer) cs(User-Agent)\n"
             "2024-03-12\t08:15:01\tdist.example\t/\ta.example\t/r\tx%20y", ["a.example", "/r", "x y"]),
            (f"time,ip,host,url\n{MOMENT},192.0.2.1,a.example,/", ["a.example", "-", "-"]),
        ]:
            self.assertEqual(self.only_row(log)[6:], wanted)

    def test_host_is_the_client_before_user_is(self):
        self.assertEqual(self.column("client", f"host,user,time,url\nh.example,ann,{MOMENT},/"), ["h.example"])

    def test_a_stream_reads_back_exactly_with_or_without_its_header(self):
        log = line(0, '/\\"a\\" b\\\\', agent=" NULL,\x01 ") + line(1, "/caf\xe9", client="[::1]:80", referrer="NA")
        stream = self.tool("logparse", stdin=log.encode("latin-1")).stdout
        body = stream.split(b"\n", 1)[1]
        self.assertEqual(self.tool("logparse", "--strict", stdin=stream + stream).stdout, stream + body)
        self.assertEqual(self.tool("logparse", "--strict", stdin=body).stdout, stream)

    def test_control_bytes_become_percent_codes(self):
        self.assertEqual(self.column("url", line(0, "/a\tb\x1b\x00c\x7f%7F")), ["/a%09b%1B%00c%7f%7F"])
        self.assertEqual(self.column("url", json.dumps({"ts": 1, "url": "/a\n\x1b"})), ["/a%0A%1B"])

    def test_no_field_starts_a_formula_or_a_quotation(self):
        starts = {"=1+1": "%3D1+1", "+1": "%2B1", "-1": "%2D1", "@a": "%40a", '"a': "%22a", "-": "-", "a=": "a="}
        for text, wanted in starts.items():
            record = {"ts": 1, "ip": text, "method": text, "url": text + "u", "vhost": text,
                      "referer": text, "ua": text}
            stream = self.tool("logparse", stdin=json.dumps(record)).stdout
            (row,) = rows(stream)
            self.assertEqual({row[name] for name in ("client", "method", "host", "referrer", "agent")}, {wanted})
            self.assertEqual(row["url"], "%2Du" if text == "-" else wanted + "u")
            self.assertEqual(self.tool("logparse", stdin=stream).stdout, stream)

    def test_a_label_starts_no_formula_in_a_table(self):
        self.write("names", "=a\n@b\n")
        matrix = "%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1\n2 2 1\n"
        self.tool("plsa-train", "-k", 1, "--labels", "names", "-o", "m.bin", stdin=matrix)
        cells = self.tool("modeldump", "--format", "tsv", "m.bin").stdout.split()
        self.assertLessEqual({b"%3Da", b"%40b"}, set(cells))

    def test_a_url_that_looks_like_a_header_is_a_request(self):
        self.assertEqual(self.column("url", line(0, "/a?x=id,time,url,size")), ["/a?x=id,time,url,size"])

    def test_numbers_as_exports_write_them(self):
        sizes = ["1234", '"1,234"', "1.234", "1 234", "1234.0", "1.234e+03", '"1.234,00"']
        log = "time,url,bytes\n" + "".join(f"{MOMENT},/,{size}\n" for size in sizes)
        self.assertEqual(self.column("bytes", log), ["1234"] * len(sizes))

    def test_a_tsv_export_escapes_backslashes_but_a_csv_does_not(self):
        self.assertEqual(self.column("url", "time\turl\n1\t/a\\\\b"), ["/a\\b"])
        self.assertEqual(self.column("url", "time,url\n1,/a\\\\b"), ["/a\\\\b"])

    def test_missing_columns_are_assumed_aloud(self):
        done = self.tool("logparse", stdin=f"time,url\n{MOMENT},/\n")
        self.assertEqual(done.stdout.splitlines()[1].decode(), f"{MOMENT}\t-\tGET\t/\t200\t0\t-\t-\t-\t-\t-")
        for word in ("GET is assumed", "200 is assumed", "no client", "bytes=NAME"):
            self.assertIn(word, done.stderr)

    def test_columns_as_people_name_them(self):
        for header in ("Remote IP Address,Logged At,Requested URL,Return Code,File Size",
                       "ip,when,requested_page,HTTP Response Code,Transferred"):
            self.assertEqual(self.only_row(f"{header}\nc,{MOMENT},/a,404,5\n")[:6],
                             [MOMENT, "c", "GET", "/a", "404", "5"])

    def test_a_header_that_lacks_a_needed_column_says_which(self):
        for header, option in (("ip,moment,url", "time=NAME"), ("ip;time;thing", "url=NAME")):
            self.assertIn(option, self.tool("logparse", stdin=f"{header}\nc,1,/\n", status=1).stderr)


class Times(LogparseTest):
    def times(self, spellings, *options):
        return self.column("time", "time;url\n" + "".join(f"{text};/\n" for text in spellings), *options)

    def test_spellings_of_one_moment(self):
        spellings = [
            MOMENT, MOMENT + "000", MOMENT + "000000", MOMENT + "000000000", "1.710231301e+09",
            "2024-03-12T08:15:01Z", "2024-03-12 09:15:01+01", "2024/3/12 8:15:01", "20240312T081501Z",
            "20240312081501", "12/Mar/2024:03:15:01 -0500", "Tue, 12 Mar 2024 08:15:01 GMT", "12-MAR-24 08:15:01",
            "March 12, 2024 8:15:01 AM", "Tue Mar 12 08:15:01 UTC 2024", "12.03.2024 08:15:01",
            "Tue Mar 12 2024 09:15:01 GMT+0100 (CET)", "2024-03-12 09:15:01 +0100 CET", "Mar 12, 2024 @ 08:15:01.000"]
        self.assertEqual(self.times(spellings), [MOMENT] * len(spellings))

    def test_a_clock_may_have_dots_and_a_date_no_marks(self):
        self.assertEqual(self.times(["12-MAR-24 08.15.01.000000 AM", "12.3.2024 8.15.01",
                                     "202403120815", "19700102000001"]),
                         [MOMENT, MOMENT, "1710231300", "86401"])

    def test_noon_and_midnight(self):
        self.assertEqual(self.times(["1970-01-01 12:00 AM", "1970-01-01 12:00 PM"]), ["0", "43200"])

    def test_day_numbers_are_told_from_small_counts_of_seconds(self):
        self.assertEqual(self.times(["45363.343761574", "45364"]), [MOMENT, "1710288000"])
        self.assertEqual(self.times(["0.5", "45363.343761"]), ["0.5", "45363.343761"])

    def test_impossible_times_are_rejected(self):
        for text in ("2023-02-29 00:00", "2024-03-12 24:00", "13/13/2024 00:00", "1.71E+09", "2024-03-12 08:15 CST"):
            self.assertIn("input:2: ", self.tool("logparse", stdin=f"time;url\n{text};/\n", status=1).stderr)

    def test_a_day_and_month_that_could_be_swapped_need_the_option(self):
        done = self.tool("logparse", stdin="time;url\n03/12/2024 08:15:01;/\n", status=1)
        self.assertRegex(done.stderr, "input:2: .*--date-order.*03/12/2024")
        self.assertEqual(self.times(["03/12/2024 08:15:01"], "--date-order", "mdy"), [MOMENT])
        self.assertEqual(self.times(["12/03/2024 08:15:01"], "--date-order", "dmy"), [MOMENT])

    def test_a_later_date_can_show_the_order(self):
        self.assertEqual(self.times(["12/03/2024 08:15:01", "13/03/2024 00:00"])[0], MOMENT)

    def test_named_zones_agree_with_python(self):
        chance = random.Random(1)
        moments = [datetime(chance.randint(1971, 2099), chance.randint(1, 12), chance.randint(1, 28),
                            chance.randint(0, 23), 30) for _ in range(1000)]
        moments += [datetime(year, month, day, hour, 30) for year in (2024, 2050) for month in (3, 4, 10, 11)
                    for day in range(1, 31) for hour in range(4)]
        for zone in ("Europe/Paris", "America/New_York", "Australia/Lord_Howe", "Asia/Kolkata", "Europe/Dublin"):
            wanted = [str(int(moment.replace(tzinfo=ZoneInfo(zone)).timestamp())) for moment in moments]
            self.assertTrue(self.times(moments, "--zone", zone) == wanted, zone)

    def test_the_zone_is_only_for_times_that_have_none(self):
        w3c = "#Fields: date time date-local time-local cs-uri\n2024-03-12 08:15:01 2024-03-12 13:45:01 /\n"
        local = "#Fields: date-local time-local cs-uri\n2024-03-12 13:45:01 /\n"
        log = f'c - - {STAMP} "GET /" 200 1\n{w3c}{local}'
        self.assertEqual(self.column("time", log, "--zone", "+05:30"), [MOMENT] * 3)

    def test_epa_times_can_be_moved(self):
        log = 'c [12:08:15:01] "GET / HTTP/1.0" 200 1'
        self.assertEqual(self.column("time", log, "--epa-month", "2024-03", "--zone", "UTC"), [MOMENT])


class LogFormat(LogparseTest):
    WANTED = [MOMENT, "192.0.2.1", "GET", "/a?b=1", "200", "5", "-", "-", "-"]

    def test_formats_as_they_are_pasted(self):
        usual = f'192.0.2.1 - Ann Lee {STAMP} "GET /a?b=1 HTTP/1.1" 200 5'
        for format_, log in [
            ('%h %l %u %t "%r" %>s %b', usual),
            (r'%h %l %u %t \"%r\" %>s %b', usual),
            (r'"%h %l %u %t \"%r\" %>s %b"', usual),
            ('LogFormat "%h %l %u %t \\\n\\"%r\\" %>s %b" common', usual),
            ("log_format main escape=default '$remote_addr - $remote_user '\n  '[$time_local] \"$request\" '"
             " # sizes\n '$status ${body_bytes_sent}';", "Mar 12 09:15:01 web nginx: " + usual),
            (r"%{%d/%m/%Y %T}t.%{msec_frac}t %{%z}t\t%a\t%m %U%q\t%s %>s %O %B 100%%",
             "12/03/2024 09:15:01.000 +0100\t192.0.2.1\tGET /a?b=1\t302 200 300 5 100%"),
            ("%{%m/%d/%y}t %a %{%T}t %!200{Cookie}i %r %s %b",
             "03/12/24 192.0.2.1 08:15:01 - GET /a?b=1 HTTP/1.1 200 5"),
            ("$time_local $remote_addr:$remote_port $upstream_addr $status $request_method "
             "$uri$is_args$args $bytes_sent",
             "12/Mar/2024:09:15:01 +0100 192.0.2.1:4000 10.0.0.1:80, 10.0.0.2:80 200 GET /a?b=1 5"),
            ('"$request" "$msec" $remote_addr $status $bytes_sent',
             f'"GET /a?b=1 HTTP/2.0" "{MOMENT}.000" 192.0.2.1 200 5'),
            ('{"t":$msec,"c":"$remote_addr","r":"$request","s":$status,"n":$bytes_sent}',
             '{"t":%s,"c":"192.0.2.1","r":"GET \\/a?b=1 HTTP/1.1","s":200,"n":5}' % MOMENT),
            ("time=when,client=who.ip,url=what,bytes=n",
             '{"when":%s,"time":3,"who":{"ip":"192.0.2.1"},"what":"/a?b=1","status":200,"n":5,"size":9}' % MOMENT),
            ("time=Wann,url=Seite,bytes=Größe", f"Seite;Wann;IP;Größe\n/a?b=1;{MOMENT};192.0.2.1;5"),
        ]:
            with self.subTest(format_):
                self.assertEqual(self.only_row(log, "--log-format", format_), self.WANTED)

    def test_the_name_of_a_usual_format_is_accepted(self):
        for name in ("combined", "COMBINED"):
            self.assertEqual(self.column("url", line(0, "/a"), "--log-format", name), ["/a"])

    def test_a_host_may_touch_its_url(self):
        row = self.only_row("1 https://a.example/b", "--log-format", "$msec $scheme://$host$request_uri")
        self.assertEqual((row[3], row[6]), ("/b", "a.example"))

    def test_a_line_that_does_not_match_is_not_read_some_other_way(self):
        for format_, cause in [('%h %l %u %t "%r" %>s %b "%{Referer}i"', "goes on after the end"),
                               ('%h %l %u %t "%r" %>s %b %D', "expects %D")]:
            self.assertIn(cause, self.tool("logparse", "--log-format", format_, stdin=line(0, "/"), status=1).stderr)

    def test_unknown_keys_point_to_the_option(self):
        for log in ('{"a":1,"b":"/"}', '{"level":"info","ts":1,"status":200,"b":"/"}', "a,b\n1,/"):
            self.assertIn("--log-format", self.tool("logparse", stdin=log, status=1).stderr)


class Choosing(LogparseTest):
    def test_forwarded_for(self):
        start = f'10.0.0.1 - - {STAMP} "GET / HTTP/1.1" 200 5 "-" "x"'
        log = "\n".join([
            f'{start} "192.0.2.1, 10.0.0.2"', f'{start} "unknown, 2001:db8::1"', f'{start} "-" "10.0.0.9:80"', start,
            f"192.0.2.2, 10.0.0.2 {start}",
            '{"ts":1,"url":"/","remote_addr":"10.0.0.1","http_x_forwarded_for":"192.0.2.3:4000"}',
            "#Fields: date time c-ip cs-uri X-Forwarded-For\n2024-03-12 08:15:01 10.0.0.1 / 192.0.2.4,+10.0.0.2"])
        self.assertEqual(self.column("client", log), ["10.0.0.1"] * 7)
        self.assertEqual(self.column("client", log, "--forwarded-for"),
                         ["192.0.2.1", "2001:db8::1", "10.0.0.1", "10.0.0.1", "192.0.2.2", "192.0.2.3", "192.0.2.4"])
        self.assertIn("changed nothing", self.tool("logparse", "--forwarded-for", stdin=start).stderr)

    def test_a_time_range_includes_its_start_but_not_its_end(self):
        log = "".join(line(second, f"/{second}") for second in range(5))
        self.assertEqual(self.column("url", log, "--from", f"@{START + 1}", "--to", f"@{START + 3}"), ["/1", "/2"])

    def test_host_patterns(self):
        log = "".join(f"{host} {line(0, '/', client='192.0.2.1')}" for host in ("A.example:443", "b.example", "c.test"))
        self.assertEqual(self.column("host", log, "--host", "a.example"), ["A.example:443"])
        self.assertEqual(self.column("host", log, "--host", "*.example,!a.*"), ["b.example"])

    def test_url_patterns(self):
        log = "".join(line(0, url) for url in ("/docs/a", "/docs/b.pdf?v=1", "http://h/docs/c", "/x/docs/d"))
        self.assertEqual(self.column("url", log, "--url", "/docs/*,!*.pdf"), ["/docs/a", "http://h/docs/c"])
        self.assertEqual(self.column("url", log, "--url", "!/docs/*"), ["/x/docs/d"])

    def test_query_parameters(self):
        log = line(0, "/a?z=2&utm_x=1&b&z=1", referrer="/r?utm_y=1")
        for options, wanted in [(["--sort-query"], "/a?b&utm_x=1&z=2&z=1"),
                                (["--strip-query", "utm_*"], "/a?z=2&b&z=1"),
                                (["--strip-query", "*"], "/a"), (["--strip-query", "!b"], "/a?b")]:
            self.assertEqual(self.column("url", log, *options), [wanted])
        self.assertEqual(self.column("referrer", log, "--strip-query", "utm_*"), ["/r"])

    def test_shards_split_the_clients_and_lose_nothing(self):
        log = "".join(line(i, f"/{i}", client=f"c{i % 300}") for i in range(900))
        shards = [self.table("logparse", "--shard", f"{i}/3", stdin=log) for i in (1, 2, 3)]
        self.assertCountEqual([row["url"] for shard in shards for row in shard], [f"/{i}" for i in range(900)])
        sizes = [len({row["client"] for row in shard}) for shard in shards]
        self.assertEqual(sum(sizes), 300)
        self.assertGreater(min(sizes), 60)

    def test_wrong_values_are_wrong_usage(self):
        for option, value in [("--shard", "0/2"), ("--shard", "3/2"), ("--shard", "2"), ("--zone", "Mars/Base"),
                              ("--epa-month", "1995-13"), ("--log-format", "plain"), ("--log-format", "%h %r"),
                              ("--log-format", "%t %r %s%b"), ("--log-format", "colour=x")]:
            self.assertIn(option, self.tool("logparse", option, value, stdin=line(0, "/"), status=2).stderr)


class BadLines(LogparseTest):
    def test_every_line_is_accounted_for(self):
        bad = [f"bad {i}\n" for i in range(7)]
        self.write("a.log", line(0, "/") + "\n# note\n" + f'c - - {STAMP} "-" 408 -\n' + "".join(bad) + line(1, "/"))
        done = self.tool("logparse", "a.log", "--rejects", "bad.log")
        self.assertRegex(done.stderr, "12 lines .*: 2 requests, 1 non-request, 7 rejected, 2 blank")
        self.assertRegex(done.stderr, "a.log:5: .*bad 0")
        self.assertNotIn("bad 5", done.stderr)
        self.assertEqual((self.folder / "bad.log").read_text(), "".join(bad))

    def test_the_cause_names_what_did_not_fit(self):
        for bad, cause in [(line(0, "/", size="12x"), "size is not a number: 12x"),
                           (line(0, "/", size=2**64), "size is not a number"),
                           (line(0, "/").replace("09/Mar", "31/Feb"), "no such date"),
                           (f'c - - {STAMP} "GET / 200 1\n', "no closing quote"),
                           (line(0, "/", status=20), "no closing quote and status"),
                           (line(0, "/a").split("/a")[0] + line(1, "/b"), "run together"),
                           (line(0, "/a")[:-4] + line(1, "/b"), "run together"),
                           (line(0, "/a")[:12] + line(1, "/b"), "unknown fields"),
                           ('{"ts":1,"url":"/a\n', "JSON is broken"),
                           ('{"a":' * 100000 + "\n", "nested over 64")]:
            self.assertRegex(self.tool("logparse", stdin=line(0, "/") + bad).stderr, f"input:2: .*{cause}")

    def test_strict_stops_at_the_first(self):
        for log, place, kept in [(line(0, "/") + "bad\n" + line(1, "/"), "input:2:", 2),
                                 ("bad\n" + line(0, "/"), "input:1:", 0)]:
            done = self.tool("logparse", "--strict", stdin=log, status=1)
            self.assertIn(place, done.stderr)
            self.assertEqual(len(done.stdout.splitlines()), kept)

    def test_rows_above_a_header_are_not_titles(self):
        self.assertIn("1 rejected", self.tool("logparse", stdin="Report\n1,/a\ntime,url\n2,/b\n").stderr)

    def test_a_row_that_does_not_fit_its_header_is_rejected(self):
        for log in ("time,url,status\n1,/a,200\n2,/a,b,200\n3,/a\n",
                    "#Fields: time cs-uri sc-status\n1 /a 200\n2 /a 404 200\n3 /a\n"):
            self.assertRegex(self.tool("logparse", stdin=log).stderr, "1 request, .* 2 rejected")

    def test_one_unreadable_file_fails_the_run_but_an_empty_one_does_not(self):
        self.write("good.log", line(0, "/"))
        self.write("prose.txt", "Dear reader,\nthis is no log.\n")
        self.write("empty.log", "")
        self.assertIn("prose.txt: no readable line", self.tool("logparse", "good.log", "prose.txt", status=1).stderr)
        self.assertIn("empty.log: the log is empty", self.tool("logparse", "empty.log", "good.log").stderr)

    def test_other_kinds_of_file_are_named(self):
        for content, what in [(b"\x89MINE\r\n\x1a\1\0\0\0", "a model"), (random.Random(1).randbytes(5000), "binary"),
                              (b"policy\tcache_bytes\trequests\n", "results")]:
            self.assertIn(what, self.tool("logparse", stdin=content, status=1).stderr)


class Traces(LogparseTest):
    def test_epa(self):
        found = self.table("logparse", "--strict", self.trace(EPA))
        self.assertEqual((len(found), sum(int(row["bytes"]) for row in found), found[0]["time"]),
                         (47748, 311863990, "809754805"))

    def test_the_two_nasa_files_agree(self):
        common = self.table("logparse", "--strict", self.trace("nasa-aug95-first20000.log.gz"))
        self.assertEqual(len(common), 20000)
        self.assertTrue(common == self.table("logparse", "--strict", self.trace(NASA))[:20000])

    def test_calgary_has_64_damaged_lines(self):
        done = self.tool("logparse", self.trace(CALGARY))
        self.assertIn("64 rejected", done.stderr)
        self.assertEqual(len(rows(done.stdout)), 125888 - 64)

    def test_the_others_have_no_unreadable_line(self):
        for name, count in [(ELASTIC, 10000), ("sample-iis-w3c.log.gz", 210), ("sample-squid-native.log.gz", 121),
                            ("sample-cloudfront.log.gz", 2)]:
            self.assertEqual(len(self.table("logparse", "--strict", self.trace(name))), count)

    def test_a_block_trace_is_no_log(self):
        self.assertIn("binary", self.tool("logparse", self.trace(CLOUDPHYSICS), status=1).stderr)


if __name__ == "__main__":
    unittest.main()
