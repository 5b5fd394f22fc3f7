"""A real nginx or Varnish is set up wrongly and sent traffic. cacheadvise must find the cause in the server's own log,
and the lines that it gives must win the hits that it promised."""

import json
import re
import subprocess
import threading
import time
import unittest

from live import Client, Content, LiveTest, Nginx, Varnish, Visit, send
from sites import SPAN, Cache, Traffic, log_of
from support import line

ZONE = "proxy_cache_path cache keys_zone=mine:1m inactive=30d;"
ODD_NAME = "a\"b;}{$host\\'(["


def small_site():
    return Traffic(1, visits=60, pages=12)


def visits_of(site, content=lambda request: {}):
    """`content` gives the members of the origin's reply that are not those of a static file."""
    visits = []
    for request in site.sorted():
        private = {"headers": {"Cache-Control": "private"}} if request.path == "/account/home" else {}
        headers = {"User-Agent": request.agent, "Host": request.host, "X-Forwarded-For": request.client}
        visits.append(Visit(request.time, request.url, request.size, request.status, bytes=1000, headers=headers,
                            content=Content(request.size, **{**private, **content(request)})))
    return visits


class Loop:
    """The tests that hold for both servers. `fault` is what is wrong with the set-up, by server."""

    def findings(self, log):
        self.summary = self.tool("cacheadvise", stdin=log).stderr
        return json.loads(self.tool("cacheadvise", "--server", self.kind.name, "--format", "json", stdin=log).stdout)

    def log_format(self):
        summary = self.tool("cacheadvise", "--server", self.kind.name, stdin=line(0, "/")).stderr
        return re.search("would show them: (.*)", summary)[1]

    def prove(self, visits, kind, subject, fault="", keeps_fault=True, switch_on=False, share=0.9):
        """Returns the mended server."""
        server = self.start(fault)
        before = sum(outcome.hit for outcome in send(server, visits)) / len(visits)
        found = self.findings(self.own_log(server))
        self.assertEqual([row["kind"] for row in found], [kind], (self.summary, found))
        if isinstance(subject, str):
            self.assertEqual(found[0]["subject"], subject)
        else:
            self.assertAlmostEqual(int(found[0]["subject"]) / subject, 1, delta=0.15)
        self.assertEqual("#> " in found[0]["lines"], switch_on, found[0]["lines"])
        server = self.start(fault if keeps_fault else "", re.sub("(?m)^#> ", "", found[0]["lines"]))
        outcomes = send(server, visits)
        self.assertFalse(any(outcome.failed for outcome in outcomes))
        gain = sum(outcome.hit for outcome in outcomes) / len(visits) - before
        self.assertGreater(found[0]["hit_gain"], 0.05)
        self.assertTrue(share * found[0]["hit_gain"] - 0.01 < gain < found[0]["hit_gain"] + 0.02, (gain, found))
        return server

    def forwarded(self, server, target, **headers):
        """What the origin is asked, or None for a hit."""
        server.origin.answer = lambda asked: Content(100)
        count = len(server.origin.asked)
        self.assertEqual(server.request(target, headers=headers).status, 200)
        return server.origin.asked[-1] if len(server.origin.asked) > count else None

    def test_parameter(self):
        site = small_site()
        site.add(200, lambda item: (f"/js/{item}.js?cb={site.token()}", f"js{item}"), items=5)
        site.add(100, lambda item: f"/forum/view?cb={item}", items=9)
        server = self.prove(visits_of(site), "parameter", "cb")
        for target, seen in (("/js/a?cb=1&x=2", "/js/a?x=2"), ("/js/b?x=2&cb=1", "/js/b?x=2"), ("/js/c?cb", "/js/c"),
                             ("/js/d?x=%26+y&cb=1&z=3", "/js/d?x=%26+y&z=3"),
                             ("/js/e?xcb=1&cbx=2", "/js/e?xcb=1&cbx=2"), ("/forum/view?cb=99", "/forum/view?cb=99")):
            self.assertEqual(self.forwarded(server, target).target, seen)

    def test_a_signature_leaves_the_key_only_once_switched_on_and_still_reaches_the_origin(self):
        site = small_site()
        site.add(200, lambda item: (f"/dl/{item}?Expires={site.token()}&Signature={site.token()}", f"dl{item}"), 5)
        server = self.prove(visits_of(site), "parameter", "Expires,Signature", switch_on=True)
        signed = "/dl/new?Expires=1&Signature=2"
        self.assertEqual(self.forwarded(server, signed).target, signed)

    def test_text_from_the_log_stays_text(self):
        log = "".join(json.dumps({"time": 1710000000 + number, "url": f"/page?{ODD_NAME}={number}", "status": 200,
                                  "bytes": 5000}) + "\n" for number in range(40))
        found, = self.findings(log)
        server = self.start("", found["lines"])
        self.assertEqual(self.forwarded(server, f"/page?{found['subject']}=1&x=2").target, "/page?x=2")

    def test_parameter_order(self):
        site = small_site()
        site.add(300, lambda item: ("/thumb?" + "&".join(site.random.sample([f"id={item}", "w=3", "h=2", "q=8"], 4)),
                                    f"thumb{item}"), items=8)
        server = self.prove(visits_of(site), "parameter_order", "/thumb")
        self.assertEqual(self.forwarded(server, "/thumb?w=1&q=1&id=1&h=1").target, "/thumb?h=1&id=1&q=1&w=1")
        self.assertIn("z=1", self.forwarded(server, "/thumb?z=1&w=1&q=1&id=1&h=1").target)

    def test_hosts(self):
        site = small_site()
        for number, request in enumerate(site.requests):
            request.host = f"{'aaaabbbccd'[number % 10]}.example"
        server = self.prove(visits_of(site), "hosts", "a.example,b.example,c.example,d.example", self.faults["hosts"],
                            keeps_fault=False)
        self.assertIsNone(self.forwarded(server, "/img/photo-0.jpg", Host="d.example"))
        self.assertTrue(self.forwarded(server, "/img/photo-0.jpg", Host="e.example"))

    def test_crawler(self):
        site = small_site()
        site.add(200, lambda item: f"/calendar/{site.token()}", agent="Mozilla/5.0 (compatible; ExampleBot/1.2)")
        found, = self.findings(log_of(site.sorted()))
        server = self.start("", found["lines"])
        self.assertTrue(self.forwarded(server, "/a", **{"User-Agent": "Firefox/1"}))
        self.assertEqual(server.request("/a", headers={"User-Agent": "Mozilla/5.0 (ExampleBot/2)"}).status, 429)

    def test_a_crawler_known_by_its_address(self):
        site = small_site()
        site.add(200, lambda item: f"/calendar/{site.token()}", client="127.0.0.1")
        found, = self.findings(log_of(site.sorted()))
        self.assertTrue(self.forwarded(self.start("", found["lines"]), "/a"))
        self.assertEqual(self.start("", found["lines"].replace("#> ", "")).request("/a").status, 429)

    def test_ttl(self):
        server = self.prove(visits_of(small_site(), lambda request: {"max_age": 600}), "ttl", 600,
                            switch_on=self.kind is Nginx, share=0.75)
        for number, forbidden in enumerate(("private, max-age=600", "no-store", "max-age=0")):
            server.origin.answer = lambda asked: Content(100, headers={"Cache-Control": forbidden})
            server.request(f"/news/{number}")
            server.step(20)
            self.assertTrue(self.forwarded(server, f"/news/{number}"), forbidden)

    def test_size(self):
        site = Traffic(1, visits=150, pages=80)
        self.prove(visits_of(site), "size", 2**20, self.faults["size"], keeps_fault=False, share=0.75)

    def test_never_stored(self):
        site = small_site().add(200, lambda item: f"/shop/item-{item}", items=6)
        cookie = {"headers": {"Set-Cookie": "id=1"}}
        server = self.prove(visits_of(site, lambda request: cookie if "/shop" in request.url else {}),
                            "never_stored", "/shop/*")
        self.assertNotIn("cookie", self.forwarded(server, "/shop/new", Cookie="id=1").headers)
        self.assertIn("cookie", self.forwarded(server, "/news/new", Cookie="id=1").headers)
        server.origin.answer = lambda asked: Content(100, **cookie)
        self.assertNotIn("set-cookie", server.request("/shop/other").headers)
        self.assertIn("set-cookie", server.request("/news/other").headers)
        server.origin.answer = lambda asked: Content(100, headers={"Cache-Control": "private"})
        server.request("/shop/private")
        self.assertTrue(self.forwarded(server, "/shop/private"))

    def test_ranges(self):
        site = small_site().add(200, lambda item: f"/video/{item}.mp4", items=4, status=206)
        self.prove(visits_of(site), "ranges", "/video/*", self.faults["ranges"], keeps_fault=self.kind is Varnish)

    def test_status(self):
        site = small_site().add(300, lambda item: f"/old/{item}", items=2, size=200)
        gone = {"status": 404, "headers": {"Cache-Control": None}}
        self.prove(visits_of(site, lambda request: gone if "/old" in request.url else {}), "status", "404 /old/*",
                   self.faults["status"], share=0.7)

    def test_varies_by_agent(self):
        visits = visits_of(Traffic(1, visits=150, pages=6), lambda request: (
            {} if "/account" in request.url else {"headers": {"Vary": "User-Agent"}}))
        server = self.prove(visits, "varies", "agent")
        self.assertTrue(self.forwarded(server, "/img/photo-0.jpg", Host="www.example.org", **{"User-Agent": "Mobile"}))

    def test_varies_by_client(self):
        site = Traffic(1, visits=300, pages=3)
        found, = self.findings(log_of(site.sorted(), Cache(key=lambda r: (r.url, r.client)).verdicts(site.sorted())))
        server = self.start("", found["lines"])
        server.origin.answer = lambda asked: Content(100, headers={"Vary": "Cookie"})
        for target, fetches in (("/img/a.jpg", 1), ("/account/home", 2)):
            for cookie in ("id=1", "id=2"):
                server.request(target, headers={"Cookie": cookie})
            self.assertEqual([asked.target for asked in server.origin.asked].count(target), fetches)

    def test_stampede(self):
        requests = small_site().bursts(10, 30, 6).sorted()
        found, = self.findings(log_of(requests, Cache(fetch=lambda r: 3 * ("/live" in r.url)).verdicts(requests)))
        server = self.start(self.faults["stampede"], found["lines"], stepped=False)
        server.origin.answer = lambda asked: time.sleep(0.5) or Content(100)
        for target, fetches in (("/live/new", 1), ("/news/new", 3)):
            clients = [Client(server.port) for _ in range(3)]
            threads = [threading.Thread(target=client.request, args=(target,)) for client in clients]
            for action in [one.start for one in threads] + [one.join for one in threads] + [c.close for c in clients]:
                action()
            self.assertEqual([asked.target for asked in server.origin.asked].count(target), fetches)

    def test_purge(self):
        requests = Traffic(1).sorted()
        found, = self.findings(log_of(requests, Cache(purges=[SPAN / 3, SPAN / 2]).verdicts(requests)))
        server = self.start("", found["lines"])
        for target in ("/a", "/b"):
            self.forwarded(server, target)
        server.origin.answer = lambda asked: Content(7)
        server.request("/a", *self.renewal)
        self.assertEqual([server.request(target).length for target in ("/a", "/b")], [7, 100])


class OnNginx(Loop, LiveTest):
    kind = Nginx
    renewal = ("GET", {"Cache-Renew": "1"})
    faults = {"hosts": "proxy_cache_key $host$request_uri;", "status": "", "stampede": "",
              "size": "proxy_cache_path cache keys_zone=mine:1m inactive=30d max_size=1m;",
              "ranges": "proxy_set_header Range $http_range; proxy_no_cache $http_range;"}

    def start(self, fault, lines="", **options):
        """Puts each line where the comments above it say."""
        server = self.server(Nginx, **options)
        zone, fault = (fault, "") if "proxy_cache_path" in fault else (ZONE, fault)
        parts, place, pattern = {"http": "", "server": "", "location": "", "new": ""}, None, None
        for row in lines.replace("/var/cache/nginx/mine", "cache").splitlines(keepends=True):
            if heading := re.match("# In (?:the |a )?(http|server|location|new)", row):
                place = heading[1]
            elif location := re.match(r'#   (location ~ ".*") { \.\.\. }', row):
                pattern = location[1]
            elif not row.startswith("#"):
                parts[place] += row
        caching = f"proxy_cache mine; {fault}\n"
        if pattern:
            parts["server"] += f"{pattern} {{ proxy_pass http://origin; {caching} {parts['new']} }}"
        server.start(http=f"{'' if 'proxy_cache_path' in parts['http'] else zone} {parts['http']}\n"
                          f"{self.log_format()} access_log access.log cache;\n"
                          "set_real_ip_from 127.0.0.1; real_ip_header X-Forwarded-For;",
                     server=parts["server"], location=caching + parts["location"])
        return server

    def own_log(self, server):
        server.stop()
        return (server.folder / "access.log").read_bytes()

    def test_inactive(self):
        self.prove(visits_of(small_site()), "inactive", 600, "proxy_cache_path cache keys_zone=mine:1m;",
                   keeps_fault=False)

    def test_paths_that_the_origin_can_tell_apart_never_share_a_key(self):
        hosts, signed = small_site(), small_site()
        for number, request in enumerate(hosts.requests):
            request.host = f"{number % 4}.example"
        signed.add(200, lambda item: (f"/dl/{item}?Signature={signed.token()}", f"dl{item}"), 5)
        varied = Traffic(1, visits=300, pages=3).sorted()
        video = small_site().add(200, lambda item: f"/img/{item}.jpg", items=4, status=206).sorted()
        logs = [log_of(hosts.sorted()), log_of(signed.sorted()),
                log_of(video, Cache(stores=lambda r: r.status != 206).verdicts(video)),
                log_of(varied, Cache(key=lambda r: (r.url, r.client)).verdicts(varied)),
                log_of(varied, Cache(key=lambda r: (r.url, r.agent)).verdicts(varied))]
        for log in logs:
            found, = self.findings(log)
            self.assertIn("\nproxy_cache_key", found["lines"].replace("#> ", ""))
            server = self.start("", found["lines"].replace("#> ", ""))
            for target in "/img/a/b.jpg", "/img/a%2Fb.jpg", "/img/c/..%2Fa/b.jpg":
                self.assertTrue(self.forwarded(server, target), (found["kind"], target))
            self.assertIsNone(self.forwarded(server, "/img/a/b.jpg"))

    def test_a_key_of_the_request_uri_can_be_mended_as_told_and_two_findings_go_together(self):
        site = small_site()
        for name in "cb", "fbclid":
            site.add(200, lambda item: (f"/{name}/{item}?{name}={site.token()}", f"{name}{item}"), items=5)
        first, second = self.findings(log_of(site.sorted()))
        key = re.search(r"has \$request_uri, put (\S+) there", first["lines"])[1]
        server = self.start(f"proxy_cache_key $host{key};", first["lines"] + second["lines"])
        self.assertEqual([bool(self.forwarded(server, target)) for target in (
            "/cb/a?cb=1", "/cb/a?cb=2", "/cb/a?fbclid=3", "/cb/a?x=1", "/cb/b")], [True, False, False, True, True])

    def test_a_new_location_is_told_to_keep_the_rules_of_access(self):
        requests = small_site().add(200, lambda item: f"/shop/item-{item}", items=6).sorted()
        found, = self.findings(log_of(requests, Cache(stores=lambda r: "/shop" not in r.url).verdicts(requests)))
        self.assertRegex(found["lines"], r"(?s)every line that applies now, auth_basic and deny.*\^~.*location ~")

    def test_three_faults_at_once(self):
        site = Traffic(1, visits=300, pages=30).add(400, lambda item: f"/shop/item-{item}", items=6)
        site.add(400, lambda item: (f"/story/{item}?fbclid={site.token()}", f"story{item}"), items=4)
        visits = visits_of(site, lambda request: {"headers": {"Set-Cookie": "id=1"}} if "/shop" in request.url else {})
        server = self.start("proxy_cache_path cache keys_zone=mine:1m;")
        before = sum(outcome.hit for outcome in send(server, visits)) / len(visits)
        found = self.findings(self.own_log(server))
        self.assertEqual({row["kind"]: row["subject"] for row in found},
                         {"inactive": "600", "never_stored": "/shop/*", "parameter": "fbclid"})
        mended = self.start("", "".join(row["lines"] for row in found))
        distinct = {visit.target.partition("?fbclid")[0] for visit in visits}
        private = sum("/account" in visit.target for visit in visits)
        self.assertLess(before, 0.6)
        self.assertEqual(sum(not outcome.hit for outcome in send(mended, visits)), len(distinct) - 1 + private)


class OnVarnish(Loop, LiveTest):
    kind = Varnish
    renewal = ("PURGE",)
    faults = {"hosts": "", "size": "#   -s malloc,1m",
              "ranges": "sub vcl_recv { if (req.http.Range) { set req.hash_always_miss = true; } }",
              "status": "sub vcl_backend_response { if (beresp.status == 404) { set beresp.ttl = 0s; } }",
              "stampede": "sub vcl_recv { set req.hash_ignore_busy = true; }"}

    def start(self, fault, lines="", **options):
        server = self.server(Varnish, **options)
        vcl = f"{lines}\n{fault}" if "Before your own" in lines else f"{fault}\n{lines}"
        storage = re.findall(r"#   -s (\S+)", vcl) or ["malloc,64m"]
        server.start(vcl, ["-s", storage[0], "-p", "vsl_space=16m"])
        return server

    def own_log(self, server):
        server.client.close()
        server.settle()
        layout = re.fullmatch("varnishncsa -F '(.*)'", self.log_format())[1].replace("%h", "%{X-Forwarded-For}i")
        log = subprocess.run(["varnishncsa", "-d", "-n", server.folder / "state", "-F", layout],
                             capture_output=True, check=True, timeout=60).stdout
        server.stop()
        return log.replace(b", 127.0.0.1 ", b" ")

    def test_inactive(self):
        requests = Traffic(1).sorted()
        found, = self.findings(log_of(requests, Cache(inactive=600).verdicts(requests)))
        server = self.start("", found["lines"])
        outcomes = send(server, [Visit(0, "/a", 100), Visit(3600, "/a", 100)], ttl=60)
        self.assertEqual([outcome.hit for outcome in outcomes], [False, True])


if __name__ == "__main__":
    unittest.main()
