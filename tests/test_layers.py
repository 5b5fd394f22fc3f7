"""The shape of the source: includes run one way, and the build leaves nothing out."""

import graphlib
import os
import re
import subprocess
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
LIBRARY = SOURCE / "libmine"

# Each layer, lowest first, with its public headers.
LAYERS = {
    "base": "base units output cluster lists",
    "cache": "outlook policy_hooks live",
    "log": "input reader url log",
    "session": "session matrix",
    "model": "model next predict plsa dump",
    "trace": "trace files",
    "replay": "policy cache plugin explain replay",
    "tune": "tune config",
    "advice": "advice",
    "hints": "hints",
    "hypertext": "hypertext",
    "browse": "browse",
    "query": "query",
    "synth": "synth flights",
    "plot": "",
    "report": "report",
    "job": "job",
}


def layer_of(path):
    top = path.relative_to(LIBRARY).parts[0]
    return next(rank for rank, (name, headers) in enumerate(LAYERS.items())
                if top == name or (top == "include" and path.stem in headers.split()))


def includes_of(path):
    text = path.read_text()
    return ([LIBRARY / "include" / name for name in re.findall(r"^#include <(mine/.*)>", text, re.M)] +
            [LIBRARY / name for name in re.findall(r'^#include "(.*)"', text, re.M)])


class Layers(unittest.TestCase):
    graph = {path: includes_of(path) for path in LIBRARY.rglob("*.[ch]")}

    def test_no_file_includes_a_higher_layer(self):
        self.assertEqual([(path.name, header.name) for path, headers in self.graph.items()
                          for header in headers if layer_of(header) > layer_of(path)], [])

    def test_headers_form_no_cycle(self):
        self.assertEqual(set(graphlib.TopologicalSorter(self.graph).static_order()), set(self.graph))

    def test_no_files_call_each_other_in_a_circle(self):
        archive = Path(os.environ.get("MINE_TOOLS", SOURCE / "build/tools")).parent / "libmine/libmine.a"
        listing = subprocess.run(["nm", "-g", "-A", "-P", archive], capture_output=True, text=True, check=True)
        symbols = [row.split()[:3] for row in listing.stdout.splitlines()]
        homes = {name: file for file, name, kind in symbols if kind != "U"}
        self.assertIn("mine_replay", homes)
        calls = graphlib.TopologicalSorter()
        for file, name, kind in symbols:
            if kind == "U" and name in homes:
                calls.add(file, homes[name])
        calls.prepare()  # It raises an error that names the circle.

    def test_every_source_test_and_man_page_is_in_the_build(self):
        listed = "".join(path.read_text() for folder in ("libmine", "tools", "tests", "man")
                         for path in (SOURCE / folder).rglob("meson.build"))
        files = [*LIBRARY.rglob("*.c"), *SOURCE.glob("tools/**/*.c"), *SOURCE.glob("tests/**/test_*.[cp]*"),
                 *SOURCE.glob("man/*.[157]")]
        self.assertEqual([path for path in files if path.suffix != ".pyc"
                          and not re.search(rf"['/]{re.escape(path.stem)}({path.suffix})?'", listed)], [])


if __name__ == "__main__":
    unittest.main()
