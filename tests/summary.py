"""Counts the test cases in Meson's JSON log, and says why any were skipped."""

import json
import re
import sys
from collections import Counter
from pathlib import Path


def main(log: Path) -> None:
    passed = failed = 0
    skips: Counter[str] = Counter()
    for line in log.read_text().splitlines():
        program = json.loads(line)
        text = program.get("stdout", "") + program.get("stderr", "")
        ran = sum(map(int, re.findall(r"^(?:Ran |\[=+\] (?:\w+: )?)(\d+) test", text, re.M)))
        reasons = re.findall(r"\.\.\. skipped ['\"](.*)['\"]$", text, re.M)
        failures = len(set(re.findall(r"^(?:FAIL: |ERROR: |\[  FAILED  \] )([a-z]\w+)", text, re.M)))
        if program["result"] != "OK":
            failures = max(failures, 1)
        skips.update(reasons)
        failed += failures
        passed += max(ran - failures - len(reasons), 0)
    for reason, count in skips.items():
        print(f"skipped {count}: {reason}")
    print(f"{passed} passed, {failed} failed, {skips.total()} skipped")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
