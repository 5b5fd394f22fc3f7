"""cacheadvise finds each cause in generated logs, with the gain that an independent cache gives for its fix."""

import os
import re
import unittest
from dataclasses import replace

from sites import BROWSERS, SPAN, Cache, Request, Traffic, log_of, size_of
from support import ToolTest, rows

SEEDS = range(int(os.environ.get("MINE_SEEDS", 1)))
FOREVER = float("inf")


def without(*names):
    def key(request):
        path, _, query = request.url.partition("?")
        return path, tuple(part for part in query.split("&") if part and part.partition("=")[0] not in names)
    return key


def under(folder):
    return lambda request: request.url.startswith(folder)


def outside(folder):
    return lambda request: not request.url.startswith(folder)


def seeded(test):
    def each(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                test(self, Traffic(seed))
    return each


class CauseTest(ToolTest):
    def advise(self, requests, verdicts, *options):
        self.write("a.log", log_of(requests, verdicts))
        done = self.tool("cacheadvise", *options, "a.log")
        self.summary = done.stderr
        return rows(done.stdout)

    def check(self, site, cache, *expected, verdicts=True, skip=0):
        """Each expectation is a kind, a subject or a value, and the changes to the cache that remove the cause."""
        requests = site.sorted()
        logged = cache.verdicts(requests)[skip:]
        found = self.advise(requests[skip:], logged if verdicts else None)
        shown = self.summary, [(row["kind"], row["subject"], row["hit_gain"]) for row in found]
        for kind, subject, fix in expected:
            gain = (replace(cache, **fix).verdicts(requests)[skip:].count("HIT") - logged.count("HIT")) / len(logged)
            same = [row for row in found if row["kind"] == kind and (
                row["subject"] == subject if isinstance(subject, str)
                else abs(int(row["subject"]) / subject - 1) < 0.1)]
            self.assertEqual(len(same), 1, (kind, subject, gain, shown))
            # No log shows what a larger cache would have kept from before its start.
            self.assertAlmostEqual(float(same[0]["hit_gain"]), gain, delta=0.05 if skip else 0.02, msg=(kind, shown))
        self.assertEqual(len(found), len(expected), shown)
        gains = [float(row["hit_gain"]) for row in found]
        self.assertEqual(gains, sorted(gains, reverse=True))
        return found


class Keys(CauseTest):
    @seeded
    def test_a_buster_beside_a_parameter_that_selects(self, site):
        site.add(1500, lambda item: (f"/api/list?cat={item}&_={site.token()}", f"cat{item}"))
        for verdicts in (False, True):
            self.check(site, Cache(), ("parameter", "_", {"key": without("_")}), verdicts=verdicts)

    @seeded
    def test_a_bare_number(self, site):
        site.add(1500, lambda item: (f"/js/{item}.js?{site.random.randrange(10**9)}", f"js{item}"))
        self.check(site, Cache(), ("parameter", "(number)", {"key": lambda request: request.path}))

    @seeded
    def test_a_signature_and_its_expiry_only_gain_together(self, site):
        site.add(1500, lambda item: (f"/dl/{item}.pdf?Expires={site.token()}&Signature={site.token()}", f"dl{item}"))
        found = self.check(site, Cache(), ("parameter", "Expires,Signature", {"key": without("Expires", "Signature")}),
                           verdicts=False)
        self.assertIn("guards access", found[0]["advice"])

    @seeded
    def test_a_name_is_dropped_only_where_it_selects_nothing(self, site):
        site.add(1500, lambda item: (f"/js/{item}.js?t={site.token()}", f"js{item}"))
        site.add(1500, lambda item: f"/forum/view?t={item}", items=3000)
        found = self.check(site, Cache(), ("parameter", "t", {
            "key": lambda request: request.path if request.url.startswith("/js") else request.url}))
        self.assertIn("for /js/*.", found[0]["advice"])

    @seeded
    def test_parameters_that_select_are_kept(self, site):
        site.add(900, lambda item: f"/article?doc={site.random.randrange(3000)}")
        site.add(900, lambda item: f"/pic/{item}.jpg?w={site.random.choice([320, 640])}", items=400)
        site.add(900, lambda item: f"/tile?id={item}", items=3000, size=4096)
        site.add(900, lambda item: f"/pixel.gif?event={site.token()}", size=43)
        self.check(site, Cache(), verdicts=False)

    def test_a_name_that_says_it_selects_is_kept_even_where_all_sizes_agree(self):
        for name in "sort", "product_id", "itemId", "request_id":
            site = Traffic(0, visits=100)
            requests = site.add(400, lambda item: (f"/list?{name}={site.token()}", "list")).sorted()
            self.assertEqual([row["subject"] for row in self.advise(requests, None)], [name] * (name == "request_id"))

    @seeded
    def test_a_cache_that_ignores_a_parameter_already_is_healthy(self, site):
        site.add(1500, lambda item: (f"/news/story-{item}?gclid={site.token()}", f"story{item}"))
        self.check(site, Cache(key=without("gclid")))
        self.check(site, Cache(key=without("gclid"), ttl=lambda request: 300),
                   ("ttl", 300, {"ttl": Cache.ttl}))

    @seeded
    def test_parameter_order(self, site):
        site.add(1500, lambda item: ("/thumb?" + "&".join(site.random.sample([f"id={item}", "w=3", "h=2", "q=8"], 4)),
                                     f"thumb{item}"), items=80)
        self.check(site, Cache(), ("parameter_order", "/thumb", {
            "key": lambda request: (request.path, frozenset(re.split("[?&]", request.url)))}))

    @seeded
    def test_hosts_merge_but_not_with_another_site(self, site):
        for request in site.requests:
            request.host = site.random.choices(["a.example", "b.example", "c.example", "d.example"], [8, 4, 2, 1])[0]
        site.add(900, lambda item: (f"/img/photo-{item}.jpg", f"other{item}"), host="other.example")
        self.check(site, Cache(), ("hosts", "a.example,b.example,c.example,d.example", {
            "key": lambda request: (request.host == "other.example", request.url)}))

    @seeded
    def test_varies_by_agent(self, site):
        self.check(site, Cache(key=lambda request: (request.url, request.agent)),
                   ("varies", "agent", {"key": Cache.key}))

    @seeded
    def test_varies_by_client(self, site):
        self.check(site, Cache(key=lambda request: (request.url, request.client)),
                   ("varies", "client", {"key": Cache.key}))

    @seeded
    def test_personal_pages_are_never_advised(self, site):
        """Neither their path nor a pass gives them away: only their sizes do, even by a few bytes."""
        for spread in (3000, 20):
            for _ in range(1200):
                client, agent = site.visitor()
                url = f"/s{spread}/{site.popular(5)}"
                site.requests.append(Request(site.moment(), url, 9000 + size_of(client) % spread, client, agent))
        self.check(site, Cache(stores=lambda request: not re.match(r"/s\d", request.url)))
        self.check(site, Cache(key=lambda request: (request.url, under("/s3")(request) and request.client),
                               stores=outside("/s2")))
        requests = site.sorted()  # Hits hide whether a few bytes are the client's own or the moment's.
        found = self.advise(requests, Cache(key=lambda request: (request.url, under("/s2")(request) and request.client),
                                            stores=outside("/s3")).verdicts(requests))
        self.assertIn("if it is a name, change nothing", found[0]["advice"])


class Encodings(CauseTest):
    @staticmethod
    def compress(site):
        """One agent in five takes no compressed reply."""
        for request in site.requests:
            if BROWSERS.index(request.agent) % 5 and not request.url.startswith("/img"):
                request.size //= 4
        return site

    @seeded
    def test_a_copy_for_each_is_no_fault_and_hides_none(self, site):
        cache = Cache(key=lambda request: (request.url, request.size))
        self.check(self.compress(site), cache)
        self.assertIn("no limit on size or time reproduces 100.0%", self.summary)
        self.check(site, replace(cache, size=1e6), ("size", 1e6, {"size": FOREVER}))
        self.check(site, replace(cache, ttl=lambda request: 600), ("ttl", 600, {"ttl": Cache.ttl}))

    @seeded
    def test_one_copy_may_be_sent_in_both(self, site):
        self.check(self.compress(site), Cache(inactive=300), ("inactive", 300, {"inactive": FOREVER}))
        self.assertRegex(self.summary, r"reproduces (99\.\d|100\.0)%")


class Crawlers(CauseTest):
    def crawl(self, site, **fields):
        before = Cache().hit_ratio(site.sorted())
        site.add(1500, lambda item: f"/calendar/{site.token()}", **fields)
        found = self.advise(site.sorted(), Cache().verdicts(site.sorted()), "--server", "nginx")
        self.assertEqual([row["kind"] for row in found], ["crawler"])
        self.is_refused = "#> " not in found[0]["lines"]
        self.assertAlmostEqual(float(found[0]["hit_gain"]), before - Cache().hit_ratio(site.sorted()), delta=0.02)
        self.assertIn(f"crawlers made {1500 / len(site.requests):.1%}", self.summary)
        return found[0]["subject"]

    @seeded
    def test_by_its_agent(self, site):
        agent = "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; ExampleBot/1.2; +https://bot.example)"
        self.assertEqual(self.crawl(site, agent=agent), "ExampleBot")

    @seeded
    def test_a_program_that_does_not_say_so(self, site):
        self.assertEqual(self.crawl(site, agent="python-requests/2.31"), "python-requests")
        self.assertFalse(self.is_refused)  # It may be a customer's.

    def test_a_word_that_other_crawlers_use_too_is_no_name(self):
        self.assertEqual(self.crawl(Traffic(0), agent="Example web spider/4.0"), "Example web spider")
        self.assertTrue(self.is_refused)
        self.assertEqual(self.crawl(Traffic(0), agent="Mozilla/5.0 (a bot)"), "Mozilla/5.0 (a bot)")
        self.assertFalse(self.is_refused)

    @seeded
    def test_a_client_that_claims_to_be_a_browser(self, site):
        self.assertEqual(self.crawl(site, client="203.0.113.9"), "203.0.113.9")

    @seeded
    def test_many_clients_with_one_browser(self, site):
        self.assertEqual(self.crawl(site, agent="Mozilla/5.0 (Windows) Chrome/9"), "Mozilla/5.0 (Windows) Chrome/9")

    @seeded
    def test_a_network_that_changes_its_addresses_and_its_agents(self, site):
        before = Cache().hit_ratio(site.sorted())
        site.requests += [Request(site.moment(), f"/calendar/{number}", 9000, f"198.18.{number % 3}.{number % 250}",
                                  f"Mozilla/5.0 (Windows) Chrome/{number % 499}") for number in range(1500)]
        found, = self.advise(site.sorted(), None, "--server", "nginx")
        self.assertEqual((found["kind"], found["subject"]), ("crawler", "198.18.*"))
        self.assertAlmostEqual(float(found["hit_gain"]), before - Cache().hit_ratio(site.sorted()), delta=0.02)
        self.assertIn(r'#> if ($remote_addr ~ "^198\.18\.[0-9]")', found["lines"])


class Limits(CauseTest):
    @seeded
    def test_healthy(self, site):
        self.check(site, Cache())
        self.check(site, Cache(), verdicts=False)
        self.check(site, Cache(), skip=1000)
        self.check(site, Cache(size=1e9, ttl=lambda request: 86400, inactive=86400, fetch=lambda request: 0.1))
        self.assertIn("nothing to fix", self.summary)

    @seeded
    def test_ttl(self, site):
        for seconds in (10, 60, 300, 3600):
            for word in ("EXPIRED", "MISS"):
                self.check(site, Cache(ttl=lambda request: seconds, expired=word), ("ttl", seconds, {"ttl": Cache.ttl}))

    @seeded
    def test_ttl_with_a_grace_that_hides_the_age_of_busy_copies(self, site):
        self.check(Traffic(site.random.random(), visits=4000), Cache(ttl=lambda request: 120, grace=10, expired="MISS"),
                   ("ttl", 120, {"ttl": Cache.ttl}))

    @seeded
    def test_lifetimes_that_differ_by_group(self, site):
        def lifetimes(news, images):
            return lambda request: {"/new": news, "/img": images}.get(request.url[:4], FOREVER)
        for word in ("EXPIRED", "MISS"):
            self.check(site, Cache(ttl=lifetimes(60, 900), expired=word),
                       ("ttl", 60, {"ttl": lifetimes(FOREVER, 900)}), ("ttl", 900, {"ttl": lifetimes(60, FOREVER)}))

    @seeded
    def test_inactive(self, site):
        for seconds in (60, 600):
            self.check(site, Cache(inactive=seconds), ("inactive", seconds, {"inactive": FOREVER}))

    @seeded
    def test_size(self, site):
        for size, eviction in ((3e5, "lru"), (2e6, "lru"), (1e6, "fifo")):
            self.check(site, Cache(size=size, eviction=eviction), ("size", size, {"size": FOREVER}))

    @seeded
    def test_size_with_downloads_that_are_larger_than_the_cache(self, site):
        site.add(40, lambda item: f"/iso/{site.token()}", size=10**7)
        self.check(site, Cache(size=1e6, stores=outside("/iso")), ("size", 1e6, {"size": FOREVER}))

    @seeded
    def test_size_with_a_cache_that_stores_at_the_second_request(self, site):
        self.check(site, Cache(size=1e6, min_uses=2), ("size", 1e6, {"size": FOREVER}))
        self.assertIn("request number 2", self.summary)

    @seeded
    def test_purges(self, site):
        for period in (300, 600, 3600):
            self.check(site, Cache(purges=list(range(period, SPAN, period))), ("purge", period, {"purges": []}))
        self.check(site, Cache(purges=[SPAN / 2]), ("purge", SPAN / 2 - site.sorted()[0].time, {"purges": []}))

    @seeded
    def test_a_log_that_starts_with_a_warm_cache(self, site):
        self.check(site, Cache(ttl=lambda request: 600), ("ttl", 600, {"ttl": Cache.ttl}), skip=1000)
        self.check(site, Cache(size=1e6), ("size", 1e6, {"size": FOREVER}), skip=1000)

    @seeded
    def test_a_cache_that_no_explanation_fits_is_not_diagnosed(self, site):
        for cache in (Cache(size=1e6, eviction="random"), Cache(size=1e6, nodes=4), Cache(inactive=600, nodes=3)):
            self.check(site, cache)
            self.assertIn("cannot tell", self.summary)


class Storing(CauseTest):
    @seeded
    def test_never_stored(self, site):
        site.add(1200, lambda item: f"/shop/item-{item}")
        self.check(site, Cache(stores=outside("/shop")), ("never_stored", "/shop/*", {"stores": Cache.stores}))

    def test_cookies_are_not_taken_from_urls_that_the_log_does_not_show(self):
        for other_visits, is_off in (500, False), (0, True):
            requests = Traffic(0, other_visits).add(1200, lambda item: f"/shop/item-{item}").sorted()
            found, = self.advise(requests, Cache(stores=outside("/shop")).verdicts(requests), "--server", "varnish")
            self.assertEqual(("#> " in found["lines"], "such as a login page" in found["advice"]), (is_off, is_off))

    @seeded
    def test_a_long_tail_is_not_taken_for_never_stored(self, site):
        site.add(900, lambda item: f"/archive/{site.random.randrange(600)}")
        self.check(site, Cache(inactive=120), ("inactive", 120, {"inactive": FOREVER}))

    @seeded
    def test_passed_pages_are_no_fault_but_passed_assets_are(self, site):
        self.check(site, Cache(passes=lambda request: request.url.startswith(("/account", "/news"))))
        self.check(site, Cache(passes=lambda request: request.url.startswith(("/account", "/img"))),
                   ("never_stored", "/img/*", {"passes": Cache.passes}))

    @seeded
    def test_ranges(self, site):
        site.add(1200, lambda item: f"/video/{item}.mp4", items=10, status=206, size=2**20)
        self.check(site, Cache(stores=outside("/video")), ("ranges", "/video/*", {"stores": Cache.stores}))
        self.check(site, Cache())

    @seeded
    def test_statuses(self, site):
        site.add(900, lambda item: f"/old/{item}", status=301, size=160)
        site.add(600, lambda item: f"/icons/{item}.png", status=404, size=500)
        site.add(600, lambda item: f"/broken/{item}", status=500, size=500)
        self.check(site, Cache(stores=lambda request: request.status == 200),
                   ("status", "301 /old/*", {"stores": lambda request: request.status in (200, 301)}),
                   ("status", "404 /icons/*", {"stores": lambda request: request.status in (200, 404)}))

    @seeded
    def test_stampede(self, site):
        site.bursts(40, 30, 6)
        for seconds in (0.7, 3, 10):
            self.check(site, Cache(fetch=lambda request: seconds * under("/live")(request)),
                       ("stampede", "/live/*", {"fetch": Cache.fetch}))


class Together(CauseTest):
    @seeded
    def test_lifetime_and_size(self, site):
        for word in ("EXPIRED", "MISS"):
            self.check(site, Cache(size=1e6, ttl=lambda request: 600, expired=word),
                       ("ttl", 600, {"ttl": Cache.ttl}), ("size", 1e6, {"size": FOREVER}))

    @seeded
    def test_lifetime_idle_time_and_purges(self, site):
        self.check(site, Cache(inactive=400, ttl=lambda request: 900, purges=list(range(2000, SPAN, 2000))),
                   ("ttl", 900, {"ttl": Cache.ttl}), ("inactive", 400, {"inactive": FOREVER}),
                   ("purge", 2000, {"purges": []}))

    @seeded
    def test_limits_that_hide_each_other_are_also_weighed_together(self, site):
        cache = Cache(inactive=600, ttl=lambda request: 600)
        found = self.check(site, cache, ("ttl", 600, {"ttl": Cache.ttl}))
        self.assertIn("Raise the idle limit of 10m", found[0]["advice"])
        self.assertAlmostEqual(float(re.search(r"together would gain ([\d.]+)", self.summary)[1]) / 100,
                               Cache().hit_ratio(site.sorted()) - cache.hit_ratio(site.sorted()), delta=0.01)

    @seeded
    def test_five_causes(self, site):
        site.add(1000, lambda item: f"/shop/item-{item}").bursts(30, 30, 6)
        site.add(1000, lambda item: (f"/story/{item}?fbclid={site.token()}", f"story{item}"), items=10)
        cache = Cache(size=3e6, stores=outside("/shop"), fetch=lambda request: 3 * under("/live")(request),
                      ttl=lambda request: 120 if request.url.startswith("/static") else FOREVER)
        self.check(site, cache, ("size", 3e6, {"size": FOREVER}), ("ttl", 120, {"ttl": Cache.ttl}),
                   ("never_stored", "/shop/*", {"stores": Cache.stores}),
                   ("stampede", "/live/*", {"fetch": Cache.fetch}), ("parameter", "fbclid", {"key": without("fbclid")}))


if __name__ == "__main__":
    unittest.main()
