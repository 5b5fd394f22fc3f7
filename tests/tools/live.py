"""Real servers for tests: the harness in bench/realservers, and a test case that cleans up after it."""

import sys

from support import SOURCE, TOOLS, ToolTest

sys.path.append(str(SOURCE / "bench"))
from realservers import *  # noqa: E402, F401, F403
from realservers import Origin, send  # noqa: E402

PROBE = TOOLS.parent / "tests" / "config_probe"


def hits(server, visits, ttl=None):
    """A letter for each visit: hit, miss or Failed."""
    return "".join("F" if outcome.failed else "h" if outcome.hit else "m" for outcome in send(server, visits, ttl))


class LiveTest(ToolTest):
    def config(self, settings, size="2M", folder="cache", keys=1000, comment=""):
        """The file that cachetune would write for these settings."""
        return self.tool(PROBE, settings, size, keys, folder, comment).stdout.decode()

    def server(self, kind, **options):
        """A server that is yet to be started, with its own `origin`. The test is skipped where there is none."""
        if not kind.binary():
            self.skipTest(f"{kind.name} is not installed")
        return self.entered(kind(self.entered(Origin()), **options))

    def entered(self, context):
        self.addCleanup(context.__exit__, None, None, None)
        return context.__enter__()
