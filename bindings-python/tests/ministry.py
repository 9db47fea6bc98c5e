"""Verifies the ministry's exports with the installed package and its command, and nothing else.

`python ministry.py FOLDER`, with the folder that holds their manifest.
"""

import json
import subprocess
import sys
from pathlib import Path

import tillseal

folder = Path(sys.argv[1])
cases = json.loads((folder / "manifest.json").read_bytes())
assert cases and Path(tillseal.__file__).is_relative_to(sys.prefix)
for case in cases:
    export, keys = folder / case["dep"], folder / case["keys"]
    report = tillseal.verify(export, keys=keys)
    found = report.verdict, report.receipts, report.turnover_cents
    assert found == (case["expect"], case["receipts"], case["turnover_cents"]), case["name"]

program = Path(sys.executable).with_name("tillseal")
line = subprocess.check_output(
    [program, "verify", export, "--keys", keys, "--json", "--lang", "en"]
)
assert line.decode() == report.to_json() + "\n"
print(f"{len(cases)} exports of the ministry verified")
