"""Hints and reports publish nothing private, and hints ask for nothing that would break a site."""

import json
import re
import unittest

from hints import SITE, HintsTest, browse
from reports import Page, visits
from support import SOURCE, line

RELEASED_MODEL = next((SOURCE / "tests/model/fixtures").glob("*.bin"))


class Private(HintsTest):
    def everything(self, *options):
        return "".join(self.hints("-f", form, *options) for form in ("nginx", "speculation", "speculation-nginx")) + \
            "".join(self.warms(*options))

    def mine_one_clients_days(self):
        own = [("/billing", ["/a.css", "/alice.png"]), ("/alice.html", [])]
        self.log = ("".join(browse(own, "alice", 86400 * day) for day in range(20)) +
                    visits([("/billing", ["/a.css"])], 4))
        self.mine(self.log)

    def test_one_client_is_one_however_often_it_comes(self):
        self.mine_one_clients_days()
        self.assertNotIn("alice", self.everything())
        self.assertEqual(self.preloads(), ["/a.css"])
        self.assertEqual(self.preloads("--min-clients", 6), [])
        self.assertEqual(self.preloads("--min-clients", 1), ["/a.css", "/alice.png"])
        self.assertEqual(self.prefetches("--min-clients", 1), ["/alice.html"])

    def test_a_report_lists_only_what_several_clients_fetched(self):
        self.mine_one_clients_days()
        self.tool("plsa-train", "-k", 2, "-o", "topics.bin", stdin=self.log)
        self.tool("region-mine", "-o", "regions.bin", stdin=self.log)
        for command in (["cachereport", "m.bin"], ["cachereport", "topics.bin"], ["cachereport", "regions.bin"],
                        ["logmine", self.write("a.log", self.log)]):
            self.assertNotIn("alice", Page(self.tool(*command).stdout).text)
            self.assertIn("/alice.html", Page(self.tool(*command, "--min-clients", 1).stdout).text)

    def test_a_token_is_never_hinted_and_never_shown(self):
        objects = ["/a.css?v=3", "/b.png?sig=SECRET", "/c.js;jsessionid=SECRET", "/users/4242/me.png"]
        log = "".join(visits([("/", objects), ("/reset/SECRET42", ["/a.css?v=3"])], 5, 200 * i) for i in range(10))
        self.mine(log)
        self.assertNotRegex(self.everything("--min-clients", 1), "SECRET|4242")
        self.assertEqual(self.preloads(), ["/a.css?v=3"])
        report = self.tool("logmine", "--svg", "plots", stdin=log).stdout.decode()
        self.assertIn("/reset/***", report)
        for text in (report, *(path.read_text() for path in (self.folder / "plots").iterdir())):
            self.assertNotIn("SECRET", text)

    def test_a_load_balancer_is_named_with_the_way_out(self):
        self.mine("".join(browse([("/", ["/a.css"])], "balancer", 4000 * i) for i in range(20)))
        self.assertEqual(self.preloads(), [])
        for said in (self.said(), self.said("-f", "warm"), Page(self.tool("cachereport", "m.bin").stdout).text):
            self.assertRegex(said, "only 1 client.*--forwarded-for.*--min-clients 1")
        self.assertNotIn("--forwarded-for", self.said("--min-clients", 1))

    def test_several_load_balancers_are_suspected(self):
        self.mine("".join(line(i, "/", client=f"balancer{i % 6}") for i in range(3000)))
        self.assertIn("one visitor counts as several", self.said())

    def test_a_released_model_gives_hints_with_a_warning(self):
        done = self.tool("cachehints", RELEASED_MODEL, "-f", "warm", "-s", "1G")
        self.assertIn("did not count clients", done.stderr)
        self.assertTrue(done.stdout)
        self.assertIn("did not count clients", self.tool("cachereport", RELEASED_MODEL).stderr)


class Harmless(HintsTest):
    def test_a_call_from_a_script_is_not_prefetched(self):
        self.mine("".join(
            line(100 * i + second, url, client=f"c{i}", referrer=referrer and SITE + referrer or "-")
            for i in range(6) for second, url, referrer in (
                (0, "/inbox", None), (2, "/api/messages/mark-all-read", "/inbox"), (10, "/pricing", "/inbox"),
                (12, "/api/v1/me", "/pricing"), (40, "/unread-count", "/pricing"))))
        self.assertEqual(self.prefetches("--min-probability", 0), ["/pricing"])
        self.assertEqual(sorted(self.warms()), ["/inbox", "/pricing", "/unread-count"])

    def test_without_referrers_names_tell_pages(self):
        others = ["/graphql", "/wp-cron.php", "/feed/", "/blog/rss.xml", "/a.pdf", "/setup.exe", "/a.tar.bz2",
                  "/download/7", "/api/me", "/wp-json/posts", "/a.json", "/a.xyz", "/a.mp4", "/v1/me", "/api-v2/me",
                  "/shop-api/me", "/ajax_list.php", "/download.php", "/files/7/download", "/health", "/sitemap",
                  "/.well-known/x", "/webhooks/shop", "/inbox/mark-all-read", "/feeds/posts/default",
                  "/a.asmx/Get", "/a.ipynb"]
        pages = ["/a.php", "/downloads/", "/api/guide.html", "/release-1.2", "/feeding", "/download",
                 "/blog/what-is-an-api", "/2024/05/", "/mark-twain"]
        self.mine(visits([(url, []) for url in ["/", *others, *pages]], 5))
        self.assertEqual(sorted(self.prefetches()), sorted(pages))

    def test_each_file_is_preloaded_as_the_page_will_ask_for_it(self):
        never = ["/sw.js", "/service-worker.js", "/js/firebase-messaging-sw.js", "/favicon.ico", "/favicon-32.png",
                 "/apple-touch-icon.png", "/a.eot"]
        self.mine(visits([("/", [*never, "/a.mjs", "/b.wasm", "/swiper.js", "/d[1]|2.png"])], 5))
        self.assertEqual(re.search('"/" "(.*)"', self.hints())[1].split(", "), [
            "</a.mjs>; rel=modulepreload", "</b.wasm>; rel=preload; as=fetch; crossorigin",
            "</swiper.js>; rel=preload; as=script", "</d[1]|2.png>; rel=preload; as=image"])

    def test_what_is_gone_gets_no_hint(self):
        log = visits([("/", ["/a.css", "/back.css", "/gone.css"]), ("/old", [])], 5)
        ending = (line(500, "/gone.css", status=404) + line(500, "/old", status=410) +
                  line(500, "/back.css", status=404) + line(501, "/back.css") +
                  line(502, "/a.css", status=404, method="POST") + line(600, "/"))
        self.mine(log + ending)
        self.assertEqual(self.preloads(), ["/a.css", "/back.css"])
        self.assertEqual(self.prefetches(), [])
        self.assertEqual(sorted(self.warms()), ["/", "/a.css", "/back.css"])

        self.tool("plsa-train", "-k", 2, "-o", "old.bin", stdin=log)
        self.tool("plsa-train", "--update", "old.bin", "-o", "m.bin", stdin=ending)
        self.assertEqual(sorted(self.preloads()), ["/a.css", "/back.css"])

        self.mine(log)
        later = self.write("later.log", ending)
        self.assertEqual(self.preloads("-f", "nginx", later), ["/a.css", "/back.css"])
        # A score may not know of it beforehand.
        self.assertEqual(self.table("cachehints", "m.bin", later)[0]["hints"], "3")

    def test_a_stray_date_is_not_the_latest_word_on_a_file(self):
        old = visits([("/", ["/a.css?v=1", "/gone.js", "/ok.js"])], 10)
        new = visits([("/", ["/a.css?v=2", "/ok.js"])], 10, 1000) + line(2000, "/gone.js", status=404)
        far = 50 * 365 * 86400
        strays = line(far, "/gone.js") + line(far, "/a.css?v=1")
        self.mine(old + new + strays)
        self.assertEqual(sorted(self.preloads("--min-probability", 0.1)), ["/a.css?v=2", "/ok.js"])
        self.mine(old)
        self.assertEqual(sorted(self.preloads("-f", "nginx", self.write("later.log", new + strays))),
                         ["/a.css?v=1", "/ok.js"])

    def test_a_404_with_a_stray_date_counts_only_until_the_next_fetch(self):
        self.tool("plsa-train", "-k", 2, "-o", "m.bin",
                  stdin=visits([("/", ["/a.css"])], 10) + line(50 * 365 * 86400, "/a.css", status=404))
        self.assertEqual(self.preloads(), [])
        self.tool("plsa-train", "--update", "m.bin", "-o", "m.bin", stdin=visits([("/", ["/a.css"])], 10, 1000))
        self.assertEqual(self.preloads(), ["/a.css"])

    def test_a_rules_document_keeps_its_page_when_the_file_is_written_again(self):
        def documents():
            return dict(re.findall(r'"/speculation-rules/(\d+).json" (".*");', self.hints("-f", "speculation-nginx")))

        self.mine(visits([("/a", []), ("/b", [])], 5, 1000))
        before = documents()
        self.mine(visits([("/x", []), ("/y", [])], 9) + visits([("/a", []), ("/b", [])], 5, 1000))
        (number, rules), = before.items()
        self.assertEqual((len(documents()), documents()[number]), (2, rules))
        self.assertEqual(json.loads(json.loads(rules))["prefetch"][0]["urls"], ["/b"])


if __name__ == "__main__":
    unittest.main()
