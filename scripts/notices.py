"""Prints the licences of the crates in the release files, from `cargo metadata` on stdin."""

import json
import re
import sys
from pathlib import Path
from typing import Any

NOT_SHIPPED = {"tillseal-fuzz", "tillseal-testkit"}
LICENCE_FILE = re.compile("licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def shipped(metadata: dict[str, Any]) -> list[dict[str, Any]]:
    packages = {package["id"]: package for package in metadata["packages"]}
    edges = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    waiting = [
        own for own in metadata["workspace_members"] if packages[own]["name"] not in NOT_SHIPPED
    ]
    found = set(waiting)
    while waiting:
        for edge in edges[waiting.pop()]:
            if edge["pkg"] not in found and any(use["kind"] is None for use in edge["dep_kinds"]):
                found.add(edge["pkg"])
                waiting.append(edge["pkg"])
    return [package for key, package in packages.items() if key in found and package["source"]]


def main() -> None:
    print("Each of tillseal's files holds some of these crates. Their sources are on crates.io.")
    first_with: dict[str, str] = {}
    for package in shipped(json.load(sys.stdin)):
        print(f"\n==== {package['name']} {package['version']}: {package['license']}")
        folder = Path(package["manifest_path"]).parent
        # A font that a crate embeds has a licence of its own.
        for path in sorted([*folder.iterdir(), *folder.glob("assets/*")]):
            if path.is_file() and LICENCE_FILE.match(path.name):
                text = path.read_text("utf-8", "replace").strip()
                place = f"{path.name} of {package['name']} {package['version']}"
                first = first_with.setdefault(text, place)
                print(
                    f"\n{path.name}:\n\n{text}" if first == place else f"\n{path.name}: as {first}"
                )


if __name__ == "__main__":
    main()
