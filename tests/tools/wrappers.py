"""Wrappers as the real programs write them. Each takes lines, as text without their ends, and gives lines.

As a script, it writes the fuzzer's seeds: wrappers.py LOG FOLDER
"""

import csv
import io
import json
import random
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

Wrapper = Callable[[list[str], random.Random], list[str]]

STAMP = "2026-03-12T08:15:01.250114007Z"


def prefix(*choices: str) -> Wrapper:
    def wrap(lines: list[str], chance: random.Random) -> list[str]:
        chosen = chance.choice(choices)
        return [chosen.replace("@N@", str(number)) + text for number, text in enumerate(lines, 1)]
    return wrap


def colour(lines: list[str], chance: random.Random) -> list[str]:
    before, after = chance.choice([("\x1b[2K\x1b[36mweb-1  | \x1b[0m", ""), ("\x1b[0;33;1mnginx.1     | \x1b[0m", ""),
                                   ("\x1b[35m\x1b[Ka.log\x1b[m\x1b[K\x1b[36m\x1b[K:\x1b[m\x1b[K", ""),
                                   ("\x1b[32m", "\x1b[0m")])
    return [before + text + after for text in lines]


def parts(text: str, chance: random.Random) -> list[str]:
    cuts = sorted(chance.sample(range(len(text) + 1), min(chance.choice([0, 0, 1, 3]), len(text))))
    return [text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)])]


def cri(lines: list[str], chance: random.Random) -> list[str]:
    split = (parts(text, chance) for text in lines)
    return [f"{STAMP} stdout {'F' if place == len(pieces) else 'P'} {piece}"
            for pieces in split for place, piece in enumerate(pieces, 1)]


def docker(lines: list[str], chance: random.Random) -> list[str]:
    end = chance.choice(["\n", "\r\n"])
    split = (parts(text, chance) for text in lines)
    return [json.dumps({"log": piece + end * (place == len(pieces)), "stream": "stdout", "time": STAMP},
                       separators=(",", ":")) for pieces in split for place, piece in enumerate(pieces, 1)]


def envelope(key: str, **others: object) -> Wrapper:
    def wrap(lines: list[str], chance: random.Random) -> list[str]:
        names = chance.sample([key, *others], len(others) + 1)
        return [json.dumps({name: others.get(name, text) for name in names}) for text in lines]
    return wrap


def is_object(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except ValueError:
        return False


def google(lines: list[str], _: random.Random) -> list[str]:
    rest = f'"resource":{{"type":"k8s_container","labels":{{"pod_name":"web"}}}},"timestamp":"{STAMP}"}}'
    return [f'{{"jsonPayload":{text},{rest}' if is_object(text) else f'{{"textPayload":{json.dumps(text)},{rest}'
            for text in lines]


def cloudwatch_csv(lines: list[str], chance: random.Random) -> list[str]:
    names = chance.choice([["@timestamp", "@message"], ["@message", "@logStream", "@timestamp"],
                           ["timestamp", "message"]])
    cells = {"@timestamp": "2026-03-12 08:15:01.250", "timestamp": "1773303301250", "@logStream": "web/1"}
    table = io.StringIO()
    csv.writer(table,
               lineterminator="\n").writerows([names, *([cells.get(name, text) for name in names] for text in lines)])
    return table.getvalue().split("\n")[:-1]


def array(lines: list[str], chance: random.Random) -> list[str]:
    """Lines that are no JSON objects get an envelope first."""
    items = [text if is_object(text) else json.dumps({"@timestamp": STAMP, "@message": text}) for text in lines]
    head, tail = chance.choice([("[", "]"), ('{"records":[', "]}"), ('{"count": 1, "records": [', '], "next": [1]}')])
    size = chance.choice([2, len(items)])
    return [head + ",".join(items[start:start + size]) + tail for start in range(0, len(items), size)]


def indented(lines: list[str], chance: random.Random) -> list[str]:
    items = [json.dumps(json.loads(text, parse_float=str) if is_object(text) else {"textPayload": text}, indent=2)
             for text in lines]
    if chance.random() < 0.5:
        return "\n".join(items).split("\n")
    return ["[", *textwrap.indent(",\n".join(items), "  ").split("\n"), "]"]


# With the name that the summary gives each.
WRAPPERS: dict[str, Wrapper] = {
    "timestamp": prefix(STAMP + " ", "2026-03-12T09:15:01+01:00 ", "2026-03-12T08:15:01.250Z "),
    "kubectl prefix": prefix("[pod/web-7d4b9c-x2x9z/nginx] "),
    "Compose prefix": prefix("web-1  | ", "shop_web_1 | ", "web.1.k3j2@node-2    | "),
    "colour codes": colour,
    "grep prefix": prefix("access.log.1:", "/var/log/nginx/access_log:", "logs/2026-03-12.log:@N@:",
                          "(standard input):"),
    "syslog": prefix("Mar 12 09:15:01 web1 nginx[812]: ", "<190>Mar  2 09:15:01 web1 web1 nginx: ",
                     "Mar 12 09:15:01.250114 web1.example.org docker/0a1b[9]: ",
                     "2026-03-12T09:15:01+0100 web1 nginx[8]: ",
                     f"<190>1 {STAMP} web1 nginx 812 - - ", "Thu 2026-03-12 09:15:01 CET web1 nginx.service[8]: "),
    "CRI": cri,
    "Docker json-file": docker,
    "Google Cloud Logging": google,
    "CloudWatch @message": envelope("@message", **{"@timestamp": "2026-03-12 08:15:01.250", "@ptr": "Cm0K"}),
    "journal JSON": envelope("MESSAGE", __REALTIME_TIMESTAMP="1773303301250114", _HOSTNAME="web1", PRIORITY="6"),
    "JSON message": envelope("message", timestamp=1773303301250, logStreamName="web/1"),
    "CSV message column": cloudwatch_csv,
    "JSON array": array,
    "indented JSON": indented,
}


def write_seeds(log: Path, folder: Path) -> None:
    """Each wrapper alone, and inside another. The first byte chooses no options."""
    chance = random.Random(1)
    for number, wrap in enumerate([*WRAPPERS.values()] * 3):
        lines = wrap(log.read_text().splitlines(), chance)
        if number >= len(WRAPPERS):
            lines = chance.choice([*WRAPPERS.values()])(lines, chance)
        (folder / f"wrapped-{number}").write_text("\0" + "\n".join(lines)[:4000])


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]), Path(sys.argv[2]))
