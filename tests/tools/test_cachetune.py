"""cachetune: what it chooses, what it says, and what it must leave alone."""

import random
import re
import unittest

import slow_servers
from support import EPA, NASA, START, ToolTest, line, rows

SERVERS = ("nginx", "varnish", "squid")
STREAM = "time\tclient\tmethod\turl\tstatus\tbytes\thost\treferrer\tagent\tcache\tduration\n"


def small_and_large(first=0, count=6000):
    """200 small objects that fit in 1M and recur, between 300 kB ones that never do."""
    dice = random.Random(first)
    return [(second, f"/once{second}", 300_000) if second % 5 == 0 else (second, f"/s{dice.randrange(200)}", 2000)
            for second in range(first, first + count)]


def text_of(requests):
    return "".join(line(*request) for request in requests)


def settings_of(row):
    return dict(setting.split("=") for setting in row["policy"].split(":")[1:])


class TuneTest(ToolTest):
    def tune(self, log, *options):
        """Sets `present`, `tuned` and `results` from the stream, and `config` and `summary`."""
        done = self.tool("cachetune", "--results", "results.tsv", *options,
                         self.write("a.log", log) if isinstance(log, str) else log)
        self.results = rows((self.folder / "results.tsv").read_bytes())
        self.present, self.tuned = self.results[0], self.results[-1]
        self.config, self.summary = done.stdout.decode(), " ".join(done.stderr.split())
        return settings_of(self.tuned)


class Choices(TuneTest):
    def test_large_objects_that_never_recur_are_kept_out(self):
        for server in SERVERS:
            self.tune(text_of(small_and_large()), "--server", server, "--size", "1M")
            self.assertLess(float(self.present["hit_ratio"]), 0.3)
            self.assertGreater(float(self.tuned["hit_ratio"]), 0.79, server)  # Four in five are small.
            self.assertIn("Use the tuned settings", self.summary)

    def test_the_goal_decides_between_many_small_objects_and_a_large_one(self):
        dice = random.Random(1)
        log = text_of((20 * turn, "/large", 900_000) if turn % 4 == 0 else (20 * turn, f"/{dice.randrange(250)}", 3000)
                      for turn in range(8000))
        self.tune(log, "--size", "1M", "--goal", "hits")
        self.assertGreater(float(self.tuned["hit_ratio"]), 0.74)
        self.tune(log, "--size", "1M", "--goal", "bytes")
        self.assertGreater(float(self.tuned["byte_hit_ratio"]), 0.98)

    def test_where_everything_fits_the_answer_is_a_size_and_a_long_inactive(self):
        log = text_of((60 * turn, f"/{turn % 100}", 30_000) for turn in range(2000))  # 800 blocks: 3.1M.
        self.assertEqual(self.tune(log), {"inactive": "30d"})
        self.assertEqual((self.present["hits"], self.tuned["hits"]), ("0", "1000"))
        self.assertEqual(int(self.tuned["cache_bytes"]), 4 << 20)
        self.assertIn("Recommended size: 4M. Everything in the log fits", self.summary)
        self.assertIn("max_size=4m inactive=30d", self.config)
        self.assertIn("If your cache is larger, keep its size", self.config)
        self.tune(log, "--size", "4M")
        self.assertNotIn("If your cache is larger", self.config)

    def test_the_recommended_size_leaves_out_what_is_never_asked_for_again(self):
        # 200 MB recur, with 40 MB of other objects in each round: 256M is enough, and is doubled.
        log = text_of((turn, f"/once{turn}" if turn % 6 == 0 else f"/{turn % 240}", 1_000_000) for turn in range(24000))
        for server in "nginx", "varnish":
            self.assertEqual(self.tune(log, "--server", server), {})
            self.assertEqual(int(self.tuned["cache_bytes"]), 512 << 20)
            self.assertIn("More gains little", self.summary)

    def test_settings_that_cannot_be_bettered_are_kept(self):
        log = text_of((turn, f"/{turn % 50}", 1000) for turn in range(2000))
        for current in *SERVERS, "nginx:inactive=1h:min_uses=2", "varnish:default_grace=1m":
            self.tune(log, "--current", current, "--size", "10M")
            self.assertEqual((self.present["policy"], self.tuned["policy"]), (current, current))
            self.assertIn("keep what you have", self.summary)
            self.assertIn("keep what you have", self.config)

    def test_a_short_lifetime_takes_away_the_gain_of_a_long_inactive(self):
        log = text_of((60 * turn, f"/{turn % 100}", 1000) for turn in range(2000))
        self.assertEqual(self.tune(log, "--ttl", "1h"), {})
        self.assertEqual(self.tune(log, "--ttl", "1d"), {"inactive": "30d"})

    def test_a_present_setting_that_hurts_is_undone(self):
        log = text_of((turn, f"/{turn // 2}", 5000) for turn in range(2000))
        self.assertEqual(self.tune(log, "--current", "nginx:min_uses=2:max_object=1000", "--size", "1G"), {})
        self.assertEqual((self.present["hits"], self.tuned["hits"]), ("0", "500"))

    def test_squid_may_store_larger_objects_than_it_comes_with(self):
        self.tune(text_of((turn, f"/{turn % 5}", 9_000_000) for turn in range(2000)), "--server", "squid")
        self.assertEqual((self.present["hits"], self.tuned["hits"]), ("0", "1000"))

    def test_the_second_half_has_no_say_in_the_choice(self):
        first = small_and_large(count=3000)
        chosen = self.tune(text_of(first + small_and_large(3000, 3000)), "--size", "1M")
        pairs = [(second, f"/pair{second // 2}", 300_000) for second in range(3000, 6000)]
        self.assertEqual(self.tune(text_of(first + pairs), "--size", "1M"), chosen)
        self.assertLess(int(self.tuned["hits"]), int(self.present["hits"]))
        self.assertIn("warning: the settings that won on the first half", self.summary)
        self.assertIn("That is no gain", self.config)

    def test_nor_has_the_size_of_its_objects(self):
        first = [(turn, f"/{turn % 5}", 9_000_000) for turn in range(1000)]
        chosen = [self.tune(text_of(first + [(turn, f"/late{turn % 5}", size) for turn in range(1000, 2000)]),
                            "--server", "squid", "--size", "1G") for size in (9_000_000, 90_000_000)]
        self.assertEqual(*chosen)

    def test_the_real_servers_best_is_reached(self):
        for trace, server, least in (EPA, "nginx", 72), (NASA, "nginx", 80.3), (EPA, "varnish", 77.7), \
                (NASA, "varnish", 82.8):
            self.tune(self.trace(trace), "--server", server, "--size", "2%", "--replay", "classic")
            self.assertGreaterEqual(100 * float(self.tuned["hit_ratio"]), least)


class Harm(TuneTest):
    @staticmethod
    def stream(status, size, duration):
        """A log that a size rule would serve well, with one request for a 2 MB film."""
        requests = [(*request, 200, 0.01) for request in small_and_large()]
        requests += [(6000, "/film", 2_000_000, 200, 0.1), (6001, "/film", size, status, duration)]
        return STREAM + "".join(
            f"{START + second}\tc\tGET\t{url}\t{code}\t{sent}\t-\t-\t-\t-\t{took}\n"
            for second, url, sent, code, took in requests)

    def keeps_out_what_would_fit(self, *arguments):
        settings = self.tune(*arguments, "--size", "3M")
        return "ladder" in settings or "admit" in settings or int(settings.get("max_object", 1 << 30)) < 2_000_000

    def test_large_ranges_and_slow_downloads_rule_a_size_rule_out(self):
        for log, reason in (self.stream(206, 100, 0.1), "range"), (self.stream(200, 2_000_000, 30), "slow"):
            for kind in "logged", "classic":
                self.assertFalse(self.keeps_out_what_would_fit(log, "--server", "varnish", "--replay", kind))
                self.assertRegex(self.summary, f"size rule is left out.*1 {reason}")
                self.assertIn(reason, self.config)
            self.assertFalse(self.keeps_out_what_would_fit(log, "--server", "nginx"))
            self.assertNotIn("proxy_no_cache", self.config)
            self.assertTrue(self.keeps_out_what_would_fit(log, "--server", "varnish", "--size-rule", "allow"))

    def test_a_quick_whole_download_does_not(self):
        log = self.stream(200, 2_000_000, 0.1)
        self.assertTrue(self.keeps_out_what_would_fit(log, "--server", "varnish"))
        self.assertFalse(self.keeps_out_what_would_fit(log, "--server", "varnish", "--size-rule", "never"))

    def test_what_is_larger_than_the_cache_may_be_kept_out_all_the_same(self):
        log = text_of((turn, "/film", 9_000_000) if turn % 10 == 0 else (turn, f"/{turn % 100}", 2000)
                      for turn in range(4000)) + line(4000, "/film", 100, status=206)
        self.assertEqual(self.tune(log, "--size", "1M"), {"max_object": "940000"})

    def test_a_slow_download_that_fits_the_storage_is_not_passed(self):
        log = self.stream(200, 2_000_000, 30) + f"{START + 6002}\tc\tGET\t/giant\t200\t9000000\t-\t-\t-\t-\t1\n"
        self.assertEqual(self.tune(log, "--server", "varnish", "--size", 2_400_000)["max_object"], "2100000")

    def test_no_fetch_fails_under_tuned_varnish(self):
        failures = 0
        for seed in range(8):
            dice = random.Random(seed)
            sizes = [int(200 * dice.paretovariate(0.6)) for _ in range(1500)]
            log = text_of((turn, f"/{name}", sizes[name]) for turn, name in
                          enumerate(dice.choices(range(1500), [1 / (rank + 9) for rank in range(1500)], k=4000)))
            self.tune(log, "--server", "varnish", "--size", "1M", "--goal", ("hits", "bytes")[seed % 2],
                      "--size-rule", ("auto", "never")[seed // 4])
            present, tuned = self.table("cachereplay", "--size", "1M", "--policy", f"varnish,{self.tuned['policy']}",
                                        "a.log")
            failures += int(present["failed_fetches"])
            self.assertEqual(tuned["failed_fetches"], "0")
            self.assertIn(f"{self.present['failed_fetches']} now, and 0 tuned", self.summary)
        self.assertGreater(failures, 8)


class Current(TuneTest):
    LOG = text_of(small_and_large())
    NGINX = """http { proxy_cache_path /c keys_zone=z:10m max_size=1m inactive=2h;
        server { location / { proxy_pass http://127.0.0.1:1; proxy_cache z; proxy_cache_min_uses 2; %s } } }"""

    def test_a_file_gives_the_server_its_settings_and_its_size(self):
        self.write("nginx.conf", self.NGINX % "")
        self.tune(self.LOG, "--current", "nginx.conf")
        self.assertEqual((self.present["policy"], self.present["cache_bytes"]),
                         ("nginx:inactive=2h:min_uses=2", "1048576"))
        self.tune(self.LOG, "--current", "nginx.conf", "--size", 5_000_000)
        self.assertEqual(self.present["cache_bytes"], "5000000")

    def test_so_does_a_command_line(self):
        self.tune(self.LOG, "--current", "varnishd -s malloc,2m -p nuke_limit=70")
        self.assertEqual((self.present["policy"], self.present["cache_bytes"]), ("varnish:nuke_limit=70", "2097152"))

    def test_a_cache_lock_rules_a_size_rule_out(self):
        self.write("nginx.conf", self.NGINX % "proxy_cache_lock on;")
        log = text_of((second, f"/{second // 10}", size) if size > 2000 else (second, url, size)
                      for second, url, size in small_and_large())
        self.assertLessEqual(self.tune(log, "--current", "nginx.conf").keys(), {"inactive", "min_uses"})
        self.assertIn("left out: with proxy_cache_lock on", self.summary)

    def test_a_size_rule_that_is_loosened_must_be_removed_by_hand(self):
        log = text_of((turn, f"/{turn % 50}", 5000) for turn in range(2000))
        for current, is_asked in (("nginx:max_object=1000", True), ("varnish:max_object=1000", True),
                                  ("nginx:ladder=20", True), ("squid:max_object=1000", False), ("nginx", False)):
            self.tune(log, "--current", current, "--size", "10M")
            self.assertEqual(self.tuned["hits"], "1000")
            for text in self.summary, self.config:
                self.assertEqual("Remove your present size rule" in text, is_asked, current)

    def test_its_own_file_needs_no_more_tuning(self):
        for server in SERVERS:
            self.tune(self.LOG, "--server", server, "--size", "1M", "-o", "mine.conf")
            written = self.tuned
            self.tune(self.LOG, "--current", "mine.conf")
            self.assertEqual((self.present, self.tuned), (written, written))

    def test_the_file_is_never_written_over_and_a_missing_one_is_named(self):
        self.write("nginx.conf", self.NGINX % "")
        self.tool("cachetune", "--current", "nginx.conf", "-o", "nginx.conf", stdin=self.LOG, status=2)
        self.assertIn("absent.conf", self.tool("cachetune", "--current", "absent.conf", stdin="", status=1).stderr)


class Verdicts(TuneTest):
    @staticmethod
    def logged_by(server, **settings):
        """A stream with the verdicts that the slow twin of a server gives."""
        dice, second, requests = random.Random(1), 0, []
        for name in dice.choices(range(400), [1 / (rank + 5) for rank in range(400)], k=12000):
            second += dice.randrange(4)
            requests.append((second, name, 3000 + 50 * name, 200))
        return STREAM + "".join(
            f"{START + second}\tc{second % 97}\tGET\t/{name}.png\t200\t{size}\t-\t-\t-\t{verdict}\t-\n"
            for (second, name, size, _), verdict in zip(requests, server(requests, **settings)))

    def test_the_present_cache_is_the_one_that_the_verdicts_show(self):
        self.tune(self.logged_by(slow_servers.nginx, capacity=1 << 30, inactive=120))
        self.assertEqual((self.present["policy"], self.present["ttl"]), ("nginx:inactive=2m", "-"))
        self.tune(self.logged_by(slow_servers.nginx, capacity=1 << 30, inactive=9 ** 9, ttl=300))
        self.assertEqual((self.present["policy"], self.present["ttl"]), ("nginx:inactive=30d", "300"))
        self.tune(self.logged_by(slow_servers.varnish, capacity=1_500_000), "--server", "varnish")
        self.assertAlmostEqual(int(self.present["cache_bytes"]), 1_500_000, delta=150_000)

    def test_what_the_user_says_goes_first(self):
        log = self.logged_by(slow_servers.nginx, capacity=1 << 30, inactive=9 ** 9, ttl=300)
        self.tune(log, "--current", "nginx:min_uses=2", "--size", "3M")
        self.assertEqual([self.present[column] for column in ("policy", "cache_bytes", "ttl")],
                         ["nginx:min_uses=2", str(3 << 20), "300"])
        self.tune(log, "--ttl", "1h")
        self.assertEqual(self.present["ttl"], "3600")

    def test_it_says_when_the_model_is_far_from_what_the_server_logged(self):
        log = self.logged_by(slow_servers.nginx, capacity=1 << 30, inactive=120)
        self.tune(log)
        late = [row.split("\t")[9] for row in log.splitlines()[6001:]]
        self.assertRegex(self.summary, rf"{100 * late.count('hit') / 6000:.1f}% \S+ what the server logged")
        self.assertNotIn("But the server logged", self.summary)
        self.tune(log, "--current", "nginx:inactive=1h", "--size", "1G", "--ttl", "1d")
        self.assertRegex(self.summary, r"points fewer hits than the model.*cacheadvise")
        self.tune(log, "--current", "nginx:inactive=5s")
        self.assertIn("points more hits than the model", self.summary)
        self.tune(text_of(small_and_large(count=1000)))
        self.assertNotIn("server logged", self.summary)

    def test_verdicts_that_no_cache_explains_leave_the_defaults_that_they_do_not_refute(self):
        dice = random.Random(2)
        for inactive, present in (600, "nginx"), (9 ** 9, "nginx:inactive=30d"):
            self.tune(self.logged_by(lambda requests: (
                dice.choice([verdict, "miss"]) for verdict in
                slow_servers.nginx(requests, capacity=1 << 30, inactive=inactive))))
            self.assertEqual((self.present["policy"], self.present["ttl"]), (present, "-"))
            self.assertNotIn("starting from", self.summary)


class Output(TuneTest):
    def test_every_row_is_what_cachereplay_gives(self):
        for server, overhead, block in ("nginx", 605, 4096), ("varnish", 344, 1), ("squid", 363, 4096):
            options = ("--size", "2M", "--ttl", "20m", "--seed", 7)
            self.tune(text_of(small_and_large()), "--server", server, *options)
            self.assertEqual(self.results, self.table(
                "cachereplay", "--policy", f"{server},forecast,pfoo-l,{self.tuned['policy']}", "--replay", "logged",
                "--warmup", "50%", "--overhead", overhead, "--block", block, *options, "a.log"))

    def test_each_change_has_a_contribution_and_they_add_up_to_the_gain(self):
        settings = self.tune(text_of((30 * second, *rest) for second, *rest in small_and_large()), "--size", "1M")
        steps = re.findall(r"([+-][\d.]+) ([+-][\d.]+) (\w+) from \S+ to (\S+)", self.summary)
        self.assertEqual({key: value for _, _, key, value in steps}, settings)
        self.assertGreater(len(steps), 1)
        for column, ratio in enumerate(("hit_ratio", "byte_hit_ratio")):
            self.assertAlmostEqual(sum(float(step[column]) for step in steps),
                                   100 * (float(self.tuned[ratio]) - float(self.present[ratio])), delta=0.2)

    def test_a_plain_trace_is_tuned_as_its_log_is(self):
        requests = small_and_large()
        self.tune(text_of(requests), "--size", "1M")
        of_log = self.results
        self.tune("".join(f"{second} {url[1:]} {size}\n" for second, url, size in requests), "--size", "1M")
        self.assertEqual(self.results, of_log)

    def test_threads_change_nothing(self):
        log = text_of(small_and_large())
        self.assertEqual(*(self.tool("cachetune", "--size", "1M", "--threads", count, stdin=log).stdout
                           for count in (1, 3)))

    def test_the_cache_directory_is_the_one_given(self):
        for server in "nginx", "squid":
            self.tune(text_of(small_and_large(count=100)), "--server", server, "--cache-dir", "/srv/kept")
            self.assertIn(" /srv/kept ", self.config)

    def test_sizes_that_a_server_cannot_take_get_a_warning(self):
        log = text_of(small_and_large(count=100))
        for server, size, warning in ("varnish", "100K", "no cache under 1M"), ("squid", "1.5M", "uses 1M"):
            self.tune(log, "--server", server, "--size", size)
            self.assertIn(warning, self.summary)

    def test_the_shortest_logs_and_the_oddest_sizes_get_an_answer(self):
        self.assertIn("one request", self.tool("cachetune", stdin=line(0, "/a"), status=1).stderr)
        for server in SERVERS:
            for count, size in (2, "1"), (3, "1000P"), (7, "0.0001%"), (30, "5K"):
                self.tune(text_of(small_and_large(count=count)), "--server", server, "--size", size)
                self.assertIn("the figures are rough", self.summary)

    def test_wrong_usage_is_found_before_the_log_is_read(self):
        for options, cause in [(("--size", "1M,2M"), "one size"), (("--size", "0"), "one size"),
                               (("--unit-size",), "set in bytes"),
                               (("--current", "nginx:inactive=soon"), "soon"),
                               (("--current", "nginx:nuke_limit=3"), "nuke_limit"),
                               (("--server", "squid", "--current", "nginx"), "--current is for nginx")]:
            self.assertIn(cause, self.tool("cachetune", *options, "absent.log", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
