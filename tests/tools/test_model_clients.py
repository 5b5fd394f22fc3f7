"""A model counts different clients, not views."""

import unittest

from support import SOURCE, line
from training import TrainingTest

DAY = 86400
RELEASED = SOURCE / "tests/model/fixtures/version1.bin"


def fetches(day, url, clients):
    return "".join(line(day * DAY, url, client=f"client-{client}") for client in clients)


class Clients(TrainingTest):
    def clients(self, *models):
        return {row["object"]: int(row["clients"]) for row in self.table("modeldump", "-s", "clients", *models)}

    def test_a_client_counts_once_however_often_it_fetches(self):
        written = self.train(stdin=fetches(0, "/mine", [1] * 50) + fetches(0, "/all", [*range(63)] * 2)
                             + fetches(1, "/logo.png", [1, 70, 71]))
        self.assertEqual(self.clients("m.bin"), {"/mine": 1, "/all": 63, "/logo.png": 3})
        self.assertEqual(self.facts()["clients"], "65")
        self.assertNotIn(b"client-", written)

    def test_one_client_on_six_days_is_one_client(self):
        for day in range(6):
            self.train(*(["--update", "m.bin"] if day else []),
                       stdin=fetches(day, f"/day{day}", [0]) + fetches(day, "/mine", [0]) + fetches(day, "/all", [day]))
        self.assertEqual(self.clients("m.bin"), {"/mine": 1, "/all": 6, **{f"/day{day}": 1 for day in range(6)}})
        self.assertEqual(self.facts()["clients"], "6")

    def test_large_counts_are_estimated_and_do_not_depend_on_how_the_log_was_split(self):
        halves = fetches(0, "/a", range(3000)), fetches(1, "/a", range(2000, 5000))
        self.train(stdin="".join(halves), model="whole.bin")
        self.train(stdin=halves[0])
        self.train("--update", "m.bin", stdin=halves[1])
        self.assertEqual(self.clients("m.bin"), self.clients("whole.bin"))
        self.assertAlmostEqual(self.clients("m.bin")["/a"], 5000, delta=3 * 0.13 * 5000)
        self.assertAlmostEqual(int(self.facts()["clients"]), 5000, delta=3 * 0.03 * 5000)

    def test_only_the_training_span_counts(self):
        self.train("--until", "50%", stdin=fetches(0, "/a", [1, 2]) + fetches(1, "/a", [3, 4]))
        self.assertEqual(self.clients("m.bin"), {"/a": 2})

    def test_several_models_join_their_clients(self):
        self.train(stdin=fetches(0, "/a", [1, 2]) + fetches(0, "/b", [1]), model="1.bin")
        self.train(stdin=fetches(0, "/c", [9]) + fetches(1, "/a", [2, 3]), model="2.bin")
        self.assertEqual(self.clients("1.bin", "2.bin"), {"/a": 3, "/b": 1, "/c": 1})

    def test_a_released_model_has_none_until_it_is_updated(self):
        self.assertIn("has no clients", self.tool("modeldump", "-s", "clients", RELEASED, status=1).stderr)
        self.train("--update", RELEASED, "--half-life", "100000w", stdin=fetches(0, "/a", [1, 2]))
        self.assertEqual(self.clients("m.bin"), {"/a": 2, "/b": 0, "site/c.png": 0})


if __name__ == "__main__":
    unittest.main()
