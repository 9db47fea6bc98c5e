"""Writes two small suites on which every runner must fail: `python sabotage.py FOLDER`.

In FOLDER/value one expected value is wrong. In FOLDER/kind one case is of an unknown kind.
"""

import json
import sys
from pathlib import Path
from typing import Any

SAMPLES = ["rksv/counter.json", "insika/objects.json", "sicct/objects.json"]


def write(folder: Path, change: dict[str, Any]) -> None:
    """Keeps one case of each standard, and changes a copy of the counter's."""
    for name in SAMPLES:
        suite = json.loads((Path(__file__).parent / name).read_bytes())
        cases = [case for case in suite["cases"] if "expect" in case]
        decryptions = [case for case in cases if case["kind"] == "rksv.counter.decrypt"]
        suite["cases"] = cases[:1] + [case | change for case in decryptions[:1]]
        (folder / name).parent.mkdir(parents=True)
        (folder / name).write_text(json.dumps(suite), encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1], "value"), {"id": "sabotaged-value", "expect": {"cents": "-4711"}})
    write(Path(sys.argv[1], "kind"), {"id": "sabotaged-kind", "kind": "rksv.sabotaged"})
