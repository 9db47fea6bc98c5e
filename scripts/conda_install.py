"""Installs packages from conda-forge on a machine without micromamba.

Usage: conda_install.py PREFIX [--no-deps] PACKAGE...
"""

import asyncio
import importlib
import sys
from pathlib import Path


async def main(prefix: Path, arguments: list[str]) -> None:
    # Only this script's own environment has it, so the type checker does not.
    rattler = importlib.import_module("rattler")
    specs = [rattler.MatchSpec(word) for word in arguments if word != "--no-deps"]
    records = await rattler.solve(
        ["conda-forge"], specs, virtual_packages=rattler.VirtualPackage.detect()
    )
    if "--no-deps" in arguments:
        records = [record for record in records if any(spec.matches(record) for spec in specs)]
    # Whatever is not among the records would be removed.
    names = {record.name.normalized for record in records}
    present = [rattler.PrefixRecord.from_path(path) for path in prefix.glob("conda-meta/*.json")]
    records += [record for record in present if record.name.normalized not in names]
    await rattler.install(records, prefix, show_progress=False)


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1]), sys.argv[2:]))
