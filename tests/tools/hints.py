"""What the tests of cachehints share."""

import json
import re

from support import ToolTest, line

SITE = "https://site.example"


def browse(pages, client, start=0, agent="Reader/1"):
    """One visitor's log, with referrers. `pages` are pairs of a URL and its objects, a minute apart."""
    lines, last = [], "-"
    for place, (page, objects) in enumerate(pages):
        lines.append(line(start + 60 * place, page, client=client, referrer=last, agent=agent))
        last = SITE + page
        lines += [line(start + 60 * place + 1, url, client=client, referrer=last, agent=agent) for url in objects]
    return "".join(lines)


class HintsTest(ToolTest):
    always = ()

    def mine(self, log, *options):
        self.tool("ngram-mine", "-o", "m.bin", *options, stdin=log)

    def hints(self, *options):
        return self.tool("cachehints", "--model", "m.bin", *self.always, *options).stdout.decode()

    def preloads(self, *options):
        return re.findall("<(.*?)>", self.hints(*options))

    def prefetches(self, *options):
        rules = json.loads(self.hints("--format", "speculation", *options))["prefetch"]
        return [url for rule in rules for url in rule["urls"]]

    def warms(self, *options):
        return self.hints("--format", "warm", "--size", "1G", *options).split()

    def said(self, *options):
        return self.tool("cachehints", "--model", "m.bin", *options).stderr
