"""Runs every case in `conformance-vectors/`, or in the folder that `TILLSEAL_VECTORS` names."""

import json
import os
import re
import sys
from pathlib import Path

import tillseal

from . import audit, insika, journal, rksv, tree

KINDS = audit.KINDS | insika.KINDS | journal.KINDS | rksv.KINDS | tree.KINDS


def failure(case):
    if case["kind"] not in KINDS:
        return f"{case['id']}: unknown kind {case['kind']}"
    expected = case["expect"] if "expect" in case else case["error"]
    try:
        found = KINDS[case["kind"]](case["input"], case.get("expect", {}))
    except tillseal.Error as error:
        found = error.code
    except (Exception, SystemExit) as error:
        found = repr(error)
    # As text, since Python takes True for 1.
    found, expected = (json.dumps(value, sort_keys=True) for value in (found, expected))
    if found != expected:
        return f"{case['id']}\n  found    {found}\n  expected {expected}"
    return None


def main():
    folder = os.environ.get("TILLSEAL_VECTORS") or Path(__file__).parents[3] / "conformance-vectors"
    cases = []
    for standard in ("rksv", "insika", "sicct"):
        suites = [
            json.loads(file.read_bytes()) for file in sorted(Path(folder, standard).iterdir())
        ]
        if {suite["version"] for suite in suites} != {1}:
            sys.exit(f"{standard} has no cases of version 1")
        cases += [case for suite in suites for case in suite["cases"]]
    if sys.platform == "win32":
        # Windows itself refuses to do that to an open journal.
        cases = [
            case for case in cases if not re.search("(renamed|deleted)-while-open", case["id"])
        ]
    if failures := list(filter(None, map(failure, cases))):
        sys.exit("\n".join(failures))
    print(f"conformance: python {len(cases)}")


main()
