"""Writes three small suites on which every runner must fail: `python sabotage.py FOLDER`.

In FOLDER/value one expected value is wrong. In FOLDER/kind one case is of an unknown kind. In
FOLDER/journal one result of a journal's step is wrong, which only a runner with journals can see.
"""

import json
import sys
from pathlib import Path
from typing import Any

SAMPLES = ["rksv/counter.json", "rksv/journal.json", "insika/objects.json", "sicct/objects.json"]


def write(folder: Path, kind: str, change: dict[str, Any]) -> None:
    """Keeps one case of each sample, and changes a copy of the first of this kind."""
    for name in SAMPLES:
        suite = json.loads((Path(__file__).parent / name).read_bytes())
        cases = [case for case in suite["cases"] if "expect" in case]
        chosen = [case for case in cases if case["kind"] == kind]
        suite["cases"] = cases[:1] + [case | change for case in chosen[:1]]
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(json.dumps(suite), encoding="utf-8")


if __name__ == "__main__":
    changes: dict[str, tuple[str, dict[str, Any]]] = {
        "value": ("rksv.counter.decrypt", {"expect": {"cents": "-4711"}}),
        "kind": ("rksv.counter.decrypt", {"kind": "rksv.sabotaged"}),
        "journal": ("rksv.journal", {"expect": {"results": ["ok"]}}),
    }
    for name, (kind, change) in changes.items():
        write(Path(sys.argv[1], name), kind, change | {"id": f"sabotaged-{name}"})
