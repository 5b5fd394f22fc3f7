"""Sends a real nginx known requests, and reads back the logs that it writes."""

import time
import unittest

from nginx import Nginx, needs_nginx
from support import ToolTest

CUSTOM = """log_format custom '$time_iso8601|$status|$remote_addr:$remote_port|$request_time '
                  '$request_method $scheme://$host$request_uri $body_bytes_sent '
                  '"$http_user_agent" "$http_referer" xff=$http_x_forwarded_for';"""
FORMATS = CUSTOM + """
log_format main '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent '
                '"$http_referer" "$http_user_agent" "$http_x_forwarded_for"';
log_format json escape=json '{"msec":$msec,"remote_addr":"$remote_addr","host":"$host","request":"$request",'
                '"status":$status,"body_bytes_sent":"$body_bytes_sent","http_referer":"$http_referer",'
                '"http_user_agent":"$http_user_agent","http_x_forwarded_for":"$http_x_forwarded_for"}';
"""
SERVER = "".join(f"access_log {name}.log {name};" for name in ("combined", "main", "json", "custom")) + """
location / { return 200 'twelve bytes'; }
location /gone { return 410 'gone'; }
"""
# Method, URL, status and bytes.
REQUESTS = [("GET", "/", "200", "12"), ("GET", "/a%20b.html?x=1&y=2", "200", "12"), ("HEAD", "/", "200", "0"),
            ("POST", "/gone", "410", "4"), ("PROPFIND", "/dav/", "200", "12")]
HEADERS = {"Host": "www.example.org", "User-Agent": 'Slate 8" (a|b)', "Referer": "http://www.example.org/r",
           "X-Forwarded-For": "192.0.2.7, 10.0.0.1"}


@needs_nginx
class NginxLogs(ToolTest):
    def setUp(self):
        super().setUp()
        self.started = int(time.time())
        with Nginx(self.folder, SERVER, FORMATS) as nginx:
            for method, url, _, _ in REQUESTS:
                nginx.request(url, method, HEADERS)
            nginx.send(b"\x16\x03\x01\r\n\r\n")
        self.ended = time.time()

    def check(self, arguments, **wanted):
        found = self.table("logparse", "--strict", *arguments)
        self.assertEqual([(row["method"], row["url"], row["status"], row["bytes"]) for row in found], REQUESTS)
        wanted = {"client": "127.0.0.1", "host": "-", "referrer": HEADERS["Referer"],
                  "agent": r"Slate 8\x22 (a|b)", **wanted}
        for row in found:
            self.assertEqual({name: row[name] for name in wanted}, wanted)
            self.assertTrue(self.started - 1 <= float(row["time"]) <= self.ended, row)

    def test_combined(self):
        self.check(["combined.log"])
        self.assertIn("1 non-request", self.tool("logparse", "combined.log").stderr)

    def test_the_packaged_format_with_forwarded_for(self):
        self.check(["main.log"])
        self.check(["main.log", "--forwarded-for"], client="192.0.2.7")

    def test_json(self):
        self.check(["json.log"], host="www.example.org", agent=HEADERS["User-Agent"])

    def test_a_custom_format_pasted_from_the_configuration(self):
        self.check(["custom.log", "--log-format", CUSTOM, "--forwarded-for"], host="www.example.org",
                   client="192.0.2.7")


if __name__ == "__main__":
    unittest.main()
