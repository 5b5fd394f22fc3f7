"""The harness for real servers: its clock, its verdicts, and that it leaves nothing behind."""

import os
import re
import unittest
from pathlib import Path

from live import SERVERS, LiveTest, Nginx, Varnish, Visit, hits, visits_of, wait_until
from support import line


def start(server):
    server.start_stock(2 << 20)
    return server


def processes_in(folder):
    def is_there(process):
        try:
            return Path(os.readlink(process / "cwd")).is_relative_to(folder)
        except OSError:
            return False
    return [process for process in Path("/proc").glob("[0-9]*") if is_there(process)]


class Harness(LiveTest):
    def test_copies_expire_in_the_time_of_the_trace(self):
        visits = [Visit(time, "/a", 1000) for time in (0, 295, 360, 600, 900)]
        for kind in SERVERS.values():
            with self.subTest(kind.name):
                self.assertEqual(hits(start(self.server(kind)), visits, ttl=300), "mhmhm")

    def test_each_server_evicts_between_requests(self):
        visits = [Visit(20 * number, f"/{name}", 700_000) for number, name in enumerate("aabcda")]
        for kind in SERVERS.values():
            with self.subTest(kind.name):
                self.assertEqual(hits(start(self.server(kind)), visits), "mhmmmm")

    def test_the_manager_of_nginx_drops_what_is_inactive(self):
        visits = [Visit(time, "/a", 1000) for time in (0, 590, 1180, 1790)]
        self.assertEqual(hits(start(self.server(Nginx)), visits), "mhhm")

    def test_varnish_hits_within_grace_and_refreshes_the_copy(self):
        visits = [Visit(time, "/a", 1000) for time in (0, 105, 200, 300)]
        self.assertEqual(hits(start(self.server(Varnish)), visits, ttl=100), "mhhm")

    def test_a_fetch_that_varnish_gives_up_is_a_failure(self):
        self.assertEqual(hits(start(self.server(Varnish)), [Visit(0, "/a", 5 << 20), Visit(1, "/b", 9)]), "Fm")

    def test_partial_requests_fetch_the_whole_object(self):
        first = [Visit(0, "/a", 900_000, 304), Visit(5, "/b", 500_000, 206, bytes=10),
                 Visit(9, "/c", 400_000, method="HEAD"), Visit(9, "/unknown", None, 304)]
        visits = first + [Visit(500, visit.target, visit.size or 10) for visit in first]
        for kind in Nginx, Varnish:
            with self.subTest(kind.name):
                self.assertEqual(hits(start(self.server(kind)), visits), "mmmmhhhm")

    def test_servers_stay_on_loopback_and_end_with_the_block(self):
        for kind in SERVERS.values():
            with self.subTest(kind.name):
                server = start(self.server(kind))
                server.request("/")
                sockets = self.sockets_of(processes_in(server.folder))
                if sockets is not None:
                    self.assertEqual({address.split(":")[0] for address in sockets}, {"0100007F"})
                server.stop()
                wait_until(lambda: not processes_in(server.folder), "the processes to end")

    def sockets_of(self, processes):
        """Their local addresses, or None where the system does not show them."""
        try:
            links = " ".join(os.readlink(file) for process in processes for file in (process / "fd").iterdir())
        except OSError:
            return None
        inodes = re.findall(r"socket:\[(\d+)", links)
        tables = [path.read_text() for path in Path("/proc/net").glob("[tu][cd]p*")]
        return [row[1] for table in tables for row in map(str.split, table.splitlines()) if row[9] in inodes]

    def test_a_server_ends_by_itself(self):
        server = self.server(Nginx, stepped=False, lifetime=3)
        server.start()
        self.assertEqual(server.process.wait(60), 124)

    def test_a_refused_configuration_is_reported(self):
        with self.assertRaisesRegex(RuntimeError, "unknown directive"):
            self.server(Nginx).start("no_such_thing on;")

    def test_the_two_kinds_of_replay(self):
        log = (line(0, "/a", 0, status=304) + line(1, "/a", 30, status=206) + line(2, "/a", 100) + line(3, "/a?x", 5) +
               line(4, "/a", 0, method="HEAD") + line(5, "/a", 90) + line(6, "/b", 7, status=404))
        requests = self.table("logparse", stdin=log)
        self.assertEqual([(visit.size, visit.counted) for visit in visits_of(requests, "classic")], [(100, 100)] * 2)
        self.assertEqual([(visit.size, visit.counted) for visit in visits_of(requests, "logged")],
                         [(None, 0), (30, 30), (100, 100), (100, 0), (90, 90)])


if __name__ == "__main__":
    unittest.main()
