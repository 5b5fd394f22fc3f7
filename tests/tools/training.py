"""What the tests of plsa-train share."""

import random

from support import ToolTest


def matrix_text(users, pages, cells):
    """Matrix Market, from a dictionary of counts by row and column, both from 0."""
    return (f"%%MatrixMarket matrix coordinate real general\n{users} {pages} {len(cells)}\n"
            + "".join(f"{row + 1} {column + 1} {count}\n" for (row, column), count in cells.items()))


def random_matrix(users, pages, length):
    draw = random.Random(1)
    return matrix_text(users, pages, {(row, column): draw.randint(1, 5)
                                      for row in range(users) for column in draw.sample(range(pages), length)})


class TrainingTest(ToolTest):
    def train(self, *arguments, model="m.bin", **options):
        """Returns the bytes of the model."""
        self.said = self.tool("plsa-train", *arguments, "-o", model, **options).stderr
        return (self.folder / model).read_bytes()

    def refused(self, *arguments, status=1, **options):
        """Returns the message of a run that fails and leaves no model."""
        said = self.tool("plsa-train", *arguments, "-o", "refused.bin", status=status, **options).stderr
        self.assertFalse((self.folder / "refused.bin").exists())
        return said

    def dump(self, section, model="m.bin"):
        return self.table("modeldump", "--section", section, "--top", 100, model)

    def facts(self, model="m.bin"):
        return {row["name"]: row["value"] for row in self.dump("facts", model)}

    def topics(self, model="m.bin", section="topics"):
        """Each topic as a dictionary of probabilities by page, likeliest first."""
        topics = {}
        for row in self.dump(section, model):
            topics.setdefault(row["topic"], {})[row["page"]] = float(row["probability"])
        return list(topics.values())
