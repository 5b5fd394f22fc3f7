"""Draws forecast's lead over the best other policy, for each trace and cache size, as SVG."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

SIZES = ["0.25 %", "0.5 %", "1 %", "2 %", "5 %", "10 %"]
WIDTH, ROW, CELL, FIRST_CELL = 740, 22, 56, 130
MEANS = FIRST_CELL + CELL * len(SIZES)
AHEAD, BEHIND = "#0072b2", "#d55e00"
# A lead of this many points has the deepest colour.
DEEPEST = 5


@dataclass(frozen=True)
class Standing:
    ours: float  # The mean over the sizes, in percent.
    rival: str  # The other policy with the best mean.
    theirs: float
    leads: list[float]  # By size, over whichever other policy is best there.


def text(x: float, y: int, words: str, anchor: str = "middle", weight: str = "normal") -> str:
    return f'<text x="{x}" y="{y + 15}" text-anchor="{anchor}" font-weight="{weight}">{escape(words)}</text>'


def cell(x: int, y: int, lead: float) -> str:
    depth = 0.7 * min(abs(lead) / DEEPEST, 1) ** 0.6
    return (f'<rect x="{x}" y="{y}" width="{CELL - 2}" height="{ROW - 2}" fill="{AHEAD if lead > 0 else BEHIND}" '
            f'fill-opacity="{depth:.2f}"/>' + text(x + CELL / 2 - 1, y, f"{lead:+.1f}" if round(lead, 1) else "0.0"))


def panel(y: int, title: str, traces: dict[str, Standing]) -> Iterator[str]:
    yield text(10, y, title, "start", "bold")
    yield text(MEANS + 14, y, "Mean over the sizes", "start", "bold")
    y += ROW
    yield text(10, y, "Cache size", "start")
    yield from (text(FIRST_CELL + CELL * (i + 0.5), y, size) for i, size in enumerate(SIZES))
    yield text(MEANS + 42, y, "forecast") + text(MEANS + 86, y, "best other", "start") + text(MEANS + 237, y, "lead")
    for name, result in traces.items():
        y += ROW
        yield (text(10, y, name, "start")
               + "".join(cell(FIRST_CELL + CELL * i, y, lead) for i, lead in enumerate(result.leads))
               + text(MEANS + 60, y, f"{result.ours:.2f}", "end") + text(MEANS + 122, y, f"{result.theirs:.2f}", "end")
               + text(MEANS + 130, y, result.rival, "start") + cell(MEANS + 210, y, result.ours - result.theirs))


def draw(panels: dict[str, dict[str, Standing]]) -> str:
    parts = [text(10, 6, "Points ahead of (blue) or behind (orange) the best other policy at each size", "start")]
    y = 2 * ROW
    for title, traces in panels.items():
        parts += panel(y, title, traces)
        y += ROW * (len(traces) + 3)
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" viewBox="0 0 {WIDTH} {y}" '
                      'font-family="sans-serif" font-size="13" fill="#1c2128">',
                      f'<rect width="{WIDTH}" height="{y}" fill="#fff"/>', *parts, "</svg>\n"])
