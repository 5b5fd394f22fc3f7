"""querycache, on cases that are worked out by hand."""

import json
import unittest

from support import ELASTIC, EPA, ToolTest, line

MATCHES = ["exact", "containing", "contained", "overlapping", "disjoint"]
CACHES = ["none", "exact", "semantic", "knowledge"]

SHOP = """\
ignore = utm_*
[/f]
filter = a, b, c, origin = from
range = x >= min, x <= max, x > above, x < below
opaque = sort
paging = page
"""


def log(*urls, size=100):
    return "".join(line(second, url, size) for second, url in enumerate(urls))


class QueryTest(ToolTest):
    def options(self, source=None, rules=None, data=None):
        files = {"source": source, "rules": rules, "data": data}
        chosen = [f"--{name}={self.write(name, text).name}" for name, text in files.items() if text is not None]
        return chosen if source is not None else ["--assume-filters", *chosen]

    def explain(self, urls, *arguments, **files):
        return self.table("querycache", "--explain", *self.options(**files), *arguments, stdin=log(*urls))

    def matches(self, urls, *arguments, **files):
        return " ".join(row["match"] for row in self.explain(urls, *arguments, **files))

    def summary(self, urls, *arguments, **files):
        rows = self.table("querycache", *self.options(**files), *arguments, stdin=log(*urls))
        return {row["cache"]: row for row in rows}


class Matching(QueryTest):
    def test_the_five_types_and_their_views(self):
        urls = ["/f?org=A&dst=B", "/f?dst=B&org=A", "/f?org=A&dst=B&meal=y", "/f?org=A",
                "/f?meal=n&dst=C", "/g?org=A"]
        rows = self.explain(urls)
        self.assertEqual(list(rows[0]), ["time", "url", "match", "view"])
        self.assertEqual([row["url"] for row in rows], urls)
        self.assertEqual([(row["match"], row["view"]) for row in rows], [
            ("disjoint", "-"), ("exact", urls[0]), ("containing", urls[0]), ("contained", urls[0]),
            ("overlapping", urls[3]), ("disjoint", "-")])

    def test_without_a_description_only_order_and_encoding_are_normalized(self):
        urls = ["/f?a=x+y&b=%41", "/f?b=A&&%61=x%20y", "/f?a=x%2By&b=A", "/f?a=x+y", "/f?a=x+y%26b%3DA"]
        rows = self.table("querycache", "--explain", stdin=log(*urls))
        self.assertEqual([row["match"] for row in rows], ["disjoint", "exact"] + ["disjoint"] * 3)

    def test_nameless_and_malformed_queries(self):
        self.assertEqual(self.matches(["/m?123,45", "/m?123,46", "/m?123%2C45", "/m?=123,45", "/m?%zz%4"]),
                         "disjoint disjoint exact disjoint disjoint")

    def test_a_parameter_with_two_values_matches_only_exactly(self):
        self.assertEqual(self.matches(["/f?a=1", "/f?a=1&a=2", "/f?a=2&a=1", "/f?a=1&a=1"]),
                         "disjoint disjoint exact exact")

    def test_hosts_keep_sources_apart(self):
        self.assertEqual(self.matches(["http://a.org/f?a=1", "http://b.org/f?a=1", "http://A.org/f?a=1"]),
                         "disjoint disjoint exact")

    def test_queries_are_taken_in_time_order(self):
        rows = self.table("querycache", "--assume-filters", "--explain",
                          stdin=line(9, "/f?a=1") + line(1, "/f?a=1&b=2"))
        self.assertEqual([row["match"] for row in rows], ["disjoint", "contained"])

    def test_strict_and_closed_bounds_differ_at_the_edge(self):
        for second, match in [("min=5", "overlapping"), ("above=5", "disjoint"), ("below=5", "containing"),
                              ("max=5.0", "exact"), ("below=5.5", "contained")]:
            self.assertEqual(self.matches(["/f?max=5", f"/f?{second}"], source=SHOP), f"disjoint {match}")

    def test_whole_numbers_and_dates_have_nothing_between_neighbours(self):
        urls = ["/f?max=4", "/f?below=5"]
        self.assertEqual(self.matches(urls, source=SHOP + "x.type = integer"), "disjoint exact")
        urls = ["/f?max=2024-02-29", "/f?below=2024-03-01"]
        self.assertEqual(self.matches(urls, source=SHOP + "x.type = date"), "disjoint exact")

    def test_listed_values_are_ordered_as_listed(self):
        self.assertEqual(self.matches(["/f?min=M", "/f?min=L"], source=SHOP + "x.values = S, M, L"),
                         "disjoint containing")

    def test_ignorable_opaque_paging_and_unknown_parameters(self):
        for urls, matches in [(["a=1", "a=1&utm_term=x"], "exact"), (["a=1", "a=1&sort=b"], "disjoint"),
                              (["sort=b&a=1", "a=1&b=1&sort=b"], "containing"),
                              (["sort=a&sort=b", "sort=b&sort=a"], "disjoint"),
                              (["a=1&page=2", "a=1&b=1&page=2"], "disjoint"),
                              (["a=1&page=2", "page=2&a=1"], "exact"), (["a=1", "a=1&new=1"], "disjoint"),
                              (["a=1", "a=1&min=cheap"], "disjoint")]:
            self.assertEqual(self.matches([f"/f?{url}" for url in urls], source=SHOP), f"disjoint {matches}", urls)

    def test_blank_fields_and_wildcards_may_mean_any(self):
        urls = ["/f?a=1", "/f?a=1&b=&min=", "/f?a=1&c=*"]
        self.assertEqual(self.matches(urls, source=SHOP + "blank = any\nc.wildcard = *"), "disjoint exact exact")

    def test_sections_by_host_path_and_pattern(self):
        long = "/" + "p" * 300
        source = f"[/api/*]\nfilter = a\n[b.org/api/x]\n[{long}]\n  filter = a ; why\n  ignore = b"
        for path, match in [("http://a.org/api/x", "containing"), ("http://b.org/api/x", "disjoint"),
                            (long, "containing"), (long + "q", "disjoint")]:
            self.assertEqual(self.matches([f"{path}?", f"{path}?a=1"], source=source), f"disjoint {match}")

    def test_the_best_view_is_found_among_many(self):
        ranges = [f"/f?min={-width}&max={width}" for width in range(2, 400, 2)]
        rows = self.explain([*ranges, "/f?min=-101&max=99"], source=SHOP)
        self.assertEqual(rows[-1]["view"], "/f?min=-102&max=102")
        rows = self.explain([*ranges, "/f?min=-101&max=999"], source=SHOP)
        self.assertEqual(rows[-1]["view"], "/f?min=-100&max=100")

    def test_the_most_overlapping_view_is_chosen(self):
        rows = self.explain(["/f?min=0&max=12", "/f?min=13&max=30", "/f?min=19&max=40", "/f?min=10&max=20"],
                            source=SHOP)
        self.assertEqual((rows[-1]["match"], rows[-1]["view"]), ("overlapping", "/f?min=13&max=30"))
        rows = self.explain([*(f"/f?a={i}&b={i}" for i in range(200)), "/f?c=1", "/f?d=1"])
        self.assertEqual(rows[-1]["view"], "/f?c=1")


class Naturalization(QueryTest):
    def test_a_bound_is_translated_to_an_operator_that_the_source_has(self):
        done = self.tool("querycache", *self.options(SHOP + "x.type = integer\nx.operators = >="),
                         stdin=log("/f?above=3"))
        self.assertIn("translated: 1", done.stderr)

    def test_a_range_is_specialized_into_its_values(self):
        source = SHOP + "x.type = integer\nx.operators = ="
        urls = ["/f?min=20&max=22", "/f?min=21&max=21", "/f?min=22&max=23"]
        rows = self.explain(urls, source=source)
        self.assertEqual([row["match"] for row in rows], ["disjoint", "exact", "contained"])
        self.assertEqual(rows[1]["view"], f"{urls[0]} [x = 21]")
        summary = self.summary(urls, source=source)
        self.assertEqual([summary[cache]["source_requests"] for cache in ("none", "semantic")], ["6", "4"])

    def test_a_range_too_wide_to_specialize_is_generalized(self):
        source = SHOP + "x.type = integer\nx.operators = =\nsubqueries = 2"
        rows = self.explain(["/f?a=1&min=1&max=3", "/f?a=1"], source=source)
        self.assertEqual((rows[1]["match"], rows[1]["view"]), ("exact", "/f?a=1&min=1&max=3 [a = 1]"))

    def test_a_strict_bound_is_generalized_to_a_closed_one(self):
        rows = self.explain(["/f?above=0.1", "/f?min=0.1"], source=SHOP + "x.operators = >=")
        self.assertEqual((rows[1]["match"], rows[1]["view"]), ("exact", "/f?above=0.1 [x >= 0.1]"))

    def test_a_missing_mandatory_attribute(self):
        urls = ["/f?b=1", "/f?b=1&from=A"]
        for more, match in [("", "disjoint"), ("origin.wildcard = any", "containing"),
                            ("origin.values = A, B", "exact")]:
            self.assertEqual(self.matches(urls, source=f"{SHOP}mandatory = from\n{more}"), f"disjoint {match}")

    def test_nothing_is_filtered_on_what_answers_do_not_show(self):
        self.assertEqual(self.matches(["/f?a=1", "/f?a=1&b=2", "/f?a=1&b=2&c=3"], source=SHOP + "b.output = no"),
                         "disjoint disjoint containing")


class Knowledge(QueryTest):
    def test_rules_change_partial_matches(self):
        for rules, urls, match in [
                ("a = john => b = m", ["b=m", "a=john"], "containing"),
                ("a = john <=> b = m", ["b=m", "a=john"], "exact"),
                ("b = m => a = john", ["b=m", "a=john"], "contained"),
                ("a = john => b = f", ["b=m", "a=john"], "disjoint"),
                ("a = john => b = m", ["a=john&b=m", "a=john"], "exact"),
                ("[/f]\nc = 1 => b = m # second\nx >= 80 & x <= 120 => c = 1", ["b=m", "min=90&max=99"], "containing"),
                ("x > 80 => b = m", ["b=m", "min=80"], "overlapping")]:
            self.assertEqual(self.matches([f"/f?{url}" for url in urls], source=SHOP, rules=rules),
                             f"disjoint {match}", rules)

    def test_only_rules_of_full_confidence_are_induced(self):
        data = "name,sex\njohn,m\njohn,m\nkim,m\nkim,f\nann,f\n"
        done = self.tool("querycache", "--print-rules", *self.options(data=data))
        self.assertEqual(done.stdout, b"name = john => sex = m\nname = ann => sex = f\n")
        summary = self.summary(["/f?sex=m", "/f?name=john", "/f?name=kim"], data=data)
        self.assertEqual([summary[cache]["source_requests"] for cache in CACHES], ["3", "3", "3", "2"])
        self.assertEqual(summary["knowledge"]["knowledge_matches"], "1")

    def test_ranges_are_induced(self):
        files = self.options("[/f]\nfilter = a\nrange = x >= min", data="a,x\nlow,1\nlow,2.5\nhigh,7\nhigh,9\n")
        rules = self.tool("querycache", "--print-rules", *files).stdout.decode()
        self.assertIn("x >= 7 & x <= 9 => a = high\n", rules)
        self.assertIn("a = low => x >= 1 & x <= 2.5\n", rules)


class Storage(QueryTest):
    def test_lru_and_mru_evict_from_opposite_ends(self):
        urls = [f"/f?a={value}" for value in (1, 2, 1, 3, 1, 2)]
        self.assertEqual(self.matches(urls, "--size=200"), "disjoint disjoint exact disjoint exact disjoint")
        self.assertEqual(self.matches(urls, "--size=200", "--policy=mru"),
                         "disjoint disjoint exact disjoint disjoint exact")

    def test_an_answer_larger_than_the_cache_evicts_nothing(self):
        rows = self.table("querycache", "--explain", "--size=150",
                          stdin=line(0, "/f?a") + line(1, "/f?b", 151) + line(2, "/f?b", 151) + line(3, "/f?a"))
        self.assertEqual([row["match"] for row in rows], ["disjoint"] * 3 + ["exact"])

    def test_a_shared_tuple_is_held_once_and_outlives_one_of_its_views(self):
        data = "a,b\n1,1\n1,2\n2,1\n3,3\n"
        # Each view takes 6 bytes for its URL and 4 a reference; each row takes 4.
        urls = ["/f?a=1", "/f?b=1"]
        self.assertEqual(self.summary(urls, data=data)["semantic"]["peak_bytes"], str(14 + 14 + 3 * 4))
        rows = self.table("querycache", "--answers", "--size=40", *self.options(data=data),
                          stdin=log(*urls, "/f?a=3", "/f?b=1"))
        self.assertEqual([(row["match"], row["row"]) for row in rows[-2:]], [("exact", "1,1"), ("exact", "2,1")])

    def test_a_table_may_have_tabs_or_semicolons(self):
        for data in ("a\tb\n1\tx,y\n2\tz\n", "a;b\n1;x,y\n2;z\n"):
            rows = self.table("querycache", "--answers", *self.options(data=data), stdin=log("/f?a=1"))
            self.assertEqual([row["row"] for row in rows], ['1,"x,y"'])

    def test_a_table_that_no_query_filters_on_gets_a_warning(self):
        for data, warned in (("A\n1\n", True), ("a\n1\n", False)):
            done = self.tool("querycache", *self.options(data=data), stdin=log("/f?a=1"))
            self.assertEqual("no query filters" in done.stderr, warned)

    def test_quoted_cells_keep_their_text(self):
        data = 'a,b\r\n"x,""y""","two\nlines"\r\n\r\nz,\r\n'
        rows = self.table("querycache", "--answers", *self.options(data=data), stdin=log("/f?a=x,%22y%22", "/f?b="))
        self.assertEqual([(row["line"], row["row"]) for row in rows], [("2", '"x,""y""",two%0Alines'), ("5", "z,")])


class Summary(QueryTest):
    URLS = ["/f?a=1&b=1", "/f?a=1&b=1", "/f?a=1", "/f?a=1&b=2"]

    def test_the_figures_of_a_small_log(self):
        summary = self.summary(self.URLS, "--latency=100ms", "--bandwidth=1000")
        self.assertEqual([list(row.values())[:14] for row in summary.values()], [row.split() for row in [
            "none - 4 0 0 0 0 4 0.000000 4 0 200.000 1 0",
            "exact - 4 1 0 0 0 3 0.250000 3 1 150.000 1 0",
            "semantic - 4 1 1 1 0 1 0.625000 2 2 87.500 1 0",
            "knowledge - 4 1 1 1 0 1 0.625000 2 2 87.500 1 0"]])

    def test_a_bandwidth_may_be_in_bits(self):
        summary = self.summary(self.URLS, "--latency=100ms", "--bandwidth=8kbit")
        self.assertEqual(summary["none"]["mean_response_ms"], "200.000")

    def test_a_latency_that_looks_like_milliseconds_gets_a_warning(self):
        self.assertIn("write 200ms", self.tool("querycache", "--latency=200", stdin=log(*self.URLS)).stderr)

    def test_coverage_counts_rows_where_there_is_a_table(self):
        summary = self.summary(self.URLS, data="a,b\n1,1\n1,2\n1,3\n1,4\n")
        self.assertEqual(float(summary["semantic"]["coverage_ratio"]), (0 + 1 + 1 / 4 + 1) / 4)

    def test_each_policy_and_size_gets_the_four_caches(self):
        done = self.tool("querycache", "-s", "50%,1K,unlimited", "-p", "lru,mru", "--format=json",
                         stdin=log(*self.URLS))
        self.assertEqual([(row["policy"], row["cache_bytes"], row["cache"]) for row in json.loads(done.stdout)],
                         [(p, size, cache) for p in ("lru", "mru") for size in (150, 1024, None) for cache in CACHES])

    def test_assumed_filters_are_labelled_an_upper_estimate(self):
        self.assertIn("upper estimate", self.tool("querycache", "--assume-filters", stdin=log("/f?a")).stderr)
        self.assertEqual(self.summary(self.URLS, source=SHOP)["semantic"]["upper_estimate"], "0")

    def test_what_counts_as_a_query(self):
        text = (log("/f?a=1", "/page.html", "/app.css?v=3") + line(5, "/map?1,2", 0, status=302)
                + line(6, "/f?a=2", status=404) + line(7, "/f?a=3", method="POST"))
        for options, count in [([], "2"), (["--assets"], "3"), (["--statuses=200"], "1"), (["--methods=all"], "3")]:
            self.assertEqual(self.table("querycache", *options, stdin=text)[0]["queries"], count)
        self.assertIn("no queries", self.tool("querycache", stdin=log("/page.html")).stderr)

    def test_real_traces_and_their_drafted_descriptions(self):
        for name in (EPA, ELASTIC):
            self.tool("querycache", "--suggest", "-o", "draft.ini", self.trace(name))
            for options in ([], ["--assume-filters"], ["--source=draft.ini"]):
                for row in self.table("querycache", *options, self.trace(name)):
                    self.assertGreater(int(row["queries"]), 1000)
                    self.assertEqual(sum(int(row[match]) for match in MATCHES), int(row["queries"]))


class Suggest(QueryTest):
    def test_roles_are_guessed_from_names_and_values(self):
        urls = [f"/s?cat={i}&min_price={i}.5&dateTo=2024-01-1{i}&page=2&sort=x&utm_source=y&from=LAX"
                for i in range(10)]
        draft = self.tool("querycache", "--suggest", stdin=log(*urls, "/s?cat=1&size=2")).stdout.decode()
        self.assertIn("ignore = utm_*", draft)
        self.assertEqual(draft.split("[/s]\n")[1].splitlines(), [
            "filter = cat", "mandatory = cat", "range = price >= min_price", "range = date <= dateTo",
            "opaque = page", "paging = page", "opaque = sort", "filter = from", "filter = size", "date.type = date"])

    def test_bare_bounds_of_different_kinds_do_not_share_an_attribute(self):
        urls = ["/s?min=1&max=9&from=2024-01-01&to=2024-03-01", "/s?min=2&max=5&from=2024-01-02&to=2024-02-01"]
        draft = self.tool("querycache", "--suggest", stdin=log(*urls)).stdout.decode()
        self.assertEqual(self.matches(urls, source=draft), "disjoint containing")

    def test_a_draft_of_odd_names_can_be_read_back(self):
        names = ["a%0A[/x]", "b;c", "d,e", "%3D", "f*", "+g+", "[h]", "i:j", "%00", "k" * 500, "%ff" * 40, "x.type"]
        urls = [f"{path}?{name}=1" for name in names for path in ("/f", "/a];b", "/c*", "/[d]")]
        draft = self.tool("querycache", "--suggest", stdin=log(*urls)).stdout
        self.assertEqual(self.matches(["/f?d,e=1", "/f?d,e=1&a%0A[/x]=1&+g+=2"], source=draft), "disjoint containing")


class Faults(QueryTest):
    def fails(self, message, **files):
        self.assertIn(message, self.tool("querycache", *self.options(**files), stdin=log("/f?a=1"), status=1).stderr)

    def test_a_faulty_description_names_its_line(self):
        for fault in ["nonsense", "colour = red", "[/g", "[search]", "[/f]", "filter =", "filter = d,,e", "filter = a",
                      "filter = d*", "filter = d > e", "range = y", "mandatory = nobody", "y.type = date",
                      "x.type = colour", "x.type = text", "x.domain = 9..1", "x.domain = 5", "a.domain = 1..2",
                      "x.operators = !=", "x.output = maybe", "blank = no", "subqueries = 0", "ignore = a\0b",
                      "ignore = " + "n" * 189]:
            self.fails("source:7: ", source=f"{SHOP}{fault}\n; the end\n")
        self.fails("source:8: ", source=SHOP + "x.type = date\nx.type = integer")
        self.fails("source:1: ", source="filter = a")

    def test_the_longest_line_is_read_whole(self):
        name = "n" * 188
        self.assertEqual(self.matches(["/f?a=1", f"/f?a=1&{name}=1"], source=f"{SHOP}ignore = {name}"),
                         "disjoint exact")

    def test_a_faulty_rule_names_its_line(self):
        for fault in ["a = 1", "a = 1 =>", "a => b = 1", "a != 1 => b = 1", "a = 1 & => b = 1", "a < 1 => b = 1",
                      "y = 1 => b = 1", "x = cheap => b = 1", "x < 1 & x > 2 => b = 1", "[/g]",
                      "a = 1 => b = 1 => c = 1", "a = 1 and b = 1 => c = 1"]:
            self.fails("rules:2: ", source=SHOP, rules=f"a = 1 => b = 2\n{fault}\n")

    def test_a_rule_that_the_table_breaks_is_refused(self):
        self.fails("rules:1: the rule is broken by line 3 of data", rules="a = 1 => b = 1", data="a,b\n1,1\n1,2\n")

    def test_a_faulty_table_names_its_line(self):
        source = "[/f]\nfilter = a\nrange = x >= min\nx.domain = 0..9"
        for data, number in [("", 1), ("a,a,x\n", 1), ("a,,x\n", 1), ("a,y\n", 1), ("a,x\n1,1\n1\n", 3),
                             ("a,x\n1,1,1\n", 2), ("a,x\n\n1,cheap\n", 3), ("a,x\n1,10\n", 2), ("a,x\n1,\n", 2),
                             ('a,x\n"1,1\n2,2\n', 2), ('a,x\n"1"2,1\n', 2)]:
            self.fails(f"data:{number}: ", source=source, data=data)

    def test_wrong_usage(self):
        for options in ["--size=big", "--size=0", "--size=", "--policy=fifo", "--explain --size=1K,2K", "--answers",
                        "--explain --suggest", "--induce", "--print-rules", "--bandwidth=0", "--cache=exact"]:
            self.tool("querycache", *options.split(), stdin=log("/f?a=1"), status=2)


if __name__ == "__main__":
    unittest.main()
