import gzip
import shutil
import subprocess
import unittest

from support import SOURCE, ToolTest


@unittest.skipUnless(shutil.which("curl") and shutil.which("compress"), "curl or compress is not installed")
class Fetch(ToolTest):
    def fetch(self, *names):
        command = [SOURCE / "datasets/fetch", "--mirror", (self.folder / "mirror").as_uri(), "--to", "out", *names]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        return done.returncode, done.stderr, sorted(path.name for path in (self.folder / "out").iterdir())

    def test_traces_with_the_right_line_counts_are_kept(self):
        self.write("mirror/epa-http.txt.Z", subprocess.check_output(["compress"], input=b"x\n" * 47748))
        self.write("mirror/NASA_access_log_Jul95.gz", gzip.compress(b"x\n" * 1891714))
        self.write("mirror/NASA_access_log_Aug95.gz", gzip.compress(b"x\n" * 1569898))
        self.assertEqual(self.fetch(),
                         (0, "", ["NASA_access_log_Aug95.gz", "NASA_access_log_Jul95.gz", "epa-http.txt.Z"]))

    def test_a_short_damaged_or_absent_trace_leaves_no_file(self):
        self.write("mirror/NASA_access_log_Jul95.gz", gzip.compress(b"x\n" * 5))
        self.write("mirror/NASA_access_log_Aug95.gz", gzip.compress(b"x\n" * 1569898)[:-9])
        for name, cause in [("nasa-jul", "found 5"), ("nasa-aug", "not a whole"), ("epa", "cannot download")]:
            status, message, files = self.fetch(name)
            self.assertEqual((status, files), (1, []))
            self.assertIn(cause, message)


if __name__ == "__main__":
    unittest.main()
