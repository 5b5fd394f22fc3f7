"""The files that cachetune writes do no harm on the real servers.

Each test also tries the obvious other way to write the rule, to show that it would see the harm.
"""

import random
import threading
import unittest

from live import Client, Content, LiveTest, Nginx, Squid, Varnish, Visit, hits, wait_until

HUGE = 50 << 20
# By chance, the random rules store fewer than one huge reply in 60,000.
NGINX = "nginx:max_object=100000", "nginx:ladder=10000"
VARNISH = "varnish:max_object=100000", "varnish:admit=10000"
OUR_RULE = "proxy_no_cache $mine_skip;"


class Safety(LiveTest):
    def changed(self, text, old, new):
        self.assertIn(old, text)
        return text.replace(old, new)

    def nginx(self, text, http="", server="", location=""):
        nginx = self.server(Nginx)
        nginx.start(f"{http}\n{text}", f"proxy_cache mine; {location}", server)
        return nginx

    def varnish(self, text, before="", after="", options=()):
        varnish = self.server(Varnish)
        varnish.start(f"{before}\n{text}\n{after}", [*Varnish.options_in(text), *options])
        return varnish

    def each(self, recipes, **options):
        return [self.config(settings, **options) for settings in recipes]


class Privacy(Safety):
    def leaks(self, server, headers=None):
        """Whether a stranger is served the page of the user before them."""
        server.origin.answer = lambda asked: Content(
            100, headers=headers or {}, start=b"secret" if "cookie" in asked.headers or "x-user" in asked.headers
            else b"public")
        target = f"/{len(server.origin.asked)}"
        mark = {"X-User": "ann"} if headers else {"Cookie": "session=ann"}
        self.assertEqual(server.request(target, headers=mark).start[:6], b"secret")
        return server.request(target).start[:6] == b"secret"

    def test_the_users_own_proxy_no_cache_holds_at_every_level(self):
        theirs = "proxy_no_cache $cookie_session;"
        for text in self.each(NGINX):
            for level in "http", "server", "location":
                self.assertFalse(self.leaks(self.nginx(text, **{level: theirs})), level)
            self.assertFalse(self.leaks(self.nginx(text + theirs)))
            self.assertTrue(self.leaks(self.nginx(self.changed(text, OUR_RULE, ""), server=theirs, location=OUR_RULE)))

    def test_private_replies_are_not_stored(self):
        kinds = [{"Cache-Control": "private, max-age=60"}, {"Cache-Control": "no-store"}, {"Set-Cookie": "a=b"}]
        for text in self.each(NGINX):
            server = self.nginx(text)
            for headers in *kinds, {"Cache-Control": None}:
                self.assertFalse(self.leaks(server, headers), headers)
            self.assertTrue(self.leaks(self.nginx(text + "proxy_cache_valid 1h;"), {"Cache-Control": None}))
        for text in self.each(VARNISH):
            server = self.varnish(text)
            for headers in *kinds, None:
                self.assertFalse(self.leaks(server, headers), headers)
            hasty = self.changed(text, "    call mine_admit;", "call mine_admit; return (deliver);")
            self.assertTrue(self.leaks(self.varnish(hasty), kinds[0]))

    def test_squid_keeps_private_replies_and_the_users_own_rule(self):
        server = self.server(Squid)
        text = self.config("squid:policy=gdsf:max_object=100000", folder=server.cache_dir)
        server.start(f"acl session req_header Cookie .\ncache deny session\n{text}")
        for headers in {"Cache-Control": "private, max-age=600"}, {"Cache-Control": "no-store"}, None:
            self.assertFalse(self.leaks(server, headers), headers)
        self.assertTrue(self.leaks(server, {"Cache-Control": "max-age=600"}))

    def test_the_users_own_vcl_still_runs(self):
        theirs = """import std; sub vcl_backend_response {
            unset beresp.http.Internal;
            if (beresp.http.Personal) { set beresp.uncacheable = true; } }"""

        def shows_internals(server):
            server.origin.answer = lambda asked: Content(HUGE // 10, headers={"Internal": "yes"})
            return "internal" in server.request("/large").headers

        for text in self.each(VARNISH):
            server = self.varnish(text, before=theirs)
            self.assertFalse(shows_internals(server))
            self.assertFalse(self.leaks(server, {"Personal": "yes"}))
            self.assertTrue(shows_internals(self.varnish(text, after=theirs)))

    def test_the_rule_can_be_called_before_the_users_own_return(self):
        visits = [Visit(0, "/large", HUGE // 10)] * 2
        for text in self.each(VARNISH, size="64M"):
            for call, letters in ("call mine_admit;", "mm"), ("", "mh"):
                theirs = f"sub vcl_backend_response {{ {call} return (deliver); }}"
                self.assertEqual(hits(self.varnish(text, before=theirs), visits), letters)


class Freshness(Safety):
    def test_no_copy_stays_fresh_for_longer(self):
        visits = [Visit(time, "/a", 100) for time in (0, 99, 111)]
        for text in self.each(f"{settings}:inactive=300d" for settings in NGINX):
            self.assertEqual(hits(self.nginx(text), visits, ttl=100), "mhm")
            longer = "proxy_ignore_headers Cache-Control; proxy_cache_valid 1d;"
            self.assertEqual(hits(self.nginx(text + longer), visits, ttl=100), "mhh")
        for text in self.each(VARNISH):
            self.assertEqual(hits(self.varnish(text), visits, ttl=100), "mhm")
            longer = "sub vcl_backend_response { set beresp.grace = 1h; }"
            self.assertEqual(hits(self.varnish(text, after=longer), visits, ttl=100), "mhh")

    def test_a_confirmed_copy_is_not_drawn_again(self):
        # It is stored one time in four, so almost surely within 80 tries. Each later visit is in the grace.
        visits = [Visit(0, "/a", 20_000)] * 80 + [Visit(105 * number, "/a", 20_000) for number in range(1, 21)]
        text = self.config(VARNISH[1])
        self.assertEqual(hits(self.varnish(text), visits, ttl=100)[80:], "h" * 20)
        again = self.changed(text, " && !beresp.was_304", "")
        self.assertIn("m", hits(self.varnish(again), visits, ttl=100)[80:])


class Ranges(Safety):
    def cost(self, server, first):
        """What the origin sends for 100 bytes of a huge file."""
        server.origin.answer = lambda asked: Content(HUGE)
        reply = server.request("/film", headers={"Range": f"bytes={first}-{first + 99}"})
        self.assertEqual((reply.status, reply.length, reply.whole), (206, 100, True))
        server.settle()
        return server.origin.asked[-1].sent

    def test_nginx_fetches_only_the_range(self):
        for text in self.each(NGINX):
            server = self.nginx(text)
            self.assertEqual([self.cost(server, first) for first in (49 << 20, 0)], [100, 100])
            self.assertEqual(server.request("/film").length, HUGE)
            without = self.changed(text, "proxy_cache_max_range_offset 0;", "")
            self.assertGreater(self.cost(self.nginx(without), 49 << 20), 49 << 20)
            at_the_limit = self.changed(text, "range_offset 0;", "range_offset 100000;")
            self.assertGreater(self.cost(self.nginx(at_the_limit), 0), 100_000)

    def test_nginx_serves_ranges_of_what_it_holds_and_stores_no_part(self):
        visits = [Visit(0, "/a", 5000, status, bytes=100) for status in (206, 200, 206)]
        for text in self.each(NGINX):
            self.assertEqual(hits(self.nginx(text), visits), "mmh")
            passed_on = self.changed(text, "proxy_cache_max_range_offset 0;", "proxy_set_header Range $http_range;")
            self.assertEqual(hits(self.nginx(passed_on), visits), "mhh")

    def test_varnish_fetches_only_the_range_once_it_knows_the_size(self):
        for text in self.each(VARNISH):
            server = self.varnish(text)
            self.cost(server, 49 << 20)
            self.assertEqual([self.cost(server, first) for first in (49 << 20, 0)], [100, 100])
            self.assertEqual(server.request("/film").length, HUGE)
            server = self.varnish(self.changed(text, "return (pass(120s));", "set beresp.uncacheable = true;"))
            self.cost(server, 49 << 20)
            self.assertGreater(self.cost(server, 49 << 20), 49 << 20)


class Downloads(Safety):
    def unsized(self, server, size, kind):
        """A small object, twice a reply with no length, and the small object again."""
        content = Content(size, chunked=True, headers={"Content-Type": kind})
        reply = Visit(1, f"/{kind}", size, content=content)
        return hits(server, [Visit(0, f"/beside/{kind}", 100), reply, reply, Visit(30, f"/beside/{kind}", 100)])

    def test_a_download_with_no_length_arrives_whole_and_flushes_nothing(self):
        for text in self.each(NGINX):
            self.assertEqual(self.unsized(self.nginx(text), 5 << 20, "application/zip"), "mmmh")
            blind = self.changed(text, '"~^:" $mine_skip_unsized;', '"~^:" 0;')
            self.assertEqual(self.unsized(self.nginx(blind), 5 << 20, "application/zip"), "mmhm")
        for text in self.each(VARNISH):
            server = self.varnish(text)
            for kind in "application/zip", "text/html":
                self.assertEqual(self.unsized(server, 5 << 20, kind), "mmmh")
            blind = self.changed(text, "!beresp.http.Content-Length", "false")
            self.assertIn("F", self.unsized(self.varnish(blind), 5 << 20, "application/zip"))

    def test_pages_with_no_length_are_still_stored(self):
        for text in self.each(NGINX + VARNISH, size="256M"):
            server = self.nginx(text) if OUR_RULE in text else self.varnish(text)
            for kind in "text/html;charset=utf-8", "application/json", "image/svg+xml":
                self.assertEqual(self.unsized(server, 3000, kind), "mmhh")
            self.assertEqual(self.unsized(server, 3000, "video/mp4"), "mmmh")

    def read_slowly(self, server, size):
        """Three clients read nothing until the origin has sent everything. Which of them get it all?"""
        server.origin.answer = lambda asked: Content(size)
        clients = [Client(server.port) for _ in range(3)]
        for client in clients:
            self.addCleanup(client.close)
            client.ask("/film")
        replies = [client.begin() for client in clients]
        server.settle()
        return [client.finish(reply).length == size for client, reply in zip(clients, replies)]

    def test_slow_clients_get_the_whole_download(self):
        for text in self.each(VARNISH):
            self.assertEqual(self.read_slowly(self.varnish(text), HUGE), [True] * 3)
            self.assertIn(False, self.read_slowly(self.varnish(text, options=["-s", "Transient=malloc,10m"]), HUGE))

    def test_slow_clients_share_one_copy_where_the_log_shows_such_clients(self):
        # Small objects that recur, and large ones that do not: a size rule would win hits.
        draw, film = random.Random(1), 2 << 20
        log = "time\tclient\tmethod\turl\tstatus\tbytes\thost\treferrer\tagent\tcache\tduration\n"
        for second in range(4000):
            url, size, duration = (f"/film{second}", film, 30) if second % 20 == 0 else (
                f"/{draw.randrange(300)}", 5000, 0)
            log += f"{1700000000 + second}\tc\tGET\t{url}\t200\t{size}\t-\t-\t-\t-\t{duration}\n"
        for choice, copies in ("auto", 1), ("allow", 3):
            text = self.tool("cachetune", "--server=varnish", "--size=8M", "--size-rule", choice, stdin=log).stdout
            server = self.varnish(text.decode())
            self.assertEqual(self.read_slowly(server, film), [True] * 3)
            self.assertEqual(len(server.origin.asked), copies)


class Queues(Safety):
    def rush(self, server, is_done):
        """Ten clients ask for a rejected reply, and the origin keeps them waiting. Returns how many it holds."""
        gates = [threading.Event(), threading.Event()]
        arrivals = iter(range(100))

        def answer(asked):
            gates[min(next(arrivals), 1)].wait(120)
            return Content(HUGE // 10)

        server.origin.answer = answer
        self.addCleanup(gates[1].set)
        for _ in range(10):
            client = Client(server.port)
            self.addCleanup(client.close)
            client.ask("/large")
        wait_until(lambda: server.origin.asked and server.is_asleep(), "the first fetch")
        gates[0].set()
        wait_until(lambda: is_done(len(server.origin.asked)) and server.is_asleep(), "the other fetches")
        return len(server.origin.asked)

    def test_requests_for_a_rejected_reply_do_not_queue(self):
        for text in self.each(NGINX):
            self.assertEqual(self.rush(self.nginx(text), lambda count: count == 10), 10)
            self.assertEqual(self.rush(self.nginx(text + "proxy_cache_lock on;"), lambda count: count >= 1), 1)
        for text in self.each(VARNISH):
            self.assertEqual(self.rush(self.varnish(text), lambda count: count == 10), 10)
            no_marker = self.changed(text, "return (pass(120s));",
                                     "set beresp.ttl = 0s; set beresp.grace = 0s; return (deliver);")
            self.assertEqual(self.rush(self.varnish(no_marker), lambda count: count >= 2), 2)

    def test_the_users_own_min_uses_holds(self):
        visits = [Visit(0, "/a", 100)] * 4
        theirs = "proxy_cache_min_uses 3;"
        for text in self.each(NGINX):
            self.assertEqual(hits(self.nginx(text, http=theirs), visits), "mmmh")
        for text in self.each(f"{settings}:min_uses=2" for settings in NGINX):
            self.assertEqual(hits(self.nginx(text, location=theirs), visits), "mmmh")
            with self.assertRaisesRegex(RuntimeError, "duplicate"):
                self.nginx(text, http=theirs)


if __name__ == "__main__":
    unittest.main()
