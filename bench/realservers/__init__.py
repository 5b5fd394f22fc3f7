"""Real nginx, Varnish and Squid on 127.0.0.1, for the tests and for `bench/run servers`.

    with Origin() as origin, Nginx(origin) as nginx:
        nginx.start(http="proxy_cache_path cache keys_zone=mine:1m;", location="proxy_cache mine;")
        outcomes = send(nginx, [Visit(0, "/a", 1000), Visit(3600, "/a", 1000)])
"""

from .origin import Asked, Content, Origin
from .replay import Outcome, Visit, score, send, visits_of
from .server import Server
from .servers import SERVERS, Nginx, Squid, Varnish
from .wire import Client, Reply, wait_until

__all__ = ["Asked", "Client", "Content", "Nginx", "Origin", "Outcome", "Reply", "SERVERS", "Server", "Squid",
           "Varnish", "Visit", "score", "send", "visits_of", "wait_until"]
