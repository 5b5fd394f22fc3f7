"""Runs every example: the ```sh blocks of the docs, the EXAMPLES of the man pages, and those in --help."""

import os
import re
import shutil
import subprocess
import unittest

from support import EPA, SOURCE, TOOLS, TRACES, ToolTest, tool_names


def markdown_examples(page):
    return re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S)


def man_examples(page):
    section = re.search(r"^\.SH EXAMPLES\n(.*?)(?=^\.SH|\Z)", page.read_text(), re.M | re.S)
    plain = {r"\-": "-", r"\e": "\\", r"\(aq": "'", r"\(dq": '"', r"\&": "", r"\(ha": "^", r"\(ti": "~", r"\(rs": "\\"}
    escapes = re.compile("|".join(map(re.escape, plain)))
    return [escapes.sub(lambda match: plain[match[0]], block)
            for block in re.findall(r"^\.EX\n(.*?)^\.EE", section[1] if section else "", re.M | re.S)]


class Examples(ToolTest):
    def setUp(self):
        super().setUp()
        (self.folder / "start").mkdir()
        self.tool("loggen", "--requests", 10000, "--start", "2024-03-04", "-o", "start/access.log")
        self.tool("loggen", "--requests", 10000, "--start", "2024-03-11", "--site-seed", 1, "--seed", 2,
                  "-o", "start/later.log")
        self.tool("plsa-train", "--until", "50%", "start/access.log", "-o", "start/m.bin")
        epa = TRACES / EPA  # Where it is absent, any log shows that the commands work.
        shutil.copyfile(epa if epa.exists() else self.folder / "start/access.log", self.folder / "start/epa.log")

    def run_all(self, name, examples):
        folder = shutil.copytree(self.folder / "start", self.folder / name)
        # The variables let mpirun start in a container or on a small machine.
        environment = os.environ | {"PATH": f"{TOOLS}:{os.environ['PATH']}", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                                    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_btl": "self,vader",
                                    "OMPI_MCA_rmaps_base_oversubscribe": "1"}
        for example in examples:
            with self.subTest(page=name, example=example):
                done = subprocess.run(["bash", "-eo", "pipefail", "-c", example], cwd=folder, env=environment,
                                      stdin=subprocess.DEVNULL, capture_output=True, timeout=600)
                self.assertIn(done.returncode, (0, 141), done.stderr.decode(errors="replace"))  # 141: `| head`.

    def test_the_docs(self):
        pages = [SOURCE / "README.md", *SOURCE.glob("docs/*.md"), SOURCE / "datasets/README.md"]
        self.assertTrue(markdown_examples(pages[0]))
        for number, page in enumerate(pages):
            self.run_all(f"{number}-{page.name}", markdown_examples(page))

    def test_the_man_pages(self):
        for page in SOURCE.glob("man/*.[157]"):
            self.assertTrue(man_examples(page) or page.suffix != ".1", page)
            self.run_all(page.name, man_examples(page))

    def test_the_help(self):
        for name in tool_names():
            self.run_all(name,
                         [re.search(r"\nExample:\n(.*?)\n\n", self.tool(name, "--help").stdout.decode(), re.S)[1]])

    def test_links_lead_to_files(self):
        for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]:
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
