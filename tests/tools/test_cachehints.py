"""cachehints: which hints it gives, how they score, and that a real nginx serves them."""

import itertools
import json
import re
import shutil
import subprocess
import unittest
from urllib.parse import quote

from hints import HintsTest
from nginx import Nginx, free_port, needs_nginx
from reports import HOSTILE, tsv, visits
from support import START
from test_report_browser import CHROMIUM, FLAGS

PRELOADING = "add_header Link $mine_preload; location / { return 200 ok; }"


def as_uri(url):
    return quote(url, safe="-._~!$&'()*+,;=:@/?%[]|")


class Choice(HintsTest):
    def test_preloads_obey_the_probability_and_the_byte_limits(self):
        sizes = {"/big.png": 5000}
        self.mine(visits([("/", ["/big.png", "/a.css"])], 4, sizes=sizes) +
                  visits([("/", ["/big.png", "/a.css", "/often.png"])], 3, 100, sizes) +
                  visits([("/", ["/big.png", "/a.css", "/often.png", "/rare.png"])], 3, 200, sizes))
        self.always = ("--min-clients", 3)
        self.assertEqual(self.preloads(), ["/a.css", "/big.png", "/often.png"])
        self.assertEqual(self.preloads("--min-probability", 0.3), ["/a.css", "/big.png", "/often.png", "/rare.png"])
        self.assertEqual(self.preloads("--min-probability", 0.61), ["/a.css", "/big.png"])
        self.assertEqual(self.preloads("--max-page-bytes", 5100), ["/a.css", "/big.png"])
        self.assertEqual(self.preloads("--max-bytes", 4999), ["/a.css", "/often.png"])
        self.assertEqual(self.preloads("--max-hints", 1), ["/a.css"])
        self.assertEqual(self.preloads("--exclude", "BIG", "--exclude", ".css"), ["/often.png"])
        self.assertEqual(self.preloads("--min-views", 11), [])

    def test_speculation_is_for_one_page_or_for_the_site(self):
        self.mine(visits([("/a", []), ("/b", []), ("/c", [])], 5))
        self.assertEqual(json.loads(self.hints("-f", "speculation", "--page", "/a")),
                         {"prefetch": [{"source": "list", "eagerness": "immediate", "urls": ["/b"]}]})
        self.assertEqual(self.prefetches(), ["/b", "/c"])
        self.assertEqual(self.prefetches("--page", "/c"), [])

    def test_nothing_dynamic_foreign_or_like_an_action_is_ever_fetched(self):
        unsafe = ["/logout", "/Log-Out.html", "/user/sign_out", "/posts/7/delete", "/deleteAll.php",
                  "/%64elete", "/cart/add", "/doEdit", "/sign-in", "/unsubscribe/abc", "/page?id=1",
                  "/cgi-bin/count", "/x.pl", "//example.org/a.html"]
        safe = ["/address", "/editorial/", "/cartoons.html", "/blog/"]
        self.mine(visits([(url, []) for url in ["/", *safe, *unsafe]], 5), "--dynamic", "keep")
        self.assertEqual(sorted(self.prefetches("--min-probability", 0)), sorted(safe))
        self.assertEqual(sorted(self.hints("-f", "warm", "--size", "1G").split()), sorted(["/", *safe]))

    def test_the_warming_list_fills_its_size_by_value(self):
        sizes = {"/small": 100, "/medium": 400, "/large": 1000}
        self.mine(visits([("/small", [])], 5, 0, sizes) + visits([("/medium", [])], 10, 10, sizes) +
                  visits([("/large", [])], 15, 20, sizes))
        self.assertEqual(self.hints("-f", "warm", "--size", 1100), "/small\n/medium\n")
        self.assertEqual(self.hints("-f", "warm", "--size", 1100, "--goal", "bytes"), "/large\n/small\n")
        self.assertEqual(self.hints("-f", "warm", "--size", "10%", "--base-url", "https://a.example/"),
                         "https://a.example/small\n")

    def test_an_option_for_one_format_chooses_it(self):
        self.mine(visits([("/", ["/a.css"]), ("/b", [])], 5))
        for form, options in (("warm", ["--size", "1K"]), ("speculation", ["--page", "/"])):
            self.assertEqual(self.hints(*options), self.hints("--format", form, *options))

    def test_json_with_no_log_to_score_points_to_the_rules(self):
        self.mine(visits([("/", ["/a.css"])], 5))
        self.assertIn("--format speculation", self.tool("cachehints", "-m", "m.bin", "-f", "json", status=1).stderr)

    def test_hostile_urls_stay_text_in_json(self):
        self.mine(visits([("/", [])] + [("/" + name, []) for name in HOSTILE], 5))
        self.assertEqual(self.prefetches(), [as_uri("/" + name) for name in HOSTILE])

    def test_the_escapes_of_a_log_are_undone_but_hide_no_slash(self):
        log = visits([("/", []), ("/ONE", []), ("/TWO", []), ("/THREE", [])], 5)
        self.mine(log.replace("ONE", r'a\"\\').replace("TWO", r"\xc3\xA9").replace("THREE", r"\x2Fb"))
        self.assertEqual(self.prefetches(), ["/a%22%5C", "/%C3%A9", "/%5Cx2Fb"])

    def test_a_model_may_be_piped_or_named_and_a_log_is_mined_first(self):
        log = visits([("/", ["/a.css"])], 5)
        self.mine(log)
        expected = self.hints().encode()
        self.assertEqual(self.tool("cachehints", "m.bin").stdout, expected)
        for piped in (log, (self.folder / "m.bin").read_bytes()):
            self.assertEqual(self.tool("cachehints", stdin=piped).stdout, expected)

    def test_options_that_cannot_apply_are_wrong_usage(self):
        self.mine(visits([("/", ["/a.css"])], 5))
        for options in (["-f", "warm", "--page", "/"], ["--host", "elsewhere"], ["-f", "warm", "--size", "lots"],
                        ["-f", "tsv"], ["--min-probability", "2"],
                        ["-f", "warm", "--base-url", "example.org"], ["--until", "50%"]):
            self.tool("cachehints", "m.bin", *options, status=2)


class Score(HintsTest):
    SIZES = {"/a.css": 10, "/b.png": 200, "/next": 3000}

    def setUp(self):
        super().setUp()
        self.earlier = visits([("/", ["/a.css", "/b.png"]), ("/next", [])], 5, sizes=self.SIZES)
        self.mine(self.earlier)

    def score(self, log):
        table = self.table("cachehints", "-m", "m.bin", "--size", 310, self.write("later.log", log))
        return {row.pop("kind"): [float(value.replace("-", "nan")) for value in row.values()] for row in table}

    def test_a_worked_example(self):
        later = (visits([("/", ["/a.css", "/b.png"]), ("/next", [])], 1, 9000, self.SIZES) +
                 visits([("/", ["/a.css", "/new.png"]), ("/other", [])], 3, 9100, self.SIZES))
        expected = {"preload": [8, 5, 8, 5, 0.625, 0.625, 840, 600, 0],
                    "prefetch": [4, 1, 4, 1, 0.25, 0.25, 12000, 9000, 0],
                    "warm": [3, 3, 16, 9, 1, 0.5625, 310, 0, 0],
                    "preload-entry": [4, 4, 4, 4, 1, 1, 40, 0, 0]}
        self.assertEqual(self.score(later), expected)
        self.assertEqual(self.score(self.earlier + later), expected)

    def test_a_hint_for_what_the_browser_has_is_not_counted(self):
        later = visits([("/", ["/a.css", "/b.png"]), ("/next", []), ("/", [])], 1, 9000, self.SIZES)
        self.assertEqual(self.score(later)["preload"], [2, 2, 2, 2, 1, 1, 210, 0, 0])

    def test_the_training_log_is_marked_in_sample(self):
        self.assertEqual(self.score(self.earlier)["preload"][-1], 1)


@needs_nginx
class InNginx(HintsTest):
    def serve(self, *options, server=PRELOADING, before=""):
        hints = self.write("hints.conf", self.hints(*options)).read_text()
        before += "".join(re.findall("map_hash_.*;", hints))
        nginx = Nginx(self.folder, server=server, http=before + "include hints.conf;")
        self.assertNotRegex(nginx.check().stderr, "warn|emerg")
        return nginx

    def link(self, nginx, target, host="site"):
        reply = nginx.send(f"GET {target} HTTP/1.0\r\nHost: {host}\r\n\r\n".encode()).decode()
        self.assertIn(" 200 ", reply)
        self.assertNotIn("\nSet-Cookie", reply)
        return "".join(re.findall("\nLink: (.*)\r", reply))

    def test_a_page_gets_its_link_header_and_others_get_none(self):
        self.mine(visits([("/", ["/a.png", "/a.css?v=3", "/a.js", "/a.woff2", "/a.mp4"])], 5))
        with self.serve() as nginx:
            self.assertEqual(self.link(nginx, "/"),
                             "</a.css?v=3>; rel=preload; as=style, </a.js>; rel=preload; as=script, "
                             "</a.woff2>; rel=preload; as=font; crossorigin, "
                             "</a.png>; rel=preload; as=image")
            self.assertEqual(self.link(nginx, "/other"), "")

    def test_a_query_that_is_no_part_of_the_page_changes_nothing(self):
        self.mine(visits([("/a", ["/a.css"]), ("/a?part=2", ["/b.css"])], 5), "--dynamic", "keep")
        with self.serve() as nginx:
            self.assertIn("</a.css>", self.link(nginx, "/a?utm_source=x"))
            self.assertEqual(self.link(nginx, "/a?part=2"), "</b.css>; rel=preload; as=style")

    def test_the_instructions_keep_the_headers_of_every_level(self):
        self.mine(visits([("/a", ["/a.css"]), ("/b", [])], 5))
        files = [self.hints("-f", form) for form in ("nginx", "speculation-nginx")]
        self.write("hints.conf", "".join(files))
        ours = "".join(re.findall("^#     (add_header .*)", "".join(files), re.M))
        levels = ("http", "server", "location", "if")

        def headers(own, instructed):
            block = {level: f"add_header X-{level} 1 always;" if level in own else "" for level in levels}
            for level in instructed:
                block[level] += ours
            server = "%(server)s location / { %(location)s if ($arg_x) { %(if)s return 200; } return 200; }" % block
            with Nginx(self.folder, server=server, http="include hints.conf;" + block["http"]) as nginx:
                return [set(nginx.request(target).headers) for target in ("/a", "/a?x=1")]

        for count in range(len(levels) + 1):
            for own in itertools.combinations(levels, count):
                instructed = own if {"http", "server"} & set(own) else (*own, "server")
                self.assertEqual(headers(own, instructed),
                                 [before | {"Link", "Speculation-Rules"} for before in headers(own, ())])
        self.assertNotIn("X-http", headers(["http"], ["server"])[0])
        for text in files:
            self.assertIn("every block (http, server, location or if) that already has", text)

    def test_a_header_passes_a_default_proxy_beside_a_long_policy(self):
        self.mine(visits([("/", [f"/{'x' * 300}/{i}.css" for i in range(8)])], 5))
        policy = "add_header Content-Security-Policy " + "x" * 1400 + "; add_header Set-Cookie " + "y" * 400 + ";"
        port = free_port()
        proxy = (f"server {{ listen 127.0.0.1:{port}; {policy} {PRELOADING} }}",
                 f"location / {{ proxy_buffer_size 4k; proxy_pass http://127.0.0.1:{port}; }}")
        with self.serve(before=proxy[0], server=proxy[1]) as nginx:
            self.assertIn(len(nginx.request("/").headers["Link"]), range(600, 1000))
        with self.serve("--max-header-bytes", "3K", before=proxy[0], server=proxy[1]) as nginx:
            self.assertEqual(nginx.request("/").status, 502)

    def test_a_page_that_was_never_seen_gets_the_hints_of_its_group(self):
        self.mine("".join(visits([(f"/{folder}/{i}", ["/all.js", f"/{folder}.css"])], 1, 1000 * place + i)
                          for place, folder in enumerate(("product", "blog")) for i in range(30)))
        server = PRELOADING + "location /product/feed { default_type application/json; return 200; }"
        with self.serve(server=server) as nginx:
            for target, expected in (("/product/999?ref=x", ["/all.js", "/product.css"]),
                                     ("/blog/7", ["/all.js", "/blog.css"]), ("/about", ["/all.js"]),
                                     ("/product/1.jpg", []), ("/product/feed", [])):
                self.assertEqual(re.findall("<(.*?)>", self.link(nginx, target)), expected)
        self.assertEqual(self.hints().count("rel=preload"), 5)

    def test_a_group_stays_on_its_host(self):
        rows = [[START + i, f"c{i}", "GET", url, 200, 100, "a.example", "-", "-"]
                for i in range(9) for url in (f"/{i}", "/a.css")]
        rows += [[START, "c", "GET", "/", 200, 9, "b.example", "-", "-"]]
        self.mine(tsv("time client method url status bytes host referrer agent".split(), rows))
        with self.serve() as nginx:
            self.assertIn("</a.css>", self.link(nginx, "/new", "a.example"))
            self.assertEqual(self.link(nginx, "/new", "b.example"), "")

    def test_hostile_long_and_clashing_urls_reach_the_header_as_text(self):
        names = [name.replace(" ", "") for name in HOSTILE]
        names += ["Case", "case", "CASE", "x" * 46, "y" * 300, "z" * 2500, "(a|b)*", "$" * 100]
        self.mine(visits([(f"/{name}", [f"/a.png;{name}"]) for name in names] +
                         [("/" + "+" * 3000, ["/a.png"]), ("/short", ["/" + "$" * 3000 + ".png"])], 5))
        for options in ([], ["--nginx-hash"]):
            with self.serve("--max-header-bytes", "3K", *options) as nginx:
                for name in names:
                    self.assertEqual(self.link(nginx, "/" + name),
                                     f"</a.png;{as_uri(name)}>; rel=preload; as=image")

    def test_many_pages_load_after_another_map_or_with_hash_sizes(self):
        pages = [f"/{number}/" + "x" * (number % 90) for number in range(3000)]
        self.mine("".join(visits([(page, [page + ".css"])], 5, 10 * i) for i, page in enumerate(pages)))
        for options, before in (([], "map $uri $other { default 1; }"), (["--nginx-hash"], "")):
            with self.serve(*options, before=before) as nginx:
                for page in pages[::97]:
                    self.assertEqual(self.link(nginx, page), f"<{page}.css>; rel=preload; as=style")

    def test_each_host_gets_its_own_hints(self):
        rows = [[START + second, f"{host}{second}", "GET", url, 200, 100, f"{host}.example:443", "-", "-"]
                for second in range(5) for host in "ab" for url in ("/", f"/{host}.css")]
        self.mine(tsv("time client method url status bytes host referrer agent".split(), rows))
        with self.serve() as nginx:
            for host in "ab":
                self.assertIn(f"</{host}.css>", self.link(nginx, "/", f"{host}.example"))
        for patterns in ("b.example", "B.*", "!a.example"):
            self.assertEqual(self.preloads("--host", patterns), ["/b.css"])
        self.assertIn("https://a.example:443/a.css\n", self.hints("-f", "warm", "--size", "1G"))

    def test_each_page_is_sent_its_speculation_rules_as_the_file_advises(self):
        self.mine(visits([("/a", []), ("/$uri'\\", [])], 5))
        advice = "\n".join(re.findall("^#     (.*)", self.hints("-f", "speculation-nginx"), re.M))
        with self.serve("-f", "speculation-nginx", server=advice + "location / { return 200; }") as nginx:
            rules = nginx.request(json.loads(nginx.request("/a").headers["Speculation-Rules"]))
            self.assertEqual(nginx.request("/speculation-rules/none.json").status, 404)
        self.assertEqual(rules.headers["Content-Type"], "application/speculationrules+json")
        self.assertEqual(json.loads(rules.body)["prefetch"][0]["urls"], ["/$uri'%5C"])

    @unittest.skipUnless(CHROMIUM, "Chromium is not installed")
    def test_a_browser_uses_each_preload_and_fetches_nothing_twice(self):
        files = ["/a.css", "/a.js", "/a.mjs", "/a.wasm", "/a.woff2", "/a[1].png", "/unused.mjs"]
        self.mine(visits([("/", files)], 5))
        self.write("index.html", """<!DOCTYPE html><link rel=stylesheet href=/a.css><link rel=icon href=data:,>
            <style>@font-face { font-family: a; src: url(/a.woff2) }</style><p style="font-family: a">text
            <script src=/a.js></script><script type=module src=/a.mjs></script><img src="/a[1].png">
            <script>fetch("/a.wasm")</script>""")
        server = """access_log fetched.log bare; add_header Link $mine_preload; add_header Cache-Control no-store;
            types { text/html html; text/css css; text/javascript js mjs; image/png png; }
            location = / { root .; try_files /index.html =404; } location / { return 200 "/**/"; }"""
        with self.serve(server=server, before="log_format bare $request_uri;") as nginx:
            subprocess.run([CHROMIUM, *FLAGS, f"--user-data-dir={self.folder}/profile", "--no-proxy-server",
                            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--virtual-time-budget=2000",
                            "--dump-dom", f"http://127.0.0.1:{nginx.port}/"],
                           capture_output=True, check=True, timeout=120)
        self.assertEqual(sorted((self.folder / "fetched.log").read_text().split()), sorted(["/", *files]))

    @unittest.skipUnless(shutil.which("wget"), "wget is not installed")
    def test_wget_fetches_the_warming_list(self):
        urls = ["/a", "/it's[1]{2}$x;y"]
        self.mine(visits([(url, []) for url in urls], 5))
        with Nginx(self.folder, server="return 200 \"$request_uri\\n\";") as nginx:
            listed = self.hints("-f", "warm", "-s", "1G", "--base-url", f"http://127.0.0.1:{nginx.port}")
            fetched = subprocess.run(["wget", "--no-proxy", "-qO-", "-i", "-"], input=listed, text=True,
                                     capture_output=True, check=True).stdout
        self.assertEqual(fetched.split(), [as_uri(url) for url in urls])


if __name__ == "__main__":
    unittest.main()
