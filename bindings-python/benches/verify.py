"""Times `tillseal.verify` beside the native command: `python verify.py COMMAND [RECEIPTS]`.

`scripts/test-python benchmark` builds both and runs this. The measurements take turns, and the best
of each counts.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from generator.keys import ec_key
from generator.rksv.certificates import certify
from generator.rksv.device import certified_device
from generator.rksv.fields import Amounts
from generator.rksv.formats import Group, container, entry_of, export
from generator.rksv.register import Register

import tillseal

ROUNDS = 9
COMMAND, PYTHON, TABLE = "the command", "`verify`", "`verify` with `table=True`"


def write_inputs(export_file: Path, key_file: Path, receipts: int) -> None:
    device = certified_device("Benchmark", certify("Issuer", ec_key("issuer"), authority=True))
    register = Register(device, bytes(range(32)))
    for number in range(receipts):
        month_ends = (register.clock + timedelta(minutes=1)).month != register.clock.month
        is_null = number == 0 or month_ends
        register.issue(Amounts() if is_null else Amounts(1 + number % 5000, number % 700))
    export_file.write_text(json.dumps(export(Group(device, register.receipts)), indent=2))
    key_file.write_text(json.dumps(container(register.aes_key, [entry_of(device)])))


def measure(command: str, file: Path, keys: Path, threads: int) -> dict[str, float]:
    verify = partial(tillseal.verify, file, keys=keys, threads=threads, progress=False)
    arguments = [command, "verify", str(file), "--keys", str(keys), "--threads", str(threads)]
    runs: dict[str, Callable[[], object]] = {
        COMMAND: lambda: subprocess.check_output(arguments),
        PYTHON: verify,
        TABLE: lambda: verify(table=True),
        "The same with `to_pandas`": lambda: verify(table=True).receipt_table.to_pandas(),
        "The same with `to_polars`": lambda: verify(table=True).receipt_table.to_polars(),
    }
    if not verify():
        sys.exit("The export must be valid.")
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(ROUNDS):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def main(command: str, receipts: str = "100000") -> None:
    with TemporaryDirectory() as folder:
        file, keys = Path(folder, "export.json"), Path(folder, "keys.json")
        write_inputs(file, keys, int(receipts))
        one, two = (measure(command, file, keys, threads) for threads in (1, 2))
    print(f"| {int(receipts):,} receipts | One thread | Two threads | Target |")
    print("| --- | --- | --- | --- |")
    print(f"| The command | {one[COMMAND] * 1e3:.0f} ms | {two[COMMAND] * 1e3:.0f} ms | |")
    for name in list(one)[1:]:
        base, target = (COMMAND, "at most 1.10") if name == PYTHON else (PYTHON, "below 1.50")
        ratios = " | ".join(f"{best[name] / best[base]:.2f}" for best in (one, two))
        print(f"| {name}, against {base} | {ratios} | {target} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
