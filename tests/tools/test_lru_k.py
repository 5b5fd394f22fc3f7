"""The LRU-K family and its site file, through cachereplay."""

import random
import unittest
from collections import defaultdict

from support import ToolTest, line

HEADER = "kind\tname\tvalue\n"


def url(name):
    """Capitals are pages, and small letters components."""
    return f"/{name}.html" if name.isupper() else f"/{name}.gif"


def site_file(embeds, regions):
    """`embeds` maps a page to its components, and `regions` is a list of lists of paths."""
    pages = {*embeds, *(page for paths in regions for path in paths for page in path)}
    facts = [("document", url(page), 1) for page in sorted(pages)]
    facts += [("component", url(part), 1) for part in sorted(set("".join(embeds.values())))]
    facts += [("embeds", url(page), url(part)) for page in embeds for part in embeds[page]]
    for number, paths in enumerate(regions):
        for path in paths:
            facts += [("path", path, url(page)) for page in path] + [("region", number, path)]
    return HEADER + "".join("\t".join(map(str, fact)) + "\n" for fact in facts)


class FamilyTest(ToolTest):
    def prepare(self, requests, sizes=None, embeds=None, regions=(["Z"],)):
        self.requests = requests
        self.write("site.tsv", site_file(embeds or {}, regions))
        self.write("a.log", "".join(line(5 * i, url(name), (sizes or {}).get(name, 1))
                                    for i, name in enumerate(requests)))

    def replay(self, policy, size, *options):
        return self.table("cachereplay", "--site", "site.tsv", "--policy", policy, "--size", size,
                          *options, "a.log")

    def outcomes(self, policy, size):
        """The requests, with each miss as a dot."""
        windows = self.replay(policy, size, "--interval-requests", 1)
        return "".join(name if window["hits"] == "1" else "."
                       for name, window in zip(self.requests, windows, strict=True))


class WorkedExamples(FamilyTest):
    def test_lru_k_keeps_what_was_asked_for_twice_through_a_scan(self):
        self.prepare("AABCDA")
        self.assertEqual(self.outcomes("lru-k", 2), ".A...A")
        self.assertEqual(self.outcomes("lru-k:k=3", 2), ".A....")

    def test_lru_k_remembers_an_evicted_object(self):
        # B comes back with two requests, the earlier of them later than A's. So D evicts A.
        self.prepare("AABCBDBA")
        self.assertEqual(self.outcomes("lru-k", 2), ".A....B.")

    def test_lru_k_s_lets_a_large_object_overtake_an_older_small_one(self):
        sizes = {"B": 2}
        # When D arrives A has waited 3 at size 1, and B 1 at size 2: A goes.
        self.prepare("ACBDB", sizes)
        self.assertEqual(self.outcomes("lru-k-s:k=1", 4), "....B")
        # Two requests later it is 5 against 3 * 2: B goes.
        self.prepare("ACBCCDAB", sizes)
        self.assertEqual(self.outcomes("lru-k-s:k=1", 4), "...CC.A.")

    def test_lru_k_t_holds_a_component_until_its_last_container_goes(self):
        # x is the oldest when C arrives, but B holds it, so A goes.
        self.prepare("AxBACx", embeds={"A": "x", "B": "x"})
        self.assertEqual(self.outcomes("lru-k-t:k=1", 3), "...A.x")
        self.assertEqual(self.outcomes("lru-k:k=1", 3), "...A..")

    def test_lru_k_t_collects_an_orphan_before_older_objects(self):
        # C evicts A. Then D evicts x, although B is older.
        self.prepare("ABxCDB", embeds={"A": "x"})
        self.assertEqual(self.outcomes("lru-k-t:k=1", 3), ".....B")
        self.assertEqual(self.outcomes("lru-k:k=1", 3), "......")

    def test_lru_k_p_keeps_the_rest_of_a_path_that_has_been_begun(self):
        # A-B was traversed. Asking for A again lifts B over C, so D evicts C.
        self.prepare("ABCADB", regions=[["AB"]])
        self.assertEqual(self.outcomes("lru-k-p:k=1", 3), "...A.B")
        self.assertEqual(self.outcomes("lru-k-p:k=1:link-time=4", 3), "...A..")
        self.assertEqual(self.outcomes("lru-k:k=1", 3), "...A..")

    def test_lru_k_p_counts_a_path_that_ends_a_longer_walk(self):
        # Q-A-B is only the start of one path, but it ends with the whole of another.
        self.prepare("QABCADB", regions=[["AB", "QABR"]])
        self.assertEqual(self.outcomes("lru-k-p:k=1", 3), "....A.B")

    def test_lru_k_c_evicts_from_the_least_region_or_as_printed_from_its_own(self):
        # A is the oldest when C arrives, but it is in the region that C has just referred to.
        self.prepare("APBCAP", regions=[["A", "B", "C"], ["P"]])
        self.assertEqual(self.outcomes("lru-k-c:k=1", 3), "....A.")
        self.assertEqual(self.outcomes("lru-k-c:k=1:evict=own", 3), ".....P")

    def test_lru_k_c_refuses_a_region_until_it_outranks_a_cached_one(self):
        # The first P has one reference against two, and stays out. The second enters.
        self.prepare("ABPPP", regions=[["A", "B"], ["P"]])
        self.assertEqual(self.outcomes("lru-k-c", 2), "....P")
        self.assertEqual(self.outcomes("lru-k", 2), "...PP")

    def test_lru_k_c_takes_the_least_object_of_the_least_document(self):
        # Within A, x has waited 3 at size 2, A 4 and y 2 at size 1.
        self.prepare("AxyBCAyBx", {"x": 2}, {"A": "xy"}, [["A", "B", "C"]])
        self.assertEqual(self.outcomes("lru-k-c:k=1", 5), ".....AyB.")


def badness(times, k, size, now):
    """Sorts highest what LRU-K-S evicts first."""
    age = now - times[-k if len(times) >= k else -1]
    return len(times) < k, age * size, age


def slow_content_hits(requests, sizes, capacity, k, page_of, region_of):
    """Algorithm 1 with scans, for a site on which nothing is shared."""
    times, cached, hits = defaultdict(list), set(), 0

    def least(groups, extra=0):
        return max((badness(times[key], k, sum(sizes[name] for name in names) + extra, now), key)
                   for key, names in groups.items())

    def grouped(names, key):
        return {group: [name for name in names if key[name] == group]
                for group in {key[name] for name in names}}

    for now, name in enumerate(requests):
        times[name].append(now)
        if page_of[name] == name:
            times[region_of[name]].append(now)
        hits += name in cached
        if name in cached or sizes[name] > capacity:
            continue
        if sum(map(sizes.get, cached)) + sizes[name] > capacity:
            regions, own = grouped(cached, region_of), region_of[name]
            lowest = least(regions)
            if lowest[1] != own and least({own: regions.get(own, [])}, sizes[name]) > lowest:
                continue
        while sum(map(sizes.get, cached)) + sizes[name] > capacity:
            victims = cached
            for key in (region_of, page_of, dict(zip(cached, cached))):
                groups = grouped(victims, key)
                victims = groups[least(groups)[1]]
            cached.remove(victims[0])
        cached.add(name)
    return hits


def slow_hits(requests, sizes, capacity, k, by_size):
    """LRU-K and LRU-K-S from their definitions, with a scan of the cache for every victim."""
    times, cached, hits = defaultdict(list), set(), 0
    for now, name in enumerate(requests):
        times[name].append(now)
        if name in cached:
            hits += 1
        elif sizes[name] <= capacity:
            while sum(sizes[other] for other in cached) + sizes[name] > capacity:
                cached.remove(max(cached, key=lambda other: badness(
                    times[other], k, sizes[other] if by_size else 1, now)))
            cached.add(name)
    return hits


class Properties(FamilyTest):
    def test_lru_k_and_lru_k_s_equal_their_definitions(self):
        for seed, largest in enumerate((3, 50, 2000)):
            generator = random.Random(seed)
            sizes = {f"P{i}": generator.randint(1, largest) for i in range(120)}
            requests = generator.choices(list(sizes), [1 / (i + 3) for i in range(120)], k=2500)
            self.prepare(requests, sizes)
            for row in self.replay("lru-k:k=1,lru-k:k=2,lru-k-s:k=1,lru-k-s:k=2,lru-k-s:k=3",
                                   "0.5%,5%,40%"):
                name, k = row["policy"].split(":k=")
                self.assertEqual(int(row["hits"]), slow_hits(
                    requests, sizes, int(row["cache_bytes"]), int(k), name == "lru-k-s"), row)

    def test_lru_k_c_equals_its_definition(self):
        generator = random.Random(3)
        embeds = {page: page.lower() for page in "ABCDEFGHIJKLMNOPQRSTUVWX"}
        regions = ["ABCDEFGHIJ", "KLMNOP", "QRSTU", "VW", "X"]
        page_of = {name: page for page in embeds for name in page + embeds[page]}
        region_of = {name: next(i for i, pages in enumerate(regions) if page in pages)
                     for name, page in page_of.items()}
        sizes = {name: generator.randint(1, 30) for name in page_of}
        requests = "".join(page + embeds[page] for page in generator.choices(list(embeds), k=700))
        self.prepare(requests, sizes, embeds, regions)
        for row in self.replay("lru-k-c:k=1,lru-k-c:k=2,lru-k-c:k=3", "3%,15%,60%"):
            self.assertEqual(int(row["hits"]), slow_content_hits(
                requests, sizes, int(row["cache_bytes"]), int(row["policy"][-1]), page_of,
                region_of), row)

    def test_with_no_structure_to_use_the_others_equal_lru_k_or_lru_k_s(self):
        generator = random.Random(4)
        sizes = {f"P{i}": generator.randint(1, 9) for i in range(60)}
        self.prepare(generator.choices(list(sizes), k=1500), sizes)
        for policies in ("lru-k,lru-k-t,lru-k-p", "lru-k-s,lru-k-c,lru-k-c:evict=own"):
            self.assertEqual(len({row["hits"] for row in self.replay(policies, "20%")}), 1)

    def test_what_comes_later_changes_no_outcome(self):
        generator = random.Random(5)
        names = "ABCDEFGHwxyz"
        sizes = {name: generator.randint(1, 4) for name in names}
        embeds = {page: "".join(generator.sample("wxyz", 2)) for page in "ABCDEF"}
        regions = [["ABC", "AD"], ["EA", "F"], ["GFB"]]
        start = "".join(generator.choices(names, k=300))
        for policy in ("lru-k-t", "lru-k-p", "lru-k-c", "lru-k-c:evict=own"):
            seen = set()
            for ending in ("", "QRSTABC"):
                self.prepare(start + ending, sizes, embeds, regions)
                seen.add(self.outcomes(policy, 11)[:len(start)])
            self.assertEqual(len(seen), 1)


class SiteFile(FamilyTest):
    def test_a_policy_without_its_structure_names_the_command_that_makes_it(self):
        self.prepare("AA")
        self.tool("cachereplay", "--policy", "lru-k,lru-k-s", "a.log")
        for policy in ("lru-k-t", "lru-k-p", "lru-k-c"):
            done = self.tool("cachereplay", "--policy", policy, "a.log", status=2)
            self.assertIn("region-mine", done.stderr)

    def test_faults_are_named_with_their_lines(self):
        self.prepare("AA")
        start = HEADER + "# A remark.\ndocument\t/a\t1\n"
        for text, message in [
                ("", "site.tsv:1: not a site file"),
                (line(0, "/a"), "site.tsv:1: not a site file"),
                (HEADER, "declares nothing"),
                (start + "document /b 1\n", ":4: expected a kind, a name and a value"),
                (start + "page\t/b\t1\n", ":4: the kind 'page' is not"),
                (start + "component\t/x\t-3\n", ":4: the size '-3'"),
                (start + "component\t/a\t3\n", ":4: the URL '/a' is declared twice"),
                (start + "embeds\t/a\t/a\n", ":4: component '/a' is not declared"),
                (start + "path\tp\t/b\n", ":4: document '/b' is not declared"),
                (start + "region\tr\tp\n", ":4: path 'p' is not declared"),
                (start + "term\tr\tword\n", ":4: region 'r' is not declared"),
                (start + "path\tp\t/a\nregion\tr\tp\nregion\ts\tp\n", ":6: path 'p' is already in"),
                (start + "path\tp\t/a\n", "path 'p' is in no region")]:
            with self.subTest(message):
                self.write("site.tsv", text)
                done = self.tool("cachereplay", "--site", "site.tsv", "--policy", "lru-k-t", "a.log",
                                 status=1)
                self.assertIn(message, done.stderr)


if __name__ == "__main__":
    unittest.main()
