"""The logs of proxies, CDNs and clouds, with their verdicts, durations and whole sizes."""

import json
import unittest

from support import ToolTest

MOMENT = "1773303301"
ISO = "2026-03-12T08:15:01Z"
STAMP = "[12/Mar/2026:08:15:01 +0000]"
REQUEST = '"GET /a?b=1 HTTP/1.1"'
COMBINED = f'192.0.2.1 - - {STAMP} {REQUEST} 200 5 "-" "-"'
USUAL = {"time": MOMENT, "client": "192.0.2.1", "method": "GET", "url": "/a?b=1", "status": "200", "bytes": "5",
         "host": "-", "referrer": "-", "agent": "-", "cache": "-", "duration": "-"}
KEYS = {"time": ISO, "client": "192.0.2.1", "method": "GET", "url": "/a?b=1", "status": 200, "bytes": 5}


class PlatformTest(ToolTest):
    def expect(self, log, *options, **differences):
        """The log's one request is the usual one, but for the differences."""
        text = json.dumps(log) if isinstance(log, dict) else log
        with self.subTest(text):
            self.assertEqual(self.table("logparse", "--strict", *options, stdin=text), [USUAL | differences])


class Verdicts(PlatformTest):
    def test_the_servers_words(self):
        for verdict, words in {
            "hit": "HIT hit STALE UPDATING TCP_HIT TCP_MEM_HIT:HIER_NONE TCP_IMS_HIT HIT-STALE-CLUSTER REMOTE_HIT",
            "miss": "MISS Miss TCP_MISS TCP_MISS_ABORTED TCP_CLIENT_REFRESH_MISS MISS-CLUSTER",
            "expired": "EXPIRED REVALIDATED RefreshHit TCP_REFRESH_UNMODIFIED TCP_REFRESH_HIT TCP_REFRESH_MISS",
            "pass": "BYPASS pass pipe dynamic HITPASS PRIVATE_NOSTORE CONFIG_NOCACHE TCP_TUNNEL",
            "-": "- synth Error HIT-SYNTH TCP_DENIED unknown hits",
        }.items():
            found = self.table("logparse", "--strict", stdin="".join(f"{COMBINED} {word}\n" for word in words.split()))
            self.assertEqual([row["cache"] for row in found], [verdict] * len(words.split()))

    def test_headers_and_flags(self):
        for value, verdict in [("MISS, HIT", "hit"), ("Miss from cloudfront", "miss"), ("edge; fwd=stale", "expired"),
                               ("edge; hit; ttl=3", "hit"), ("cache miss: attempting entity save", "miss"),
                               ("conditional cache hit: entity refreshed", "expired"), (True, "hit"), (None, "-")]:
            self.expect(KEYS | {"cache_status": value}, cache=verdict)
        self.expect(KEYS | {"my_cache_said": "HIT"}, cache="hit")

    def test_wherever_it_stands_in_a_line(self):
        for layout in ["{} 192.0.2.1 - - T R 200 5", "192.0.2.1 - {} T R 200 5", "192.0.2.1 {} - T R 200 5",
                       "192.0.2.1 - - {} T R 200 5", "192.0.2.1 - - T {} R 200 5", "192.0.2.1 - - T R {} 200 5",
                       "192.0.2.1 - - T R 200 {} 5", '192.0.2.1 - - T R 200 5 {} "-" "-"',
                       '192.0.2.1 - - T R 200 5 "-" "-" "-" "{}"', '192.0.2.1 - - T R 200 5 "-" "-" cs={}',
                       '192.0.2.1 - - T R 200 5 "-" "-" [{}]', '192.0.2.1 - - T R 200 5 "-" "-" "cache:{}"',
                       '192.0.2.1 - - T R 200 5 "-" "-" Cache: {}', '192.0.2.1 - - T R 200 5 "{}"']:
            line = layout.replace(" R ", f" {REQUEST} ").replace(" T ", f" {STAMP} ") + "\n"
            with self.subTest(layout):
                self.assertEqual(self.table("logparse", "--strict", stdin=line.format("HIT") + line.format("-")),
                                 [USUAL | {"cache": "hit"}, USUAL])

    def test_a_user_is_no_verdict(self):
        self.expect(f"192.0.2.1 - miss {STAMP} {REQUEST} 200 5")

    def test_the_origins_time_comes_before_the_requests(self):
        for tail, duration in [("0.250", "0.25"), ("0.250 0.100", "0.1"), ("0.100 0.250", "0.1"), ("0.250 -", "0.25"),
                               ('rt=0.250 uct="0.001" urt="0.100, 0.020"', "0.12"), ('rt=0.250 urt="-"', "0.25"),
                               ("412 0.250 [web-80] [] 10.0.0.1:80 5 0.100 200 0a1b", "0.1"), ("7 3ms", "0.003"),
                               ("412 3.10 TLSv1.3", "-")]:
            self.expect(f"{COMBINED} {tail}", duration=duration)

    def test_a_further_field_may_be_the_host(self):
        self.expect(f'{COMBINED} "www.example.org" MISS', host="www.example.org", cache="miss")
        self.expect(f'{COMBINED} "198.51.100.1" "10.0.0.1:80" index.php backend.internal:8080')
        self.assertIn("host=-", self.tool("logparse", stdin=f"{COMBINED} www.example.org").stderr)

    def test_format_strings(self):
        start = f"{MOMENT} 192.0.2.1 {REQUEST} 200 5"
        self.expect(f"{start} STALE 0.250 0.010, 0.020 : 0.100", "--log-format",
                    '$msec $remote_addr "$request" $status $bytes_sent $upstream_cache_status $request_time '
                    "$upstream_response_time", cache="hit", duration="0.13")
        apache = '%{sec}t %h "%r" %s %b '
        self.expect(f"{start} 1500 pass", "--log-format", apache + "%D %{Varnish:handling}x", cache="pass",
                    duration="0.0015")
        self.expect(f"{start} 15 cache hit", "--log-format", apache + "%{ms}T %{cache-status}e", cache="hit",
                    duration="0.015")

    def test_a_whole_size_sizes_a_partial_reply(self):
        partial = KEYS | {"url": "/a", "status": 206}
        for log in [json.dumps(partial | {"objSize": "1000"}),
                    json.dumps(partial | {"sent_http_content_range": "bytes 0-4/1000"}),
                    f'192.0.2.1 - - {STAMP} "GET /a HTTP/1.1" 206 5 "-" "-" "bytes 0-4/1000"',
                    f'0a0a b {STAMP} 192.0.2.1 - ID REST.GET.OBJECT a "GET /a HTTP/1.1" 206 - 5 1000 1 1 "-" "-" -']:
            (row,) = self.table("cachereplay", "--replay", "logged", "-p", "lru", "-s", "unlimited", stdin=log)
            self.assertEqual((row["bytes"], row["origin_bytes"]), ("5", "1000"), log)


class Lines(PlatformTest):
    def test_haproxy(self):
        start = "192.0.2.1:4000 [12/Mar/2026:08:15:01.000] www~"
        middle = "- - ---- 2/1/0/0/0 0/0"
        self.expect(f"{start} pool/web1 0/0/1/12/13 200 5 {middle} {REQUEST}", duration="0.012")
        self.expect(f"{start} pool/<CACHE> 0/0/0/-1/+3 200 +5 {middle} {REQUEST}", cache="hit", duration="0.003")
        self.expect(f"{start} pool/web1 0/0/1/12/13 200 5 {middle} {{a.example|Reader/1 (X11)|https://r.example/}} "
                    f"{{text/css}} {REQUEST} 0/0/0/0/0 a.example/TLSv1.3/TLS_AES_256_GCM_SHA384",
                    duration="0.012", host="a.example", agent="Reader/1 (X11)", referrer="https://r.example/")
        self.expect(f"{start} pool/web1 0/0/1/-1/13 -1 5 {middle} {REQUEST}", status="0", duration="0.013")

    def test_envoy_and_istio(self):
        fields = '7 5 12 11 "192.0.2.1,10.0.0.1" "Reader/1" "id" "a.example" "10.0.0.2:80"'
        told = {"host": "a.example", "agent": "Reader/1", "duration": "0.011"}
        self.expect(f"[{ISO}] {REQUEST} 200 - {fields}", **told)
        for details in ('- via_upstream - "-"', '- "-" "-"', 'UF,URX reset{a} - "TLS error: 268435703"'):
            self.expect(f"[{ISO}] {REQUEST} 200 {details} {fields} inbound|80|| 127.0.0.6:1 10.0.0.2:80 "
                        "[2001:db8::1]:4000 - default", client="2001:db8::1", **told)

    def test_traffic_server(self):
        self.expect(f"{MOMENT}.000 12 192.0.2.1 TCP_REFRESH_HIT/200 5 GET http://a.example/ - DIRECT/o text/html",
                    url="http://a.example/", host="a.example", cache="expired", duration="0.012")

    def test_s3(self):
        start = f'0a0a bucket {STAMP} 192.0.2.1 arn:aws:iam::1:user/a ID REST.GET.OBJECT a {REQUEST} 200 -'
        self.expect(f'{start} 5 9 12 11 "-" "-" -', host="bucket", duration="0.012")
        self.expect(f'{start} - 9 12 - "-" "-" - id SigV4 AES AuthHeader b.example TLSv1.2', host="b.example",
                    bytes="0", duration="0.012")

    def test_cloudfront_real_time_with_any_choice_of_fields(self):
        self.expect(f"{MOMENT}.000\t192.0.2.1\t200\t5\t/a?b=1")
        self.expect(f"{MOMENT}.000\t192.0.2.1\t10.0.0.1\t0.001\t200\t5\tGET\thttps\ta.example\t/a?b=1\t377\tAAA1-C1\t"
                    "a/b==\td1.example\t0.002\tReader/1%20(X11)\thttps://r.example/%257E\tRefreshHit",
                    host="a.example", agent="Reader/1 (X11)", referrer="https://r.example/%7E", cache="expired",
                    duration="0.002")

    def test_cloudfront_encodes_once_more(self):
        start = "#Fields: date time x-edge-location c-ip cs-uri-stem cs-uri-query sc-bytes\n2026-03-12\t08:15:01\tA\t"
        for path, query, url in [("/main%2520theme.css", "-", "/main%20theme.css"), ("/%7Ebob/", "-", "/~bob/"),
                                 ("/caf%25C3%25A9.js", "v=a%252Cb+%5B%5D", "/caf%C3%A9.js?v=a%2Cb+[]")]:
            self.expect(f"{start}192.0.2.1\t{path}\t{query}\t5", url=url)
        self.expect("#Fields: date time c-ip cs-uri sc-bytes\n2026-03-12 08:15:01 192.0.2.1 /%2520 5", url="/%2520")

    def test_bunny(self):
        self.expect(f"HIT|200|{MOMENT}000|5|1|192.0.2.1|/r|https://a.example/|DE|Reader/1|0a|NL|5|-|-", cache="hit",
                    url="https://a.example/", host="a.example", referrer="/r", agent="Reader/1")

    def test_nginx_proxy_manager(self):
        middle = '200 - GET https a.example "/a?b=1" [Client 192.0.2.1] [Length 5] [Gzip -]'
        told = {"host": "a.example", "agent": "Reader/1", "referrer": "/r"}
        self.expect(f'{STAMP} {middle} "Reader/1" "/r"', **told)
        self.expect(f'{STAMP} MISS 502, 200 {middle} [Sent-to [::1]] "Reader/1" "/r"', cache="miss", **told)

    def test_easyengine(self):
        self.expect(f'192.0.2.1 0.012 MISS {STAMP} a.example {REQUEST} 200 5 "-" "-"', host="a.example", cache="miss",
                    duration="0.012")
        self.expect(f"192.0.2.1 - - {STAMP} localhost {REQUEST} 200 5", host="localhost")

    def test_heroku_counts_a_request_once(self):
        router = ('heroku[router]: at=info method=GET path="/a?b=1" host=a.example fwd="192.0.2.1,10.0.0.1" dyno=web.1 '
                  "connect=1ms service=12ms status=200 bytes=5")
        others = [f"app[web.1]: {COMBINED}", "app[web.1]: method=GET path=/a status=200", "heroku[web.1]: Idling"]
        self.expect("".join(f"{ISO} {text}\n" for text in [router, *others]), host="a.example", duration="0.012")

    def test_pairs(self):
        self.expect(f'ts={ISO} level=info remote_addr=192.0.2.1 method=GET uri="/a?b=1" status=200 bytes=5 '
                    "duration=1.5ms", duration="0.0015")

    def test_a_table_with_no_header_is_read_by_column_numbers(self):
        for separator in ",\t ":
            self.expect(separator.join(["x", "/a?b=1", ISO, "5", "192.0.2.1"]), "--log-format",
                        "time=3,url=2,bytes=4,client=5")

    def test_a_servers_notices_are_non_requests(self):
        notices = ["2026/03/12 08:15:01 [notice] 1#1: start worker processes",
                   '2026/03/12 08:15:01 [error] 7#7: *1 open() "/a" failed, request: "GET /a HTTP/1.1"',
                   "[Thu Mar 12 08:15:01.250114 2026] [core:notice] [pid 1] AH00094: Command line",
                   "/docker-entrypoint.sh: Configuration complete", "[2026-03-12 08:15:01.250][1][info][main] starting",
                   "I0312 08:15:01.250114       7 controller.go:190] Reloading", "[NOTICE]   (1) : New worker",
                   "192.0.2.1:4000 [12/Mar/2026:08:15:01.000] www/1: SSL handshake failure",
                   '{"level":"info","ts":1,"msg":"loaded","config":{"path":"/etc/a"}}']
        done = self.tool("logparse", "--strict", stdin="\n".join([*notices, COMBINED]))
        self.assertIn(f"1 request, {len(notices)} non-requests", done.stderr)


class Keys(PlatformTest):
    def test_application_gateway(self):
        first = {"clientIP": "192.0.2.1", "httpMethod": "GET", "requestUri": "/a", "requestQuery": "b=1",
                 "httpStatus": 200, "receivedBytes": 9, "sentBytes": 5, "timeTaken": 34}
        self.expect({"time": ISO, "properties": first}, duration="0.034")
        second = {"requestUri": "/rewritten", "originalRequestUriWithArgs": "/a?b=1", "timeTaken": 0.034,
                  "serverStatus": "502", "serverResponseLatency": "0.028", "host": "b", "originalHost": "a.example"}
        self.expect({"timeStamp": ISO, "properties": first | second}, duration="0.028", host="a.example")

    def test_log_analytics_has_the_month_first(self):
        self.expect('"TimeGenerated [UTC]",clientIP_s,requestUri_s,httpStatus_d,sentBytes_d,cacheStatus_s\n'
                    '"3/12/2026, 8:15:01.000 AM",192.0.2.1,/a?b=1,200,5,HIT', cache="hit")

    def test_akamai(self):
        record = {"reqTimeSec": MOMENT, "cliIP": "192.0.2.1", "reqPath": "a", "queryStr": "b=1", "bytes": "5",
                  "objSize": "9", "UA": "A%2F1%20(X11)", "referer": "https%3A%2F%2Fr", "turnAroundTimeMSec": "7"}
        for status, cacheable, verdict in [("1", "1", "hit"), ("0", "1", "miss"), ("0", "0", "pass")]:
            self.expect(record | {"cacheStatus": status, "cacheable": cacheable}, cache=verdict, agent="A/1 (X11)",
                        referrer="https://r", duration="0.007")

    def test_google(self):
        request = {"requestUrl": "/a?b=1", "requestSize": "9", "responseSize": "5", "remoteIp": "192.0.2.1",
                   "serverIp": "10.0.0.1", "latency": "0.012s"}
        for flags, verdict in [([], "-"), (["cacheLookup"], "miss"), (["cacheLookup", "cacheHit"], "hit"),
                               (["cacheLookup", "cacheHit", "cacheValidatedWithOriginServer"], "expired")]:
            self.expect({"timestamp": ISO, "httpRequest": request | dict.fromkeys(flags, True)}, cache=verdict,
                        duration="0.012")

    def test_each_writer_has_its_own_unit_of_time(self):
        for key, value in [("request_time", "0.012"), ("duration", 0.012), ("duration", 12), ("duration", 1.2e-2),
                           ("upstream_service_time", "12"), ("OriginDuration", 12000000), ("time_taken_micros", 12000)]:
            self.expect(KEYS | {key: value}, duration="0.012")
        self.expect(KEYS | {"took": 12}, "--log-format", "duration-ms=took", duration="0.012")

    def test_nested_keys(self):
        self.expect({"@timestamp": ISO, "host": {"ip": "10.0.0.1"}, "log": {"file": {"path": "/var/a.log"}},
                     "nginx": {"access": {"remote_ip": "192.0.2.1", "method": "GET", "uri": "/a?b=1",
                                          "upstream": {"status": 502, "cache_status": "MISS"},
                                          "request": {"size": 9}, "response_code": 200, "body_sent": {"bytes": 5}}}},
                    cache="miss")

    def test_the_fuller_key_wins(self):
        short = KEYS | {"url": "/a"}
        for fuller in ({"request": REQUEST.strip('"')}, {"request": "/a?b=1"}, {"uri": "/a?b=1"}, {"args": "b=1"},
                       {"full_url": "/a?b=1"}):
            self.expect(short | fuller)
        self.expect(KEYS | {"x_forwarded_for": None, "referer": "(null)"})
        self.expect(KEYS | {"cs-host": "a.example", "x-host-header": "d1.cloudfront.net"}, host="a.example")
        self.expect(KEYS | {"client": "", "x_forwarded_for": "192.0.2.1"})
        self.expect(short | {"request": REQUEST.strip('"')}, "--log-format", "url=url", url="/a")


class Spellings(PlatformTest):
    def test_a_decorated_verdict_wherever_it_stands(self):
        for layout in ["- {} T R 200 5 F A", "- - {} T R 200 5 F A", "- - T {} R 200 5 F A", "- - T R {} 200 5 F A",
                       "- - T R 200 {} 5 F A", "- - T R 200 5 {} F A", "- - T R 200 5 F {} A", "- - T R 200 5 F A {}"]:
            words = {"T": STAMP, "R": REQUEST, "F": '"http://r/"', "A": '"curl/8"'}
            line = "192.0.2.1 " + " ".join(words.get(word, word) for word in layout.split())
            for spelling in ['"{}"', "[{}]", "({})", "cache={}", 'cs="{}"']:
                # Among the quoted fields, "-" is an unset referrer or agent.
                is_ambiguous = spelling == '"{}"' and layout.endswith(("{} F A", "{} A"))
                for word, verdict in [("HIT", "hit"), ("-", "-")][:1 if is_ambiguous else 2]:
                    self.expect(line.format(spelling.format(word)), cache=verdict, referrer="http://r/", agent="curl/8")

    def test_a_verdict_among_other_words(self):
        for tail, verdict in [('"MISS, HIT"', "hit"), ('"HIT from proxy"', "hit"), ('"Cache status: MISS"', "miss"),
                              ('"cache hit"', "hit"), ("cache miss: attempting entity save", "miss"),
                              ('"edge; fwd=stale"', "expired"), ("[id=7, cache=HIT]", "hit"), ("id=7;cs=HIT", "hit"),
                              ("miss pass", "pass"), ('"be" "<CACHE>"', "hit"), ('"a hit or a miss"', "-"),
                              ('"user=a; PASS=b"', "-"), ('"/find?q=HIT"', "-")]:
            self.expect(f"{COMBINED} {tail}", cache=verdict)

    def test_a_quoted_host_beside_the_request(self):
        self.expect(f'192.0.2.1 - - {STAMP} "a.example" {REQUEST} 200 5', host="a.example")
        self.expect(f'192.0.2.1 - - {STAMP} {REQUEST} "a.example" 200 5', host="a.example")

    def test_a_host_without_a_dot_is_no_client(self):
        self.expect(f"192.0.2.1 intranet - - {STAMP} {REQUEST} 200 5", host="intranet")

    def test_a_relay_is_no_client(self):
        for header in ["<190>Mar 12 08:15:01 web1 nginx:", f"1 {ISO} web1 nginx - - -"]:
            self.expect(f"{ISO} 10.0.0.1 {header} {COMBINED}")
            self.expect(f"Mar 12 08:15:01 10.0.0.1 {header} {COMBINED}")

    def test_a_short_tag_is_no_client(self):
        for tag in ["nginx:", "nginx[12]:", "varnishncsa[12] "]:
            self.expect(f"Mar 12 08:15:01 web1 {tag}{COMBINED}")
        self.expect(f"Mar 12 08:15:01 web1 {COMBINED.replace('192.0.2.1', 'fd00:1::1')}", client="fd00:1::1")
        self.assertEqual(self.table("logparse", stdin=f"{COMBINED}\n{ISO} app[148e] ams [info]{COMBINED}\n"), [USUAL])

    def test_cloudflares_analytics(self):
        self.expect({"datetime": ISO, "clientIP": "192.0.2.1", "clientRequestHTTPHost": "a.example",
                     "clientRequestHTTPMethodName": "POST", "clientRequestPath": "/a", "clientRequestQuery": "?b=1",
                     "edgeResponseStatus": 200, "edgeResponseBytes": 5}, host="a.example", method="POST")

    def test_names_that_are_no_hosts(self):
        self.expect(KEYS | {"server_name": "_", "host": "a.example"}, host="a.example")
        self.expect(KEYS | {"frontend_name": "fe", "server_name": "s1"})
        self.expect(KEYS | {"service": {"host": "up.example"}})
        self.expect({"host": "cache-1", "event": KEYS | {"host": "a.example"}}, host="a.example")

    def test_the_gateways_notes_are_no_query(self):
        notes = "X-AzureApplicationGateway-CACHE-HIT=0&SERVER-ROUTED=10.4.0.4&X-AzureApplicationGateway-LOG-ID=87"
        self.expect(KEYS | {"url": "/a", "requestQuery": f"b=1&{notes}"})
        self.expect(KEYS | {"url": "/a", "requestQuery": notes}, url="/a")

    def test_a_plus_in_akamais_agent(self):
        self.expect(KEYS | {"cliIP": "192.0.2.1", "UA": "A%2F5+%28B%2B%29"}, agent="A/5 (B+)")
        self.expect(KEYS | {"cliIP": "192.0.2.1", "UA": "A/5%20(+B)"}, agent="A/5 (+B)")

    def test_an_empty_cell_gives_way_to_another_column(self):
        header = "TimeGenerated,clientIp_s,clientIP_s,httpMethod_s,requestUri_s,httpStatus_d,httpStatusCode_s,bytes\n"
        for row in ["192.0.2.1,,GET,/a?b=1,200,", ",192.0.2.1,GET,/a?b=1,,200", "192.0.2.1,x,GET,/a?b=1,200,500"]:
            self.expect(f"{header}{ISO},{row},5\n")

    def test_googles_export_with_empty_request_columns(self):
        cell = COMBINED.replace('"', '""')
        self.expect(f'httpRequest.requestUrl,httpRequest.status,textPayload,timestamp\n,,"{cell}",{ISO}\n')

    def test_an_elasticsearch_document(self):
        self.expect({"_index": "a", "_source": {"@timestamp": ISO, "message": COMBINED}})
        self.expect({"_index": "a", "_source": KEYS})


class Misreadings(PlatformTest):
    def warnings(self, log, *options, status=0):
        return self.tool("logparse", *options, stdin=log, status=status).stderr

    def test_a_field_under_an_unknown_key_gets_the_option_that_finds_it(self):
        for field, key, status in [("bytes", "payload_len", 0), ("client", "peer", 0), ("url", "wanted", 1),
                                   ("time", "moment", 1)]:
            record = {key if name == field else name: value for name, value in KEYS.items()}
            self.assertRegex(self.warnings(json.dumps(record), status=status),
                             f"--log-format {field}={key}; the names are: {', '.join(record)}")
            self.expect(record, "--log-format", f"{field}={key}")

    def test_a_tables_columns_are_named(self):
        self.assertRegex(self.warnings("time,ip,url,out\n1,c,/,5\n"), "bytes=out; the names are: time, ip, url, out")

    def test_sizes_of_0_count_only_on_nearly_every_line(self):
        empty = COMBINED.replace(" 5 ", " 0 ") + "\n"
        self.assertIn("nearly all are 0", self.warnings(empty * 9000 + COMBINED))
        self.assertNotIn("warning", self.warnings(empty * 9000 + (COMBINED + "\n") * 1000))
        self.assertNotIn("warning", self.warnings(empty.replace(" 200 ", " 304 ") * 100 + COMBINED))

    def test_a_new_host_on_every_line(self):
        log = "".join(f"id{i} {COMBINED}\n" for i in range(100))
        self.assertRegex(self.warnings(log), "such as id0.*--log-format host=-")
        self.assertEqual(self.table("logparse", "--log-format", "host=-", stdin=log), [USUAL] * 100)
        self.assertNotIn("warning", self.warnings("".join(f"site{i % 20}.example {COMBINED}\n" for i in range(100))))

    def test_a_status_that_is_none(self):
        self.assertIn("status=NAME", self.warnings(json.dumps(KEYS | {"status": 1})))


if __name__ == "__main__":
    unittest.main()
