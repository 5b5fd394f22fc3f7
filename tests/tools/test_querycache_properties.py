"""querycache on seeded random queries, against running them on the table and against brute force."""

import csv
import itertools
import operator
import random
import unittest
from collections import Counter
from urllib.parse import parse_qsl, urlencode, urlsplit

from support import ToolTest, line

SOURCE = """\
[/f]
filter = a, b, n
range = n >= n_min, n <= n_max, n > n_above, n < n_below
range = x >= x_min, x <= x_max, x > x_above, x < x_below
n.type = integer
n.domain = 0..4
b.values = p, q, r s
"""
CAPABILITIES = ["", "n.operators = =\nx.operators = >=", "mandatory = b\nn.operators = >, <\na.operators = none",
                "mandatory = a, n\nn.operators = =\nsubqueries = 3", "n.output = no\nn.operators = <=\nx.output = no"]
BOUNDS = {"min": operator.ge, "max": operator.le, "above": operator.gt, "below": operator.lt}
CHOICES = {"a": "uvw", "b": ["p", "q", "r s"], "n": "01234",
           **{f"{name}_{bound}": "0123" for name in "nx" for bound in BOUNDS}}
# Every region that the queries' values mark off has a point here.
SPACE = [dict(zip("abnx", point)) for point in itertools.product(
    "uvwz", CHOICES["b"], CHOICES["n"], [str(half / 2) for half in range(-1, 8)])]


def satisfies(row, name, value):
    column, _, bound = name.partition("_")
    if not bound:
        return row[column] == value
    return row[column] != "" and BOUNDS[bound](float(row[column]), float(value))


def select(table, url):
    predicates = parse_qsl(urlsplit(url).query)
    return frozenset(number for number, row in enumerate(table)
                     if all(satisfies(row, name, value) for name, value in predicates))


def draw_urls(chance, count, sizes):
    names = [chance.sample(sorted(CHOICES), chance.choice(sizes)) for _ in range(count)]
    return ["/f?" + urlencode({name: chance.choice(CHOICES[name]) for name in chosen}) for chosen in names]


def draw_table(chance):
    """Rows that follow some rules, with duplicates and blanks among them."""
    allowed = [row for row in SPACE if (row["a"] != "u" or row["b"] == "p") and (row["n"] > "2") == (row["a"] == "v")]
    return [row | ({"x": ""} if chance.random() < 0.1 else {}) for row in chance.choices(allowed, k=30)]


def log(urls):
    return "".join(line(second, url) for second, url in enumerate(urls))


class Properties(ToolTest):
    def check_answers(self, table, urls, *options):
        answers = {}
        for row in self.table("querycache", "--answers", "--source=f.ini", "--data=t.csv", *options, stdin=log(urls)):
            answers.setdefault((row["time"], row["url"]), []).append(int(row["line"]) - 2)
        expected = [(url, sorted(rows)) for url in urls if (rows := select(table, url))]
        self.assertEqual([(url, rows) for (_, url), rows in answers.items()], expected)

    def test_every_answer_equals_the_query_run_on_the_table(self):
        totals = Counter()
        for seed, (capabilities, policy) in enumerate(itertools.product(CAPABILITIES, ["lru", "mru"])):
            with self.subTest(seed=seed):
                chance = random.Random(seed)
                table, urls = draw_table(chance), draw_urls(chance, 500, [1, 2, 2, 3, 4])
                self.write("f.ini", SOURCE + capabilities)
                self.write("t.csv", "a,b,n,x\n" + "".join(",".join(row.values()) + "\n" for row in table))
                for size in ("400", "2000", "unlimited"):
                    self.check_answers(table, urls, "--cache=knowledge", "--size", size, "--policy", policy)
                rows = self.table("querycache", "--source=f.ini", "--data=t.csv", "-s2000,unlimited", "-p", policy,
                                  stdin=log(urls))
                self.assertLessEqual(int(rows[3]["peak_bytes"]), 2000)
                self.assertGreater(int(rows[7]["peak_bytes"]), 2000, "nothing had to be evicted")
                totals.update({name: int(rows[3][name]) for name in
                               ("containing", "contained", "overlapping", "knowledge_matches")})
        self.assertGreater(min(totals.values()), 100, totals)

    def test_match_types_and_best_views_agree_with_brute_force(self):
        self.write("f.ini", SOURCE)
        seen = Counter()
        for seed in range(6):
            urls = draw_urls(random.Random(seed), 200, [3, 4, 5])
            points = {url: select(SPACE, url) for url in urls}
            urls = [url for url in urls if points[url]]
            views = set()
            for row in self.table("querycache", "--explain", "--source=f.ini", stdin=log(urls)):
                query, chosen = points[row["url"]], points.get(row["view"])
                kinds = {"exact": {view for view in views if view == query},
                         "containing": {view for view in views if view > query},
                         "contained": {view for view in views if view < query},
                         "overlapping": {view for view in views if view & query}, "disjoint": {None}}
                match = next(kind for kind in kinds if kinds[kind])
                self.assertEqual(row["match"], match, row)
                self.assertIn(chosen, kinds[match])
                self.assertFalse(any(query < view < chosen for view in kinds["containing"]), row)
                if match == "contained":
                    self.assertFalse(any(chosen < view for view in kinds["contained"]), row)
                views.add(query)
                seen[match] += 1
        self.assertEqual(len(seen), 5)


class Flights(ToolTest):
    def generate(self, workload, *options):
        self.tool("loggen", "--workload", workload, "--data=t.csv", "--source=f.ini", "-o", "q.log", *options)
        return [text.split() for text in (self.folder / "q.log").read_text().splitlines()]

    def test_the_test_sets_follow_the_papers_distributions(self):
        for workload in ("uni-uni", "uni-sem", "sem-uni", "sem-sem"):
            named = [{name.partition("_")[0] for name, _ in parse_qsl(urlsplit(fields[6]).query)}
                     for fields in self.generate(workload, "-n", 12000)]
            self.assertTrue(all(names >= {"org", "dst"} for names in named))
            lengths = Counter(map(len, named))
            for length, share in enumerate([1 / 6] * 6 if workload[:3] == "uni" else [.4, .25, .15, .1, .05, .05], 2):
                self.assertAlmostEqual(lengths[length] / len(named), share, delta=0.015)
            third = Counter(name for names in named if len(names) == 3 for name in names)
            shares = [.2] * 5 if workload[4:] == "uni" else [.4, .25, .1, .05, .2]
            for name, share in zip(["airline", "stp", "aircraft", "flt", "meal"], shares):
                self.assertAlmostEqual(third[name] / lengths[3], share, delta=0.03)

    def test_the_log_the_table_and_the_description_agree(self):
        requests = self.generate("uni-sem", "-n", 100)
        text = (self.folder / "t.csv").read_text().splitlines(keepends=True)
        table = list(csv.DictReader(text))
        expected = []
        for fields in requests:
            rows = sorted(select(table, fields[6]))
            self.assertEqual(int(fields[9]), len(text[0]) + sum(len(text[row + 1]) for row in rows))
            expected += [text[row + 1].strip() for row in rows]
        answers = self.table("querycache", "--answers", "--induce", "-s40K", "--source=f.ini", "--data=t.csv", "q.log")
        self.assertEqual([row["row"] for row in answers], expected)

    def test_printed_rules_work_as_induced_ones_do_on_any_number_of_threads(self):
        self.generate("uni-uni")
        files = ["--source=f.ini", "--data=t.csv"]
        self.tool("querycache", "--print-rules", *files, "-o", "rules")
        induced = self.table("querycache", *files, "-s100K,unlimited", "--threads=1", "q.log")
        self.assertEqual(self.table("querycache", *files, "-s100K,unlimited", "--threads=3", "--rules=rules", "q.log"),
                         induced)
        self.assertEqual({row["synthetic"] for row in induced}, {"1"})
        self.assertGreater(int(induced[-1]["knowledge_matches"]), 0)


if __name__ == "__main__":
    unittest.main()
