"""What logmine says first: what the log is, what to change, what size, and where the requests go."""

import random
import re
import unittest

from reports import Page
from support import SHARED, ToolTest, line

MISSES = SHARED / "cases" / "misses"


def judged(second, url, verdict, size=100, **fields):
    return line(second, url, size, **fields).rstrip("\n") + f" {verdict}\n"


class FirstScreen(ToolTest):
    def screens(self, log, *options):
        """The terminal's text and the page's."""
        done = self.tool("logmine", "-k", 2, *options, stdin=log)
        return done.stderr, " ".join(Page(done.stdout).text.split())

    def idle_site(self):
        """Ten files, each asked for every 20 minutes, 20 times."""
        return "".join(line(120 * n, f"/{n % 10}.css", 1000) for n in range(200))

    def test_the_four_parts_come_in_order_and_the_policies_after_them(self):
        terminal, page = self.screens(self.idle_site())
        for text, marks in ((terminal, ["200 requests and 195K of replies", "What to change", "is enough",
                                        "Where the requests go",
                                        "costs the origin most", "Best for hits"]),
                            (page, ["200 requests and 195K of replies", "What to change", "is enough",
                                    "Where the requests go",
                                    "costs the origin most", "The policies compared", "Real servers"])):
            places = [text.index(mark) for mark in marks]
            self.assertEqual(places, sorted(places))
            self.assertIn("from 2024-03-09 16:00 to 2024-03-09 22:38 UTC", text)

    def test_stock_nginx_is_told_to_keep_idle_copies(self):
        # As it comes it never hits. With a long `inactive` all but the first ten requests do.
        for text in self.screens(self.idle_site()):
            self.assertRegex(text, r"\+95\.0 points of hits")
            self.assertRegex(text, r"proxy_cache_path[^;]*inactive=")
            self.assertIn("idle too long", text)
            self.assertIn("the policy does not matter", text)
            self.assertIn("$upstream_cache_status", text)

    def test_a_log_that_is_too_short_to_show_the_size_is_said_to_be(self):
        terminal, _ = self.screens("".join(line(n, f"/{n // 2}.css") for n in range(200)))
        self.assertIn("50.0% of the log's last requests are for new objects", terminal)
        self.assertNotIn("does not matter", terminal)

    def test_the_server_and_its_settings_can_be_named(self):
        for server in ("varnish", "nginx:inactive=1h"):
            terminal, page = self.screens(self.idle_site(), "--server", server, "--size", "10M")
            self.assertIn("Nothing to fix", page)
            self.assertIn(f"replay of {server} with 10M", terminal)
            self.assertRegex(terminal, r"95\.0% #+ +hit")
        self.tool("logmine", "--server", "apache", "absent.log", status=2)

    def test_the_servers_own_hits_and_the_crawlers_are_counted(self):
        log = "".join(judged(n, f"/{n % 10}.css", "HIT" if n >= 10 else "MISS", 100 if n >= 10 else 900,
                             client=f"c{n // 25}", agent="Googlebot/2.1" if n >= 75 else "Reader/1")
                      for n in range(100))
        for text in self.screens(log):
            self.assertIn("Crawlers made 25.0%", text)
            self.assertIn("logged hits for 90.0% of requests and 50.0% of bytes", text)
            self.assertIn("Nothing to fix", text)

    def test_a_miss_that_the_replay_would_have_served_is_not_drawn_as_a_hit(self):
        terminal, _ = self.screens("".join(judged(n, f"/{n % 10}.css", "MISS") for n in range(100)))
        self.assertRegex(terminal, r"90\.0% #+ +missed again")
        self.assertNotRegex(terminal, r"# +hit")

    def test_an_idle_limit_that_the_hits_refute_is_not_blamed(self):
        """No cache explains these verdicts, but copies hit after 20 idle minutes."""
        dice = random.Random(1)
        log = "".join(judged(120 * n, f"/{n % 10}.css", dice.choice(["HIT", "HIT", "MISS"])) for n in range(600))
        terminal, _ = self.screens(log)
        self.assertIn("cannot tell", terminal)
        self.assertNotRegex(terminal, "inactive from|idle too long")

    def test_the_costliest_urls_count_with_their_queries_and_are_masked(self):
        log = ("".join(line(n, f"/find?q={n}", 10) for n in range(30)) + line(40, "/a.css") + line(41, "/a.css") +
               line(42, "/big.zip;jsessionid=0123456789abcdef0123456789abcdef", 5 << 20))
        terminal, page = self.screens(log)
        self.assertRegex(terminal, r"30 requests +300B +/find \(30 queries\)")
        self.assertRegex(terminal, r"1 request +5M +/big\.zip")
        self.assertNotIn("0123456789abcdef", terminal + page)

    def test_a_log_that_one_parameter_makes_all_dynamic_still_gets_its_advice(self):
        log = "".join(line(n, f"/page{n % 5}?trace={n:08x}", 1000 + n % 5) for n in range(100))
        terminal, _ = self.screens(log)
        self.assertRegex(terminal, r"1\. .*trace.*: \+95\.0 points of hits")

    def test_sizes_suit_a_log_of_downloads(self):
        chance = random.Random(1)
        log = "".join(line(n, f"/{chance.randrange(12)}.iso", 700 << 20) for n in range(200))
        _, page = self.screens(log)
        smallest = re.search(r"the plots go from (\d+)G", page)
        self.assertGreaterEqual(int(smallest[1]), 2)
        self.assertNotIn("answers 0.0%", page)

    def test_the_generated_cases_lead_with_their_cause(self):
        for name, first in (("healthy", "Nothing to fix"), ("tracking", r"1\. .*(utm_|clid)"),
                            ("short_ttl", r"1\. .*(fresh|lifetime|ttl)")):
            terminal = self.tool("logmine", "-p", "lru", "-k", 2, self.shared(f"{name}.log.xz", MISSES)).stderr
            self.assertRegex(terminal, first)


if __name__ == "__main__":
    unittest.main()
