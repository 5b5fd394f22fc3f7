"""Real servers for tests: the harness in bench/realservers, and a test case that cleans up after it."""

import sys

from support import SOURCE, ToolTest

sys.path.append(str(SOURCE / "bench"))
from realservers import *  # noqa: E402, F401, F403
from realservers import Origin  # noqa: E402


class LiveTest(ToolTest):
    def server(self, kind, **options):
        """A server that is yet to be started, with its own `origin`. The test is skipped where there is none."""
        if not kind.binary():
            self.skipTest(f"{kind.name} is not installed")
        return self.entered(kind(self.entered(Origin()), **options))

    def entered(self, context):
        self.addCleanup(context.__exit__, None, None, None)
        return context.__enter__()
