"""What the tests of the tools share: running a tool, a scratch folder, and the real traces."""

import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(os.environ.get("MINE_SOURCE", Path(__file__).resolve().parents[2]))
TOOLS = Path(os.environ.get("MINE_TOOLS", SOURCE / "build" / "tools"))
SHARED = SOURCE.parent / "shared"
TRACES = Path(os.environ.get("MINE_TRACES", SHARED / "traces"))
# A sanitizer cannot run under a limit on address space, and its tools cannot be installed.
SANITIZED = os.environ.get("MINE_SANITIZER", "none") != "none"

EPA = "epa-http.txt.gz"
NASA = "nasa-19950801.tsv.gz"
CALGARY = "calgary-1994-10_1995-01.log.gz"
ELASTIC = "elastic-apache-combined.log.gz"
CLOUDPHYSICS = "cloudphysics.oracleGeneral.bin.gz"

START = 1710000000


def line(second, url, size=100, client="c", status=200, method="GET", referrer="-", agent="Reader/1"):
    """One line of a Combined log, `second` seconds after START."""
    stamp = time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(START + second))
    return f'{client} - - [{stamp}] "{method} {url} HTTP/1.1" {status} {size} "{referrer}" "{agent}"\n'


def rows(tsv):
    """The rows of TSV bytes, as dictionaries of strings."""
    header, *lines = tsv.decode("utf-8", "surrogateescape").split("\n")[:-1]
    return [dict(zip(header.split("\t"), row.split("\t"), strict=True)) for row in lines]


class ToolTest(unittest.TestCase):
    """Each test runs its tools in an empty folder, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def shared(self, name, folder=SHARED):
        """A file that is kept beside the project. The test is skipped where it is absent."""
        if not (folder / name).exists():
            self.skipTest(f"{name} is not in {folder}; see datasets/README.md")
        return folder / name

    def trace(self, name):
        return self.shared(name, TRACES)

    def tool(self, name, *arguments, stdin=b"", status=0, **options):
        """Runs a tool and checks its exit status. `stdout` is bytes and `stderr` is text."""
        done = subprocess.run(
            [TOOLS / name, *map(str, arguments)],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True, cwd=self.folder, timeout=600, **options)
        done.stderr = done.stderr.decode("utf-8", "replace")
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error:")
        return done

    def table(self, name, *arguments, **options):
        return rows(self.tool(name, *arguments, **options).stdout)


def tool_names():
    return sorted(path.stem for path in (SOURCE / "tools").glob("*.c"))
