"""The report as headless Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest

from reports import HOSTILE, visits
from support import ToolTest, line

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
FLAGS = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync"] + ["--no-sandbox"] * (os.geteuid() == 0)

# The report goes in frames, since Chromium's own window cannot be as narrow as a phone.
MEASURE = """<script>
const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
                       Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
function measure(frame) {
  const page = frame.contentDocument, faults = [];
  page.querySelectorAll('details').forEach(part => part.open = true);
  if (page.documentElement.scrollWidth > frame.clientWidth) faults.push('the page is too wide');
  for (const plot of page.querySelectorAll('svg')) {
    const edge = plot.getBoundingClientRect(), texts = [...plot.querySelectorAll('text')];
    const boxes = texts.map(text => text.getBoundingClientRect());
    boxes.forEach((box, i) => {
      const fault = what => faults.push(`${plot.parentNode.id}: ${texts[i].textContent} ${what}`);
      if (box.left < edge.left - 1 || box.right > edge.right + 1 || box.bottom > edge.bottom + 1)
        fault('is cut off');
      if (Math.min(box.height, box.width * 2) < 10) fault('is too small');
      if (boxes.slice(0, i).some(other => meet(box, other))) fault('overlaps');
    });
  }
  const style = element => frame.contentWindow.getComputedStyle(element);
  return {faults, scripts: page.scripts.length, plots: page.querySelectorAll('svg').length,
          paper: style(page.body).backgroundColor,
          inks: [...new Set([...page.querySelectorAll('.series > path')].map(p => style(p).stroke))]};
}
onload = () => document.body.textContent = JSON.stringify(
  [...document.querySelectorAll('iframe')].map(measure));
</script>"""


def luminance(colour):
    """WCAG 2's relative luminance of "rgb(r, g, b)"."""
    parts = [int(part) / 255 for part in re.findall(r"\d+", colour)]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear))


@unittest.skipUnless(CHROMIUM, "Chromium is not installed")
class Browser(ToolTest):
    def setUp(self):
        super().setUp()
        self.tool("loggen", "-n", 4000, "--pages", 100, "-o", "access.log")
        self.write("odd.log", visits([("/" + name + "w" * 300, []) for name in HOSTILE], 20))
        self.tool("plsa-train", "-k", 8, "-o", "m.bin", "access.log", "odd.log")
        self.tool("cachereplay", "-m", "m.bin", "-p", "all", "--interval", "10m", "-o", "1", "access.log")
        self.tool("browsesim", "-m", "m.bin", "--think", "0,1s,4s", "-o", "2", "access.log")
        self.tool("cachereplay", "--explain", "-p", "nginx,gdsf", "-s", "1M", "-o", "3", "access.log", "odd.log")
        self.write("tagged.log", "".join(line(n, f"/page{n % 5}?tag={n:08x}") for n in range(100)))
        self.tool("cacheadvise", "--server", "nginx", "--format", "tsv", "-o", "4", "tagged.log")
        self.tool("cachereport", "1", "2", "3", "4", "m.bin", "-o", "report.html")

    def chromium(self, page, *flags):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
            return subprocess.run([CHROMIUM, *FLAGS, f"--user-data-dir={profile}", *flags, page.as_uri()],
                                  capture_output=True, check=True, timeout=300).stdout.decode()

    def test_it_is_legible_on_a_phone_and_a_desktop_in_light_and_dark(self):
        report = html.escape((self.folder / "report.html").read_text(encoding="utf-8"))
        frames = self.write("frames.html", "<meta charset=utf-8>" + MEASURE + "".join(
            f'<iframe width={width} height=30000 srcdoc="{report}"></iframe>' for width in (360, 1200)))
        for dark in (False, True):
            shown = self.chromium(frames, "--dump-dom",
                                  f"--blink-settings=preferredColorScheme={int(not dark)}")
            for layout in json.loads(html.unescape(re.search("<body>(.*)</body>", shown, re.S)[1])):
                self.assertEqual(layout["faults"], [])
                self.assertEqual(layout["scripts"], 0)
                self.assertGreaterEqual(layout["plots"], 10)
                self.assertGreaterEqual(len(layout["inks"]), 10)
                paper = luminance(layout["paper"])
                self.assertEqual(paper < 0.1, dark)
                for ink in map(luminance, layout["inks"]):
                    self.assertGreaterEqual((max(ink, paper) + 0.05) / (min(ink, paper) + 0.05), 3)

    @unittest.skipUnless(shutil.which("pdftotext"), "pdftotext is not installed")
    def test_it_prints_with_its_plots(self):
        self.chromium(self.folder / "report.html", f"--print-to-pdf={self.folder}/report.pdf")
        printed = subprocess.run(["pdftotext", self.folder / "report.pdf", "-"], capture_output=True,
                                 check=True).stdout.decode()
        for words in ("BEST FOR HITS", "Hit ratio by cache size", "EM convergence"):
            self.assertIn(words, printed)


if __name__ == "__main__":
    unittest.main()
