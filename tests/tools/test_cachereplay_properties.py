"""cachereplay on random traces, against slow and obvious implementations."""

import random
import unittest

from support import ToolTest


def random_trace(seed, length=600, objects=60):
    """Pairs of an object and its size. Some seeds have sizes that tie, and some a heavy tail."""
    dice = random.Random(seed)
    draw = (lambda: 1, lambda: 2 ** dice.randrange(6), lambda: int(dice.paretovariate(0.6)))[seed % 3]
    sizes = [draw() for _ in range(objects)]
    chosen = dice.choices(range(objects), [1 / (rank + 2) for rank in range(objects)], k=length)
    return [(name, sizes[name]) for name in chosen]


def slow_lru(trace, capacity):
    held = {}
    for name, size in trace:
        yield held.pop(name, None) is not None
        if size <= capacity:
            held[name] = size
        while sum(held.values()) > capacity:
            del held[next(iter(held))]


def slow_gdsf(trace, capacity, admit_all=False, counts_hits=True, per_byte=True):
    held, inflation = {}, 0.0  # By object: key, last request, frequency and size.

    def make_room(needed):
        nonlocal inflation
        while sum(entry[3] for entry in held.values()) + needed > capacity:
            inflation = held.pop(min(held, key=held.get))[0]

    for position, (name, size) in enumerate(trace):
        yield name in held
        if size > capacity:
            continue
        frequency = held[name][2] + counts_hits if name in held else 1
        if admit_all and name not in held:
            make_room(size)
        held[name] = (inflation + frequency / (size if per_byte else 1), position, frequency, size)
        make_room(0)


def slow_pfoo(trace, capacity, warmup):
    last, intervals = {}, []
    for position, (name, size) in enumerate(trace):
        if name in last and position >= warmup and size <= capacity:
            intervals.append((position - max(last[name], warmup), size))
        last[name] = position
    hits, budget = 0, capacity * (len(trace) - warmup)
    for cost in sorted(distance * size for distance, size in intervals):
        budget -= cost
        hits += budget >= 0
    hit_bytes, budget = 0, capacity * (len(trace) - warmup)
    for distance, size in sorted(intervals):
        bought = min(size, budget // distance) if distance else size
        hit_bytes += bought
        budget -= bought * distance
    return hits, hit_bytes


class Properties(ToolTest):
    def replay(self, trace, policies, sizes, *options):
        text = "".join(f"{position} {name} {size}\n" for position, (name, size) in enumerate(trace))
        table = self.table("cachereplay", "--policy", policies, "--size", sizes, *options, stdin=text)
        return [(row["policy"], int(row["cache_bytes"]), (int(row["hits"]), int(row["hit_bytes"]))) for row in table]

    def assert_scores(self, score, trace, outcomes, warmup=0):
        sizes = [size for (_, size), hit in list(zip(trace, outcomes))[warmup:] if hit]
        self.assertEqual(score, (len(sizes), sum(sizes)))

    def test_lru_and_the_greedy_dual_family_match_their_definitions(self):
        definitions = {
            "lru": slow_lru,
            "gdsf": slow_gdsf,
            "gdsf:admit=all": lambda *case: slow_gdsf(*case, admit_all=True),
            "gdsf:cost=bytes": lambda *case: slow_gdsf(*case, per_byte=False),
            "gds": lambda *case: slow_gdsf(*case, admit_all=True, counts_hits=False),
            "lfuda": lambda *case: slow_gdsf(*case, admit_all=True, per_byte=False)}
        for seed in range(12):
            trace = random_trace(seed)
            for policy, capacity, score in self.replay(trace, ",".join(definitions), "3%,10%,40%"):
                with self.subTest(seed=seed, policy=policy, capacity=capacity):
                    self.assert_scores(score, trace, definitions[policy](trace, capacity))

    def test_the_lru_curve_equals_a_replay_of_each_size(self):
        for seed in range(9):
            trace = random_trace(seed)
            for _, capacity, score in self.replay(trace, "lru", "50%,7,7,1..200%:40", "--warmup", "25%"):
                with self.subTest(seed=seed, capacity=capacity):
                    self.assert_scores(score, trace, slow_lru(trace, capacity), 150)

    def test_the_lru_curve_stays_exact_when_it_is_split_into_bands(self):
        # Small objects recur across hundreds of ones that few of the sizes can hold.
        dice = random.Random(1)
        names = [dice.randrange(600) for _ in range(30000)]
        trace = [(name, 10 ** 9 if name == 0 else 1 + name ** 2 % 997) for name in names]
        self.assertEqual(self.replay(trace, "lru", "1..2G:60"), self.replay(trace, "lru", "1..2G:60", "--ttl", "99w"))

    def test_pfoo_l_matches_its_definition(self):
        for seed in range(12):
            trace = random_trace(seed)
            for _, capacity, score in self.replay(trace, "pfoo-l", "3%,10%,40%,100%", "--warmup", "50%"):
                self.assertEqual(score, slow_pfoo(trace, capacity, 300), (seed, capacity))

    def test_no_demand_policy_exceeds_the_bounds(self):
        for seed in range(60):
            trace = random_trace(seed, *((600, 60) if seed % 2 else (12, 4)))
            options = ("--warmup", f"{seed % 4 * 25}%", *(("--ttl", "30s") if seed % 5 == 0 else ()))
            table = self.replay(trace, "all", "1,5%,20%,50%,100%", *options)
            bounds = {(policy, capacity): score for policy, capacity, score in table}
            for policy, capacity, score in table:
                if policy in ("pfoo-l", "infinite") and "--ttl" in options:
                    continue
                ceiling = bounds["infinite" if policy in ("pfoo-l", "infinite") else "pfoo-l", capacity]
                self.assertTrue(score[0] <= ceiling[0] and score[1] <= ceiling[1], (seed, policy, capacity))

    def test_the_bound_on_bytes_holds_where_one_large_object_is_all_that_matters(self):
        trace = [("film", 1000), *[("icon", 1)] * 2000, ("film", 1000)]
        (*_, bound), = self.replay(trace, "pfoo-l", "1000")
        self.assertEqual(bound, slow_pfoo(trace, 1000, 0))
        self.assertGreater(bound[1], 2990)

    def test_belady_is_the_best_where_sizes_are_equal(self):
        for seed in range(0, 15, 3):
            hits = {policy: score[0] for policy, _, score in self.replay(random_trace(seed), "all", "10")}
            self.assertEqual(hits["belady"], max(hits[name] for name in hits.keys() - {"pfoo-l", "infinite"}))

    def test_no_online_policy_depends_on_what_comes_later(self):
        past = random_trace(1)
        futures = ([(f"new{name}", size) for name, size in random_trace(2, 5000, 3000)], past[::-1])
        first_windows = []
        for future in futures:
            text = "".join(f"{position} {name} {size}\n" for position, (name, size) in enumerate(past + future))
            table = self.table("cachereplay", "--policy", "all", "--size", 150, "--interval", len(past), stdin=text)
            first_windows.append([row for row in table if row["interval_start"] == "0" and row["offline"] == "0"])
        self.assertGreater(len(first_windows[0]), 10)
        self.assertEqual(*first_windows)


if __name__ == "__main__":
    unittest.main()
