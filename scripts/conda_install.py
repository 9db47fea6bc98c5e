"""Installs packages from conda-forge on a machine without micromamba, and takes its options."""

import argparse
import asyncio
import importlib
import os
from pathlib import Path


async def install(prefix: Path, packages: list[str], no_deps: bool, platform: str | None) -> None:
    # Only this script's own environment has it, so the type checker does not.
    rattler = importlib.import_module("rattler")
    specs = [rattler.MatchSpec(package) for package in packages]
    subdir = rattler.Subdir(platform) if platform else rattler.Subdir.current()
    system = rattler.VirtualPackage.detect()
    if subdir.is_windows:
        windows = rattler.PackageName("__win"), rattler.Version("10"), rattler.BuildString("0")
        system = [rattler.GenericVirtualPackage(*windows)]
    records = await rattler.solve(
        ["conda-forge"], specs, platforms=[subdir, "noarch"], virtual_packages=system
    )
    if no_deps:
        records = [record for record in records if any(spec.matches(record) for spec in specs)]
    # Whatever is not among the records would be removed.
    names = {record.name.normalized for record in records}
    present = [rattler.PrefixRecord.from_path(path) for path in prefix.glob("conda-meta/*.json")]
    records += [record for record in present if record.name.normalized not in names]
    await rattler.install(records, prefix, platform=subdir, show_progress=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("prefix", type=Path)
    parser.add_argument("packages", nargs="+")
    parser.add_argument("--no-deps", action="store_true")
    parser.add_argument("--platform")
    asyncio.run(install(**vars(parser.parse_intermixed_args())))
    # Rattler's threads outlive the call, and now and then crash an interpreter that shuts down.
    os._exit(0)
