"""What a replay means, and what cachereplay prints."""

import json
import os
import shutil
import subprocess
import unittest

from support import CALGARY, EPA, NASA, START, TOOLS, ToolTest, line, rows

COLUMNS = ("policy cache_bytes requests hits bytes hit_bytes origin_bytes hit_ratio byte_hit_ratio in_sample "
           "prefetches prefetches_used offline synthetic ttl").split()


def counts(row, names):
    return [int(row[name]) for name in names.split()]


def visits(count, start=0):
    """Each client reads /a.html with its image, then /b.html."""
    return "".join(line(start + 60 * i + second, url, client=f"c{start + i}")
                   for i in range(count) for second, url in ((0, "/a.html"), (1, "/a.gif"), (30, "/b.html")))


class Replay(ToolTest):
    def replay(self, log, *options):
        return self.table("cachereplay", *options, stdin=log)

    def lru(self, log, *options, size=1000):
        (row,) = self.replay(log, "--policy", "lru", "--size", size, *options)
        return row


class Meaning(Replay):
    def test_bytes_are_counted_at_the_largest_size_logged(self):
        row = self.lru(line(0, "/a", 10) + line(1, "/a", 30) + line(2, "/a", 900, status=404))
        self.assertEqual(list(row), COLUMNS)
        self.assertEqual(counts(row, "requests hits bytes hit_bytes origin_bytes"), [2, 1, 60, 30, 30])
        self.assertEqual(float(row["hit_ratio"]), 0.5)

    def test_requests_go_by_time_then_input_order(self):
        log = line(5, "/a") + line(5, "/b") + line(1, "/a") + line(6, "/b")
        self.assertEqual(self.lru(log, size=100)["hits"], "2")

    def test_a_percentage_is_of_the_replayed_objects_rounded_down(self):
        log = line(0, "/a", 999) + line(1, "/a", 999) + line(2, "/cgi-bin/x", 5000)
        table = self.replay(log, "--policy", "lru", "--size", "10%,2K,0.01%")
        self.assertEqual([row["cache_bytes"] for row in table], ["99", "2048", "0"])

    def test_a_range_of_sizes_is_logarithmic(self):
        table = self.replay(line(0, "/a"), "--policy", "lru", "--size", "1K..1M:3,1..2:9")
        self.assertEqual([int(row["cache_bytes"]) for row in table], [1024, 32768, 1048576, 1, 2])

    def test_with_unlimited_room_only_first_requests_miss(self):
        table = self.replay(visits(20), "--policy", "all", "--size", "unlimited")
        self.assertEqual({(row["cache_bytes"], row["hits"]) for row in table}, {("-", "57")})

    def test_the_warm_up_fills_the_cache_without_scoring(self):
        log = "".join(line(second, "/a") for second in range(5))
        self.assertEqual(counts(self.lru(log, "--warmup", "50%"), "requests hits"), [3, 3])
        self.assertEqual(counts(self.lru(log, "--warmup", f"@{START + 4}"), "requests hits"), [1, 1])

    def test_an_expired_copy_misses_and_is_refreshed(self):
        log = "".join(line(second, "/a") for second in (0, 60, 61, 100))
        table = self.replay(log, "--policy", "lru,infinite,pfoo-l", "--size", 100, "--ttl", "1m")
        self.assertEqual([counts(row, "hits origin_bytes ttl") for row in table], [[2, 200, 60]] * 3)

    def test_windows_are_aligned_and_empty_ones_have_no_row(self):
        log = "".join(line(second, "/a") for second in (30, 59, 60, 200))
        table = self.replay(log, "--policy", "lru", "--size", 100, "--interval", "1m")
        self.assertEqual([counts(row, "interval_start requests hits") for row in table],
                         [[START, 2, 1], [START + 60, 1, 1], [START + 180, 1, 1]])

    def test_windows_sum_to_the_totals_for_every_policy(self):
        log, options = visits(30), ("--policy", "all", "--size", 200, "--warmup", "10%")
        windows = self.replay(log, *options, "--interval-requests", 7)
        for total in self.replay(log, *options):
            own = [counts(row, "requests hits origin_bytes") for row in windows if row["policy"] == total["policy"]]
            self.assertEqual([sum(column) for column in zip(*own)], counts(total, "requests hits origin_bytes"))


class Targets(Replay):
    LOG = "".join(line(second, f"/{second % 3}") for second in range(30))

    def test_each_policy_gets_the_size_that_it_needs(self):
        table = self.replay(self.LOG, "--policy", "lru,belady,s3fifo", "--target-hit-ratio", 0.5)
        self.assertEqual([row["cache_bytes"] for row in table], ["300", "200", "1010"])
        (row,) = self.replay(self.LOG, "--policy", "belady", "--target-byte-hit-ratio", 0.25)
        self.assertEqual(row["cache_bytes"], "100")

    def test_a_target_out_of_reach_is_said_to_be(self):
        done = self.tool("cachereplay", "-q", "--policy", "lru", "--target-hit-ratio", 0.95, stdin=self.LOG)
        (row,) = rows(done.stdout)
        self.assertEqual([row[name] for name in ("cache_bytes", "hits", "target_hit_ratio", "reached")],
                         ["-", "27", "0.95", "0"])
        self.assertRegex(done.stderr, "lru cannot reach .* 0.9000")
        table = self.tool("cachereplay", "-p", "lru", "--target-hit-ratio", 0.95, "--format", "table", stdin=self.LOG)
        self.assertRegex(table.stdout, rb"lru +unreachable +27 +90.00%")

    def test_the_report_names_the_target_and_who_reaches_it(self):
        def report(policies, *target):
            results = self.tool("cachereplay", "--policy", policies, *target, stdin=self.LOG)
            return self.tool("cachereport", stdin=results.stdout).stdout.decode()

        self.assertIn("To answer 50% of bytes, lru needs 300B.", report("lru", "--target-byte-hit-ratio", 0.5))
        self.assertIn("No cache size is enough to answer 95% of requests.",
                      report("lru,gdsf", "--target-hit-ratio", 0.95))


class Models(Replay):
    def setUp(self):
        super().setUp()
        self.tool("plsa-train", "-k", 2, "--until", "50%", "-o", "m.bin", stdin=visits(20))

    def test_a_model_of_another_site_is_warned_of(self):
        self.assertNotIn("warning", self.tool("cachereplay", "-m", "m.bin", stdin=visits(20)).stderr)
        self.assertIn("0 of the model's 3 objects",
                      self.tool("cachereplay", "-m", "m.bin", stdin=line(9999, "/z")).stderr)

    def test_the_default_policies_are_those_that_the_model_allows(self):
        def policies(*options):
            return [row["policy"] for row in self.replay(visits(20), "--size", 200, *options)]

        self.tool("ngram-mine", "-o", "rules.bin", stdin=visits(5))
        rest = ["s3fifo", "sieve", "forecast", "pfoo-l"]
        self.assertEqual(policies(), ["lru", "gdsf", *rest])
        self.assertEqual(policies("--model", "rules.bin"), ["lru", "gdsf", "ngram-gdsf", *rest])
        self.assertEqual(policies("--model", "m.bin"), ["lru", "gdsf", "ngram-gdsf", "pn-gram", "ipn-gram", *rest])

    def test_scoring_starts_after_the_span_of_the_model(self):
        self.assertEqual(counts(self.lru(visits(20), "--model", "m.bin"), "requests in_sample"), [30, 0])
        self.assertEqual(counts(self.lru(visits(5, 9999), "--model", "m.bin"), "requests in_sample"), [15, 0])

    def test_scoring_what_the_model_learned_from_is_flagged(self):
        for log, options, requests in ((visits(20), ("--warmup", "25%"), 45), (visits(10), (), 30)):
            done = self.tool("cachereplay", "--model", "m.bin", *options, stdin=log)
            self.assertIn("in-sample", done.stderr)
            self.assertEqual({(row["requests"], row["in_sample"]) for row in rows(done.stdout)}, {(str(requests), "1")})

    def test_with_nothing_predicted_the_predictive_policies_are_gdsf(self):
        log = "".join(line(9999 + i, f"/other{i * i % 23}", 50 + i * i % 23 * 9) for i in range(400))
        for parameters in ("", ":admit=all", ":cost=packets"):
            policies = ",".join(name + parameters for name in ("gdsf", "ngram-gdsf", "pn-gram", "ipn-gram"))
            table = self.replay(log, "--model", "m.bin", "--size", "40%", "--policy", policies)
            self.assertEqual(len({(row["hits"], row["hit_bytes"]) for row in table}), 1)

    def test_a_prefetch_is_paid_for_and_serves_only_later_requests(self):
        options = ("--model", "m.bin", "--size", 1000, "--policy", "lru:prefetch=0.5,gdsf:prefetch=0.5")
        names = "hits prefetches prefetches_used origin_bytes"
        for row in self.replay(visits(1, 9999), *options):
            self.assertEqual(counts(row, names), [2, 2, 2, 300])
        for row in self.replay(line(9999, "/a.html"), *options):
            self.assertEqual(counts(row, names), [0, 2, 0, 300])

    def test_a_missing_part_names_the_command_that_makes_it(self):
        for policy, command in (("ngram-gdsf", "ngram-mine"), ("ipn-gram", "plsa-train"), ("lru-k-c", "--site"),
                                ("lru:prefetch=0.5", "ngram-mine")):
            self.assertIn(command, self.tool("cachereplay", "--policy", policy, "absent.log", status=2).stderr)

    def test_a_site_file_gives_the_structure(self):
        self.tool("loggen", "--workload", "D", "--site", "site.tsv", "--requests", 2000, "-o", "d.log")
        (row,) = self.table("cachereplay", "--site", "site.tsv", "--policy", "lru-k-c", "--size", "10%", "d.log")
        self.assertEqual(counts(row, "in_sample synthetic"), [0, 1])
        self.assertGreater(int(row["hits"]), 0)


class Interface(Replay):
    def test_wrong_usage_is_found_before_the_log_is_opened(self):
        for options, message in (
                ("--policy lur", "unknown policy 'lur'"), ("--policy lru,,gdsf", "unknown policy ''"),
                ("--policy gdsf:admit=some", "key|all"), ("--policy gdsf:k=2", "cost, admit, prefetch"),
                ("--policy fifo:prefetch=0.5", "takes none"), ("--policy lru:prefetch=2", "from 0 to 1"),
                ("--policy s3fifo:promote=1.5", "whole"), ("--size 0", "no room"), ("--size big", "--size"),
                ("--size 1M..1G:1", "range"), ("--interval 0", "--interval"), ("--target-hit-ratio 90", "90"),
                ("--target-hit-ratio 0.5 --size 1M", "--size"), ("--export x -o x", "same file")):
            with self.subTest(options):
                self.assertIn(message, self.tool("cachereplay", *options.split(), "absent.log", status=2).stderr)

    def test_a_warm_up_of_everything_is_refused(self):
        self.assertIn("no request", self.tool("cachereplay", "--warmup", "100%", stdin=visits(2), status=2).stderr)

    def test_all_is_every_listed_policy_that_needs_no_model_and_is_no_server(self):
        listed = [row["policy"] for row in self.table("cachereplay", "--list-policies") if row["needs_model"] == "0"
                  and row["policy"] not in ("nginx", "varnish", "squid")]
        self.assertEqual([row["policy"] for row in self.replay(visits(3), "--policy", "all", "--size", 200)], listed)

    def test_offline_rows_are_marked_in_every_format(self):
        def run(form):
            return self.tool("cachereplay", "--policy", "all", "--size", 200, "--format", form, stdin=visits(3)).stdout

        offline = {"infinite", "belady", "belady-size", "pfoo-l"}
        self.assertEqual({row["policy"] for row in rows(run("tsv")) if row["offline"] == "1"}, offline)
        self.assertEqual({row["policy"] for row in json.loads(run("json")) if row["offline"]}, offline)
        lines = run("table").decode().splitlines()
        self.assertEqual({text.split()[0] for text in lines if " (offline)" in text}, offline)
        self.assertLessEqual(max(map(len, lines)), 80)

    def test_threads_do_not_change_the_results(self):
        self.tool("loggen", "--requests", 3000, "-o", "a.log")
        one, four = (self.tool("cachereplay", "--policy", "all", "--threads", n, "a.log").stdout for n in (1, 4))
        self.assertEqual(one, four)

    @unittest.skipUnless(shutil.which("mpirun") and (TOOLS / "mpi/mine-mpi.so").exists(), "built without MPI")
    def test_ranks_print_the_table_of_one_process(self):
        self.tool("loggen", "--requests", 3000, "-o", "a.log")
        # Open MPI leaks by design.
        environment = os.environ | {"OMPI_MCA_btl": "self,vader", "ASAN_OPTIONS": "detect_leaks=0"}
        for options in (["--size", "1%..50%:9", "--interval", "1h"], ["--target-hit-ratio", "0.3"]):
            done = subprocess.run(
                ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "3", TOOLS / "cachereplay", *options,
                 "a.log"],
                cwd=self.folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual(done.stdout, self.tool("cachereplay", *options, "a.log").stdout)


class RealTraces(ToolTest):
    # Mean hit ratios of libCacheSim in percent, on EPA, NASA and Calgary, scoring the second half.
    PEER = {"fifo": (51.36, 53.18, 61.66), "clock": (56.84, 60.19, 64.98), "sieve": (61.29, 65.84, 67.95),
            "arc": (63.13, 67.43, 68.56), "s3fifo": (70.47, 74.56, 71.06), "lhd": (70.37, 74.09, 76.42),
            "wtinylfu": (72.06, 72.52, 63.35)}

    def test_lru_and_gdsf_give_the_reference_counts(self):
        reference = rows(self.shared("reference.tsv").read_bytes())
        names = "cache_bytes requests hits hit_bytes"
        for trace in (EPA, NASA):
            table = self.table("cachereplay", "--warmup", "50%", "--policy", "lru,gdsf,gdsf:admit=all",
                               self.trace(trace))
            self.assertEqual([(row["policy"], counts(row, names)) for row in table],
                             [(row["policy"], counts(row, names)) for row in reference if row["trace"] == trace])

    def test_with_unit_sizes_2q_lirs_and_lecar_score_as_the_peers_do(self):
        for trace, peers in (("web07.txt.xz", {"2q": 50.8, "lirs": 46.7, "lecar": 47.4}),
                             ("lirs-ps.txt.xz", {"lirs": 17.2}), ("lirs-gli.txt.xz", {"lirs": 5.1})):
            for policy, expected in peers.items():
                table = self.table("cachereplay", "--warmup", "50%", "--policy", policy, self.trace(trace))
                self.assertAlmostEqual(sum(100 * float(row["hit_ratio"]) for row in table) / 6, expected, delta=1)

    def test_the_field_is_as_strong_as_that_of_libcachesim(self):
        for index, trace in enumerate((EPA, NASA, CALGARY)):
            table = self.table("cachereplay", "--warmup", "50%", "--policy", ",".join(self.PEER), self.trace(trace))
            for policy, figures in self.PEER.items():
                mean = sum(100 * float(row["hit_ratio"]) for row in table if row["policy"] == policy) / 6
                with self.subTest(trace=trace, policy=policy):
                    self.assertGreater(mean, figures[index] - 1)
                    if policy in ("fifo", "clock", "sieve"):
                        self.assertAlmostEqual(mean, figures[index], delta=0.05)


if __name__ == "__main__":
    unittest.main()
