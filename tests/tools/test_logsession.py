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

    def test_a_url_of_no_known_type_is_embedded_only_if_it_comes_at_once(self):
        log = [line(0, "/a"), line(0, "/avatar/7", referrer=f"{SITE}/a"), line(3, "/b", referrer=f"{SITE}/a")]
        self.assertEqual(self.column("kind", log), ["page", "embedded", "page"])

    def test_the_stream_holds_every_request_unchanged(self):
        epa = self.trace(EPA)
        requests = sorted(self.table("logparse", epa), key=lambda row: int(row["time"]))
        stream = self.table("logsession", epa)
        self.assertEqual([{name: row[name] for name in requests[0]} for row in stream], requests)

    def test_a_stream_and_its_log_give_the_same_model(self):
        log = self.tool("loggen", "--requests", 20000).stdout
        stream = self.tool("logsession", "--gap", "1m", stdin=log).stdout
        dump = lambda model: self.tool("modeldump", "-s", "rules,embedded,objects", stdin=model).stdout
        self.assertEqual(dump(self.tool("ngram-mine", stdin=stream).stdout),
                         dump(self.tool("ngram-mine", "--gap", "1m", stdin=log).stdout))

    def test_the_streams_of_shards_keep_their_sessions_apart(self):
        self.tool("loggen", "--requests", 5000, "-o", "a.log")
        for shard in (1, 2):
            self.tool("logsession", "--shard", f"{shard}/2", "a.log", "-o", f"{shard}.tsv")
        rules = lambda *inputs: sorted(self.tool(
            "modeldump", "-s", "rules", stdin=self.tool("ngram-mine", *inputs).stdout).stdout.split(b"\n"))
        self.assertEqual(rules("1.tsv", "2.tsv"), rules("a.log"))

    def test_one_address_for_all_is_called_a_proxy(self):
        done = self.tool("logsession", stdin="".join(line(second, "/a") for second in range(100)))
        self.assertIn("--forwarded-for", done.stderr)
        self.assertEqual(len(rows(done.stdout)), 100)


if __name__ == "__main__":
    unittest.main()
