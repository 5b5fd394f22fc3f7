"""What the tests of reports and hints share: made-up results and logs, and reading a page."""

from collections.abc import Iterable, Sequence
from html.parser import HTMLParser

from support import line

COLUMNS = ("policy cache_bytes requests hits bytes hit_bytes origin_bytes hit_ratio byte_hit_ratio "
           "in_sample").split()

# Each would do harm if some output took it for anything but text.
HOSTILE = ["<script>alert(1)</script>", '"onload="alert(1)', "'; return 500; '", "$host${uri}",
           "back\\slash\\", "%0d%0aSet-Cookie:a=b", "}{;", "&lt;]]>-->", "caf\u00e9\u202e"]


def tsv(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in [columns, *rows])


def result(policy: str, size: int | str, hits: int, hit_bytes: int = 0, in_sample: int = 0) -> list[object]:
    """A row of 1,000 requests for 1,000 bytes, so that a count is a ratio in tenths of a percent."""
    return [policy, size, 1000, hits, 1000, hit_bytes, 1000 - hit_bytes, hits / 1000,
            hit_bytes / 1000, in_sample]


def logged(url: str) -> str:
    """As nginx writes it in a log."""
    return url.replace("\\", "\\x5C").replace('"', "\\x22")


def visits(steps: Sequence[tuple[str, Sequence[str]]], count: int, start: int = 0,
           sizes: dict[str, int] | None = None) -> str:
    """A log of `count` visitors, who each view the pages of `steps` and fetch their objects."""
    lines = []
    for visitor in range(count):
        for place, (page, objects) in enumerate(steps):
            for url in [page, *objects]:
                lines.append(line(start + visitor + 60 * place, logged(url),
                                  (sizes or {}).get(url, 100), client=f"c{start}-{visitor}"))
    return "".join(lines)


class Page(HTMLParser):
    """A page's visible text, its tags and its attributes."""

    def __init__(self, html: bytes) -> None:
        super().__init__()
        self.text = ""
        self.tags: list[str] = []
        self.attributes: list[tuple[str, str | None]] = []
        self.feed(html.decode("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data: str) -> None:
        if self.tags[-1:] != ["style"]:
            self.text += data

    @property
    def figures(self) -> list[str | None]:
        return [value for name, value in self.attributes if name == "id"]
