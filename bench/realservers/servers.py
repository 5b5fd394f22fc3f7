"""Each server's configuration around the one under test.

It keeps the server on 127.0.0.1, and lifts the timeouts that a step of the clock would set off.
They stop short of 2^31 milliseconds, so a trace may pause for up to 23 days.
"""

import re
import shlex
from collections.abc import Sequence

from .server import Server
from .wire import LOOPBACK, Reply


class Nginx(Server):
    name = program = "nginx"

    def start(self, http: str = "", location: str = "", server: str = "") -> None:
        """Each text goes in the block of its name. Paths are relative to `folder`; the upstream is `origin`."""
        temporary = " ".join(f"{kind}_temp_path {kind};" for kind in "client_body proxy fastcgi uwsgi scgi".split())
        (self.folder / "nginx.conf").write_text(f"""
            daemon off; pid nginx.pid; events {{}}
            http {{
                {temporary}
                {"" if "access_log" in http else "access_log off;"}
                keepalive_timeout 23d; keepalive_time 3000d; keepalive_requests 1000000000;
                client_header_timeout 23d; proxy_http_version 1.1; proxy_set_header Connection "";
                upstream origin {{
                    server {LOOPBACK}:{self.origin.port};
                    keepalive 4; keepalive_timeout 23d; keepalive_time 3000d; keepalive_requests 1000000000;
                }}
                {http}
                server {{
                    listen {LOOPBACK}:{self.port};
                    {server}
                    location / {{
                        proxy_pass http://origin;
                        {location}
                    }}
                }}
            }}
            """)
        # A zone adds the manager and the loader to the worker. Until the loader has run, a minute
        # after the start, the size of the zone is not known.
        has_zone = re.search(r"^[^#\n]*\bproxy_cache_path\b", http, re.M)
        self.launch(["-p", f"{self.folder}/", "-c", "nginx.conf", "-e", "stderr"], sleepers=3 if has_zone else 1)
        if self.clock:
            self.step(61)

    def start_stock(self, size: int) -> None:
        self.deploy(f"proxy_cache_path cache keys_zone=mine:10m max_size={size};")

    def deploy(self, text: str) -> None:
        self.start(http=text, location="proxy_cache mine;")


class Varnish(Server):
    name, program, version_option = "varnish", "varnishd", "-V"

    def start(self, vcl: str = "", options: Sequence[str] = ("-s", "malloc,64m")) -> None:
        """`vcl` follows the version and the backend."""
        (self.folder / "main.vcl").write_text(f"""vcl 4.1;
            backend default {{ .host = "{LOOPBACK}"; .port = "{self.origin.port}"; }}
            sub vcl_deliver {{
                if (obj.hits > 0 && obj.ttl <= 0s) {{ set resp.http.Stale = "yes"; }}
            }}
            {vcl}
            """)
        parameters = ["thread_pools=1", "thread_pool_min=10", "vsl_space=1m",
                      "cli_timeout=600", "timeout_idle=2000000", "send_timeout=2000000",
                      "backend_idle_timeout=2000000", "connect_timeout=600", "first_byte_timeout=600"]
        self.launch(["-F", "-j", "none", "-T", "none", "-n", f"{self.folder}/state", "-a", f"{LOOPBACK}:{self.port}",
                     "-f", f"{self.folder}/main.vcl", *(word for text in parameters for word in ("-p", text)),
                     *options], sleepers=1, STEPPED_THREAD="cache-exp")

    def start_stock(self, size: int) -> None:
        self.start(options=["-s", f"malloc,{size}"])

    @staticmethod
    def options_in(text: str) -> list[str]:
        """The options for varnishd in the comments of a file that cachetune wrote."""
        return shlex.split(re.findall(r"^#\s+varnishd (.*)", text, re.M)[0].replace("...", ""))

    def deploy(self, text: str) -> None:
        (self.folder / "mine.vcl").write_text(text)
        self.start('include "./mine.vcl";', self.options_in(text))

    def is_stale(self, reply: Reply) -> bool:
        return "stale" in reply.headers


class Squid(Server):
    name = program = "squid"

    def start(self, directives: str = "") -> None:
        (self.folder / "squid.conf").write_text(f"""
            http_port {LOOPBACK}:{self.port} accel defaultsite=site.test
            cache_peer {LOOPBACK} parent {self.origin.port} 0 no-query no-digest no-netdb-exchange originserver
            never_direct allow all
            http_access allow all
            pinger_enable off
            icp_port 0
            htcp_port 0
            dns_nameservers {LOOPBACK}
            udp_incoming_address {LOOPBACK}
            visible_hostname cache.test
            pid_filename none
            access_log none
            cache_log /dev/null
            netdb_filename none
            digest_generation off
            shutdown_lifetime 0 seconds
            client_idle_pconn_timeout 1 year
            server_idle_pconn_timeout 1 year
            request_start_timeout 1 year
            client_lifetime 10 years
            {directives}
            """)
        # The name keeps its shared memory apart from that of any other Squid.
        arguments = ["-N", "-d", "1", "-n", f"mine{self.port}", "-f", f"{self.folder}/squid.conf"]
        if self.spawn([*arguments, "-z"], {}).wait() != 0:
            raise RuntimeError(f"squid could not make its directories:\n{self.output()}")
        self.launch([*arguments, "-F"], sleepers=1)
        if self.clock:
            self.step(61)  # It stores nothing on disk until it has read the directory.

    def start_stock(self, size: int) -> None:
        self.start(f"cache_mem 0\ncache_dir ufs {self.cache_dir} {size >> 20} 1 1")

    def deploy(self, text: str) -> None:
        self.start(text)


SERVERS: dict[str, type[Server]] = {server.name: server for server in (Nginx, Varnish, Squid)}
