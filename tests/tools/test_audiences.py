"""Topics as audiences, in modeldump and in the report."""

import unittest

from support import SOURCE, line
from training import TrainingTest

DAY = 86400
CATS = ["/cats/a", "/cats/b", "/about", "/cats/old/c"]
DOGS = ["/dogs/x", "/about", "/dogs/y", "/dogs/y"]


def visits(day, *paths):
    return "".join(line(day * DAY + 10 * visit + step, page, client=f"c{day}-{visit}")
                   for visit, path in enumerate(paths) for step, page in enumerate(path))


# Three visits in four are about cats, and a third of those start at /cats/b.
LOG = visits(0, *[CATS] * 20, *[CATS[1:] + CATS[:1]] * 10, *[DOGS] * 10)


class Audiences(TrainingTest):
    def audiences(self, model="m.bin"):
        """For each topic in order: the share and lift, to two places, by kind and name."""
        topics = {}
        for row in self.dump("audiences", model):
            topics.setdefault(row["topic"], {})[row["kind"], row["name"]] = tuple(
                round(float(row[column]), 2) for column in ("share", "lift") if row[column] != "-")
        return list(topics.values())

    def test_a_topic_shows_its_size_what_sets_it_apart_and_where_it_starts(self):
        self.train("-k", 2, stdin=LOG)
        cats, dogs = self.audiences()
        self.assertEqual(cats, {("visits", "-"): (0.75,), ("views", "-"): (0.75,), ("folder", "/cats/"): (0.75, 1.33),
                                **{("page", page): (0.25, 1.33) for page in CATS if page != "/about"},
                                ("start", "/cats/a"): (0.67,), ("start", "/cats/b"): (0.33,)})
        self.assertEqual(list(dogs.items())[2:], [(("folder", "/dogs/"), (0.75, 4)), (("page", "/dogs/y"), (0.5, 4)),
                                                  (("page", "/dogs/x"), (0.25, 4)), (("start", "/dogs/x"), (1,))])
        self.assertIn("audiences_folder", {row["section"] for row in self.table("modeldump", "m.bin")})

    def test_an_update_fades_the_old_visits(self):
        self.train("-k", 2, stdin=LOG)
        self.train("--update", "m.bin", "--half-life", "1d", stdin=visits(1, *[DOGS[::-1]] * 40))
        dogs, cats = self.audiences()
        self.assertEqual((dogs["visits", "-"], cats["visits", "-"]), ((45 / 60,), (15 / 60,)))
        self.assertEqual((dogs["start", "/dogs/y"], dogs["start", "/dogs/x"]), ((0.89,), (0.11,)))

    def test_a_released_model_has_no_visits(self):
        self.assertEqual(self.audiences(SOURCE / "tests/model/fixtures/version1.bin"),
                         [{("views", "-"): (0.67,), ("page", "/a"): (0.75, 1.5)},
                          {("views", "-"): (0.33,), ("page", "/b"): (1, 2)}])

    def test_the_report_shows_them_but_not_what_one_client_read(self):
        self.train("-k", 3, stdin=LOG + visits(1, ["/alice/diary", "/alice/notes"] * 20))
        self.assertIn(("folder", "/alice/"), self.audiences()[2])
        page = self.tool("cachereport", "m.bin").stdout.decode()
        self.assertRegex(page, r"(?s)73\.2% of visits, 60\.0% of views.*Folders.*/cats/.*Visits start at.*/cats/a")
        self.assertNotIn("alice", page)


if __name__ == "__main__":
    unittest.main()
