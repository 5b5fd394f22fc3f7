"""What `meson install` gives, used from outside the checkout."""

import os
import random
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import SANITIZED, SOURCE, TOOLS, ToolTest, line, rows, tool_names


@unittest.skipIf(SANITIZED, "a sanitized library cannot be linked into a plain program")
class Installed(ToolTest):
    @classmethod
    def setUpClass(cls):
        stage = tempfile.TemporaryDirectory()
        cls.addClassCleanup(stage.cleanup)
        cls.stage = Path(stage.name)
        subprocess.run(["meson", "install", "-C", TOOLS.parent, "--no-rebuild", "--destdir", cls.stage],
                       check=True, capture_output=True)
        cls.prefix = next(cls.stage.rglob("bin")).parent
        cls.libraries = next(cls.stage.rglob("libmine.so")).parent

    def shell(self, script):
        environment = {"PATH": f"{self.prefix}/bin:{os.environ['PATH']}", "LD_LIBRARY_PATH": self.libraries,
                       "PKG_CONFIG_PATH": self.libraries / "pkgconfig", "PKG_CONFIG_SYSROOT_DIR": self.stage,
                       "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS": "1", "PKG_CONFIG_ALLOW_SYSTEM_LIBS": "1"}
        done = subprocess.run(["bash", "-ec", script], cwd=self.folder, env=os.environ | environment,
                              capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr.decode())
        return done.stdout

    def test_the_whole_job_runs(self):
        self.shell("loggen --requests 5000 > a.log; logmine a.log -o report.html")
        self.assertIn("<svg", (self.folder / "report.html").read_text())

    def test_the_library_has_a_soname_and_exports_only_its_own_prefix(self):
        self.assertIn(b"[libmine.so.2]", self.shell(f"readelf -d {self.libraries}/libmine.so"))
        symbols = self.shell(f"nm -D --defined-only --format=just-symbols {self.libraries}/libmine.so").split()
        self.assertIn(b"mine_replay", symbols)
        self.assertEqual([name for name in symbols if not name.startswith(b"mine_")], [])

    def test_each_header_compiles_alone(self):
        for header in (SOURCE / "libmine/include/mine").iterdir():
            self.shell(f"echo '#include <mine/{header.name}>' |"
                       "cc -std=c11 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -xc - "
                       "$(pkg-config --cflags libmine)")

    def test_a_cxx_program_links_with_every_exported_function(self):
        functions = self.shell(f"nm -D --defined-only --format=just-symbols {self.libraries}/libmine.so").split()
        headers = sorted((SOURCE / "libmine/include/mine").iterdir())
        self.write("all.cc", "".join(f"#include <mine/{header.name}>\n" for header in headers) +
                   "".join(f"auto *use_{name.decode()} = &{name.decode()};\n" for name in functions) +
                   "int main() { return mine_version()[0] == 0; }\n")
        self.shell("c++ -Wall -Wextra -Werror all.cc $(pkg-config --cflags --libs libmine) -o all; ./all")

    def test_the_example_replays_its_own_policy(self):
        # 20 objects of one size, so 10 % holds two. LIFO keeps /0 throughout; LRU has lost it by the end.
        self.write("a.log", "".join(line(second, f"/{second % 20}") for second in range(21)))
        output = self.shell(f"cc {SOURCE}/docs/example/own_policy.c $(pkg-config --cflags --libs libmine) -o own;"
                            "./own a.log")
        self.assertEqual({row["policy"]: row["hits"] for row in rows(output) if row["cache_bytes"] == "200"},
                         {"lru": "0", "lifo": "1"})

    def test_the_example_plugin_runs(self):
        self.shell(f"cc -shared -fPIC {SOURCE}/docs/example/plugin.c $(pkg-config --cflags --libs libmine) -o p.so")
        output = self.shell("printf '1 a 5\\n2 a 5\\n' | cachereplay --plugin p.so -p random -s 5")
        self.assertEqual(rows(output)[0]["hits"], "1")

    def build_live(self, source, linking=""):
        self.shell(f"cc -O2 -pthread {source} {linking} $(pkg-config --cflags --libs {linking} libmine-cache) -o live")

    def test_the_live_cache_needs_only_libc_and_exports_only_its_own_names(self):
        needed = re.findall(rb"NEEDED.*\[(\w+)", self.shell(f"readelf -d {self.libraries}/libmine-cache.so"))
        self.assertEqual(sorted(needed), [b"libc", b"libm"])
        for flag, name in ("-D", "libmine-cache.so"), ("-g", "libmine-cache.a"):
            symbols = self.shell(f"nm {flag} --defined-only --format=just-symbols {self.libraries}/{name}").split()
            self.assertEqual([name for name in symbols if not name.startswith(b"mine_live_")], [b"mine_text_of"])

    def test_the_live_example_has_the_hits_of_a_replay(self):
        dice = random.Random(4)
        keys = [int(5000 ** dice.random()) for _ in range(20000)]
        self.write("a.txt", "".join(f"{time} k{key} {1 + key * 7919 % 3000}\n" for time, key in enumerate(keys)))
        replayed = rows(self.shell("cachereplay -p lru,gdsf,forecast -s 200000 a.txt"))
        for linking in "", "--static":
            self.build_live(SOURCE / "docs/example/live_cache.c", linking)
            for row in replayed:
                self.assertEqual(self.shell(f"./live {row['policy']} 200000 < a.txt").split()[-1].decode(), row["hits"])
        self.assertIn(b"line 2", self.shell("! printf '1 a 5\\n2 a\\n' | ./live lru 9 2>&1"))

    def test_the_sharded_example_serves_right_pages(self):
        self.build_live(SOURCE / "docs/example/sharded_cache.c")
        self.assertEqual(self.shell("./live"), b"4 threads got 0 wrong pages\n")

    def test_a_live_cache_takes_no_memory_for_the_keys_that_it_has_seen(self):
        self.build_live(f"{SOURCE}/bench/live.c -lm")
        output = self.shell("ulimit -v 58000; ./live forecast distinct 1000000")
        self.assertEqual(output.split()[:2], [b"1000000", b"0"])

    def test_every_tool_has_a_man_page_and_completion(self):
        for name in tool_names():
            self.assertTrue((self.prefix / f"share/man/man1/{name}.1").exists(), name)
            script = f"source {self.prefix}/share/bash-completion/completions/{name}; complete -p {name}"
            self.assertIn(b"_libmine", self.shell(script))
        self.assertEqual(len(list(self.prefix.glob("share/man/*/*"))), len(list(SOURCE.glob("man/*.[157]"))))

    def test_completion_offers_options_choices_and_policies(self):
        def complete(word, previous):
            return self.shell(f"source {self.prefix}/share/bash-completion/completions/cachereplay;"
                              f"_libmine cachereplay '{word}' '{previous}'; echo ${{COMPREPLY[*]}}").decode().split()
        self.assertEqual(complete("--warm", "cachereplay"), ["--warmup"])
        self.assertEqual(complete("t", "--format"), ["table", "tsv"])
        self.assertEqual(complete("lru,sie", "--policy"), ["lru,sieve"])

    @unittest.skipUnless(shutil.which("mandoc"), "mandoc is not installed")
    def test_the_man_pages_pass_lint(self):
        self.assertEqual(self.shell(f"mandoc -Tlint {self.prefix}/share/man/*/* || true"), b"")


if __name__ == "__main__":
    unittest.main()
