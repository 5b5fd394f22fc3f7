import random
import unittest

from support import EPA, START, ToolTest, line, rows

SITE = "https://site.example"


class Sessions(ToolTest):
    def column(self, name, log, *options):
        return [row[name] for row in self.table("logsession", *options, stdin="".join(log))]

    def test_a_silence_longer_than_the_gap_starts_a_session(self):
        log = [line(0, "/a"), line(1800, "/b"), line(3601, "/c"), line(3602, "/a", client="d")]
        self.assertEqual(self.column("session", log), ["1", "1", "2", "3"])
        self.assertEqual(self.column("session", log, "--gap", "1h"), ["1", "1", "1", "2"])

    def test_a_session_ends_at_its_longest_duration(self):
        log = [line(second, "/a") for second in (0, 40, 60, 61, 121, 122)]
        self.assertEqual(self.column("session", log, "--max-duration", "1m"), list("111223"))

    def test_agents_tell_clients_apart_by_option(self):
        log = [line(0, "/a", agent="One"), line(1, "/a", agent="Two"), line(2, "/b", agent="One")]
        self.assertEqual(self.column("session", log), list("111"))
        self.assertEqual(self.column("session", log, "--client", "address+agent"), list("121"))
        self.assertEqual(self.column("client", log, "--client", "address+agent"), list("ccc"))

    def test_shuffled_logs_are_sorted_stably_and_cut_as_a_slow_walk_cuts_them(self):
        dice = random.Random(1)
        log = [(dice.randrange(3000), f"c{dice.randrange(40)}", f"/{i}") for i in range(3000)]
        expected, last, number, sessions = [], {}, {}, 0
        for second, client, url in sorted(log, key=lambda request: request[0]):
            if second - last.get(client, -999) > 60:
                sessions += 1
                number[client] = sessions
            last[client] = second
            expected.append((str(START + second), url, str(number[client])))
        text = "".join(line(second, url, client=client) for second, client, url in log)
        got = self.table("logsession", "--gap", "60", stdin=text)
        self.assertEqual([(row["time"], row["url"], row["session"]) for row in got], expected)

    def test_an_asset_belongs_to_the_page_whose_burst_it_is_in(self):
        log = [line(0, "/a.html"), line(28, "/1.gif"), line(58, "/2.css"), line(89, "/3.gif"),
               line(91, "/gone.html", status=404), line(92, "/4.gif"), line(93, "/b"), line(94, "/1.gif")]
        self.assertEqual(self.column("container", log), ["-", "/a.html", "/a.html", "-", "-", "-", "-", "/b"])
        self.assertEqual([kind[0] for kind in self.column("kind", log)], list("peeepepe"))

    def test_a_referrer_overrules_the_burst(self):
        log = [line(0, "/a"), line(2, "/b"),
               line(3, "/a.png", referrer=f"{SITE}/a"),
               line(4, "/font.woff", referrer=f"{SITE}/site.css"),
               line(5, "/hot.png", referrer="https://elsewhere.example/post"),
               line(300, "/lazy.png", referrer=f"{SITE}/b")]
        self.assertEqual(self.column("container", log), ["-", "-", "/a", "/b", "-", "/b"])

    def kinds(self, log, *options):
        return "".join(kind[0] for kind in self.column("kind", log, *options))

    def test_a_url_of_no_known_type_is_embedded_if_it_comes_while_its_referrer_loads(self):
        log = [line(0, "/a"), line(0, "/logo", referrer=f"{SITE}/a"), line(2, "/count/", referrer=f"{SITE}/a"),
               line(3, "/a?related=1", referrer=f"{SITE}/a"), line(6, "/b", referrer=f"{SITE}/a"),
               line(7, "/c.html", referrer=f"{SITE}/b")]
        self.assertEqual(self.kinds(log), "peeepp")

    def test_a_url_that_was_a_referrer_is_a_page_and_so_are_those_beside_it(self):
        log = [line(0, "/shop/1"), line(1, "/a.css", referrer=f"{SITE}/shop/1")]
        for second, url in ((10, "/shop/1"), (20, "/shop/2"), (30, "/other/2")):
            log += [line(second, "/", client=url), line(second + 1, url, client=url, referrer=f"{SITE}/")]
        self.assertEqual(self.kinds(log), "pe" "pp" "pp" "pe")

    def test_a_folder_that_comes_in_bursts_is_embedded_from_then_on(self):
        late = [line(60, "/image/8", referrer=f"{SITE}/a"), line(90, "/image/9/small", client="d")]
        for count, expected in ((2, "pee" "pp"), (3, "peee" "ee")):
            burst = [line(1, f"/image/{i}", referrer=f"{SITE}/a") for i in range(count)]
            self.assertEqual(self.kinds([line(0, "/a"), *burst, *late]), expected)

    def test_a_call_from_a_script_is_embedded_whenever_it_comes(self):
        log = [line(0, "/a")] + [line(20 * i, url, referrer=f"{SITE}/a") for i, url in enumerate(
            ["/api/v1/me", "/graphql", "/data.json", "/capital"], 1)]
        self.assertEqual(self.kinds(log), "peeep")

    def test_a_logged_content_type_decides(self):
        replies = [("/wiki/File:A.jpg", 200, "text/html"), ("/thumb", 200, "image/png"), ("/thumb", 304, "-"),
                   ("/me", 200, "application/json"), ("/a.pdf", 200, "application/pdf"), ("/b.png", 404, "text/html")]
        log = [line(10 * i, url, status=status).replace("\n", f' "{kind}"\n')
               for i, (url, status, kind) in enumerate(replies)]
        layout = ('$remote_addr - - [$time_local] "$request" $status $body_bytes_sent "$http_referer" '
                  '"$http_user_agent" "$sent_http_content_type"')
        self.assertEqual(self.kinds(log, "--log-format", layout), "peeepe")

    def test_a_referrer_is_followed_through_a_style_sheet(self):
        log = [line(0, "/a.html"), line(1, "/a.css", referrer=f"{SITE}/a.html"), line(2, "/b.html"),
               line(3, "/more.css", referrer=f"{SITE}/a.css"), line(4, "/a.woff", referrer=f"{SITE}/more.css"),
               line(100, "/c.html"), line(101, "/c.png", referrer=f"{SITE}/a.css")]
        self.assertEqual(self.column("container", log), ["-", "/a.html", "-", "/a.html", "/a.html", "-", "/c.html"])

    def test_no_mark_depends_on_a_later_request(self):
        dice = random.Random(2)
        urls = ["/", "/a.css", "/a.png"] + [f"/{folder}/{i}" for folder in "pqr" for i in range(40)]
        log = [line(i // 2, dice.choice(urls), client=dice.choice("cd"),
                    referrer=SITE + dice.choice(urls[:2] * 60 + urls)) for i in range(600)]
        whole = self.table("logsession", stdin="".join(log))
        for end in range(25, 600, 50):
            self.assertEqual(self.table("logsession", stdin="".join(log[:end])), whole[:end])

    def test_the_images_of_a_shop_are_embedded_though_they_have_no_extension(self):
        kinds = [row["kind"] for row in self.table("logsession", self.trace("shop-2019.tsv.xz"))
                 if row["url"].startswith("/image/") and row["referrer"] != "-"]
        self.assertGreater(kinds.count("embedded"), 0.9 * len(kinds))

    def test_the_stream_holds_every_request_unchanged(self):
        epa = self.trace(EPA)
        requests = sorted(self.table("logparse", epa), key=lambda row: int(row["time"]))
        stream = self.table("logsession", epa)
        self.assertEqual([{name: row[name] for name in requests[0]} for row in stream], requests)

    def test_a_stream_and_its_log_give_the_same_model(self):
        log = self.tool("loggen", "--requests", 20000).stdout
        stream = self.tool("logsession", "--gap", "1m", stdin=log).stdout

        def dump(model):
            return self.tool("modeldump", "-s", "rules,embedded,objects", stdin=model).stdout

        self.assertEqual(dump(self.tool("ngram-mine", stdin=stream).stdout),
                         dump(self.tool("ngram-mine", "--gap", "1m", stdin=log).stdout))

    def test_the_streams_of_shards_keep_their_sessions_apart(self):
        self.tool("loggen", "--requests", 5000, "-o", "a.log")
        for shard in (1, 2):
            self.tool("logsession", "--shard", f"{shard}/2", "a.log", "-o", f"{shard}.tsv")

        def rules(*inputs):
            model = self.tool("ngram-mine", *inputs).stdout
            return sorted(self.tool("modeldump", "-s", "rules", stdin=model).stdout.split(b"\n"))

        self.assertEqual(rules("1.tsv", "2.tsv"), rules("a.log"))

    def test_one_address_for_all_is_called_a_proxy(self):
        done = self.tool("logsession", stdin="".join(line(second, "/a") for second in range(100)))
        self.assertIn("--forwarded-for", done.stderr)
        self.assertEqual(len(rows(done.stdout)), 100)


if __name__ == "__main__":
    unittest.main()
