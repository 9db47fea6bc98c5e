"""Audits many registers on Dask: `python dask_audit.py ARCHIVE [SCHEDULER]`.

ARCHIVE has a folder for each register, with its `keys.json` and its exports, whose names sort by
time. Every worker must see it under the same path. Without a SCHEDULER it runs on this computer.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from dask.distributed import Client, as_completed

import tillseal

Outcome = tillseal.Report | tillseal.Error


def audit(export: Path, earlier: Outcome | None, is_last: bool) -> Outcome:
    """Goes on from the report before. A file that cannot be read must not stop all the others."""
    try:
        return tillseal.verify(
            export,
            keys=export.with_name("keys.json"),
            state=getattr(earlier, "state", None),
            needs_state=not is_last,
            threads=1,  # Dask already runs one task on each core.
        )
    except tillseal.Error as error:
        return error


def audit_archive(client: Client, archive: Path) -> Iterator[tuple[Path, Outcome]]:
    """Gives each export's outcome as soon as it is known, and then lets the cluster forget it."""
    paths = {}
    for register in sorted(filter(Path.is_dir, archive.absolute().iterdir())):
        exports = sorted(path for path in register.iterdir() if path.name != "keys.json")
        future = None
        for export in exports:
            # Not pure: the same path may hold another file by the next run.
            future = client.submit(audit, export, future, export == exports[-1], pure=False)
            paths[future] = export
    for future, outcome in as_completed(list(paths), with_results=True):
        yield paths.pop(future), outcome


def local_client(workers: int | None = None) -> Client:
    """A cluster that listens on loopback only. Whoever reaches a scheduler can run code on it."""
    return Client(host="127.0.0.1", dashboard_address="127.0.0.1:0", n_workers=workers)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with Client(sys.argv[2]) if len(sys.argv) == 3 else local_client() as client:
        for export, outcome in audit_archive(client, Path(sys.argv[1])):
            print(repr(outcome) if isinstance(outcome, tillseal.Report) else f"{export}: {outcome}")
