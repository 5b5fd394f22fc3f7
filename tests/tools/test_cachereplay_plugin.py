"""cachereplay --plugin, with plugins that are right and plugins that are not."""

import shutil
import subprocess
import unittest

from support import SOURCE, ToolTest, rows
from test_cachereplay_logged import random_log, text_of

EXAMPLE = (SOURCE / "docs/example/plugin.c").read_text()
# The released example, with its main left unused.
LIFO = (SOURCE / "docs/example/own_policy.c").read_text() + "#include <mine/plugin.h>\nMINE_PLUGIN(&lifo);\n"
TRACE = "1 small 10\n2 large 80\n3 other 20\n4 small 10\n"


class Plugin(ToolTest):
    def build(self, source, name="p.so", compiler="cc", language="c"):
        subprocess.run([compiler, "-shared", "-fPIC", "-fvisibility=hidden", f"-I{SOURCE}/libmine/include",
                        "-x", language, "-", "-o", self.folder / name], input=source.encode(), check=True)
        return name

    def refusal(self, name):
        message = self.tool("cachereplay", "--plugin", name, stdin=TRACE, status=1).stderr
        self.assertIn(f"{name}: ", message)
        return message

    def test_a_plugin_takes_parameters_and_is_listed(self):
        self.build(EXAMPLE)
        table = self.table("cachereplay", "--plugin", "p.so", "-p", "lru,random:choices=100", "-s", 100, stdin=TRACE)
        self.assertEqual([row["hits"] for row in table], ["0", "1"])
        self.assertEqual(self.table("cachereplay", "--plugin", "p.so", "--list-policies")[0]["policy"], "random")

    def test_plugins_run_after_the_default_policies(self):
        options = ["--plugin", self.build(EXAMPLE), "--plugin", self.build(LIFO, "q.so"), "-s", 100]
        names = [row["policy"] for row in self.table("cachereplay", *options, stdin=TRACE)]
        self.assertEqual([names[0], *names[-3:]], ["lru", "pfoo-l", "random", "lifo"])

    def test_released_style_policies_cope_with_changing_sizes_and_stay_under_the_bound(self):
        options = ["--plugin", self.build(EXAMPLE), "--plugin", self.build(LIFO, "q.so"), "--replay", "logged"]
        for seed in range(6):
            done = self.tool("cachereplay", *options, "-p", "pfoo-l,lifo,random:choices=3", "-s", 300,
                             "--ttl", (10, 50, "1d")[seed % 3], stdin=text_of(random_log(seed)))
            bound, *others = rows(done.stdout)
            for row in others:
                self.assertTrue(0 < int(row["hits"]) <= int(bound["hits"]), (seed, row))

    @unittest.skipUnless(shutil.which("c++"), "there is no C++ compiler")
    def test_a_plugin_may_be_in_cxx(self):
        self.build('#include <mine/plugin.h>\nstatic const mine_policy p = {"p"};\nMINE_PLUGIN(&p);\n',
                   compiler="c++", language="c++")
        self.assertIn("policy p has no create hook", self.refusal("p.so"))

    def test_what_is_no_plugin_is_refused(self):
        self.assertIn("No such file", self.refusal("absent.so"))
        self.write("text.so", TRACE * 10)
        self.assertIn("cannot load it as a plugin", self.refusal("text.so"))
        self.assertIn("no symbol mine_plugin", self.refusal(self.build("int other;")))
        shown = '__attribute__((visibility("default"))) '
        for symbol in "char mine_plugin;", "long mine_plugin[4] = {1};", "void mine_plugin(void) {}":
            self.assertIn("not a table of policies", self.refusal(self.build(shown + symbol)))
        self.assertIn("no_such_call", self.refusal(self.build(shown + "int no_such_call(void);" +
                                                              shown + "int f(void) { return no_such_call(); }")))

    def test_another_version_is_refused(self):
        other = "#undef MINE_PLUGIN_VERSION\n#define MINE_PLUGIN_VERSION 99\nMINE_PLUGIN(&"
        self.assertIn("version 99", self.refusal(self.build(EXAMPLE.replace("MINE_PLUGIN(&", other))))
        smaller = "#include <mine/plugin.h>\nconst mine_plugin_table mine_plugin = {MINE_PLUGIN_MAGIC, 1, 8};"
        self.assertIn("another version", self.refusal(self.build(smaller)))

    def test_a_policy_that_is_not_whole_is_refused(self):
        self.assertIn("random has no evict hook", self.refusal(self.build(EXAMPLE.replace(".evict = evict,", ""))))
        self.assertIn("needs a name", self.refusal(self.build(EXAMPLE.replace('"random"', '"a:b"'))))
        twice = EXAMPLE.replace("(&random_policy", "(&random_policy, &random_policy")
        self.assertIn("loaded already", self.refusal(self.build(twice)))
        for part, stand_in, message in ((".parameters = &choices,", "", "no key"), ('.key = "choices",', "", "no key"),
                                        ("parameter_count = 1", "parameter_count = 40", "over 12 parameters")):
            self.assertIn(message, self.refusal(self.build(EXAMPLE.replace(part, stand_in))))

    def test_a_wrong_victim_is_named_before_the_policy_can_crash(self):
        plugin = self.build(EXAMPLE.replace("return victim;", "return victim + 1000;"))
        trace = "".join(f"{i} {i} 10\n" for i in range(20))
        for replay in ("classic", "logged"):
            done = self.tool("cachereplay", "--plugin", plugin, "-p", "random", "-s", 10, "--replay", replay,
                             stdin=trace, status=2)
            self.assertIn("random evicted object 1000, which is not in the cache", done.stderr)


if __name__ == "__main__":
    unittest.main()
