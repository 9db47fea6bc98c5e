"""Builds a copy of the project that holds every change at once, each behind a switch."""

import json
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The value that a condition must have for its change to make a difference.
CRITICAL = {
    "always_false": "true",
    "always_true": "false",
    "and_remove_left": "false",
    "and_remove_right": "false",
    "or_remove_left": "true",
    "or_remove_right": "true",
    "lt_to_le": "false",
    "gt_to_ge": "false",
    "le_to_lt": "true",
    "ge_to_gt": "true",
}
PACKAGES = ["--package", "tillseal-core", "--package", "tillseal-host"]


@dataclass(frozen=True)
class Mutant:
    """One change. Its `key` stays the same when other code changes, and its `number` does not."""

    number: int
    key: str
    file: str
    line: int
    function: str
    start: int
    end: int
    kind: str
    shape: str
    original: str
    replacement: str

    def around(self) -> tuple[bytes, bytes]:
        """What goes before and after the original code."""
        reached, instead = f"::mutant::reach({self.number})", self.replacement
        if self.shape == "Stmt":
            before, after = f"if !{reached} {{ ", " }"
        elif self.shape == "Block":
            before, after = f"{{ if {reached} {{ {instead} }} else ", " }"
        elif self.kind in CRITICAL:
            watched = f"::mutant::watch({self.number}, {CRITICAL[self.kind]}, "
            before, after = (
                f"(if ::mutant::is_on({self.number}) {{ {instead} }} else {{ {watched}",
                ") })",
            )
        else:
            before, after = f"(if {reached} {{ {instead} }} else {{ ", " })"
        return before.encode(), after.encode()


def list_mutants(root: Path) -> list[Mutant]:
    """Asks cargo-gamma, which reads the source."""
    command = [
        "cargo",
        "gamma",
        "list",
        "mutants",
        "--json",
        "--config",
        "testkit/mutants/gamma.toml",
    ]
    return [
        Mutant(
            number=found["ordinal"],
            key=found["id"],
            file=found["file"],
            line=found["line"],
            function=found["item_path"],
            start=found["span"]["start"],
            end=found["span"]["end"],
            kind=found["mutator"].partition(".")[2],
            shape=found["shape"],
            original=found["original"],
            replacement=found["replacement"],
        )
        for found in json.loads(subprocess.check_output(command, cwd=root))
    ]


def switched(source: bytes, mutants: list[Mutant]) -> tuple[bytes, dict[Mutant, range]]:
    """The source with the switches, and where each stands in it. Changes nest, and never cross."""
    marks = [(one.start, 1, -one.end, one.number, one) for one in mutants]
    marks += [(one.end, 0, -one.start, -one.number, one) for one in mutants]
    text, copied = bytearray(), 0
    starts: dict[Mutant, int] = {}
    places: dict[Mutant, range] = {}
    for offset, opens, _, _, mutant in sorted(marks):
        text += source[copied:offset]
        copied = offset
        before, after = mutant.around()
        if opens:
            starts[mutant] = len(text)
            text += before
        else:
            text += after
            places[mutant] = range(starts[mutant], len(text))
    return bytes(text) + source[copied:], places


def write_copy(root: Path, copy: Path, mutants: list[Mutant]) -> dict[Mutant, range]:
    """Leaves alone what has not changed, so that cargo does not build it again."""
    by_file = defaultdict(list)
    for mutant in mutants:
        by_file[mutant.file].append(mutant)
    places: dict[Mutant, range] = {}
    names = subprocess.check_output(
        ["git", "ls-files", "-coz", "--exclude-standard"], cwd=root, text=True
    )
    for name in filter(lambda name: (root / name).is_file(), names.split("\0")):
        content, found = switched((root / name).read_bytes(), by_file[name])
        places |= found
        if name in ("core/Cargo.toml", "host/Cargo.toml"):
            content += b'\n[dependencies.mutant]\npath = "../testkit/mutants/switch"\n'
        if not (copy / name).exists() or (copy / name).read_bytes() != content:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            (copy / name).write_bytes(content)
    return places


def cargo(copy: Path, *arguments: str) -> tuple[list[Any], list[Any]]:
    """The compiler's errors, and the test programs that were built."""
    command = [
        "cargo",
        *arguments,
        *PACKAGES,
        "--quiet",
        "--profile",
        "fuzz",
        "--message-format",
        "json",
    ]
    command += ["--target-dir", str(copy.parent / "build")]
    done = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, check=False)
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    errors = [one["message"] for one in messages if one.get("message", {}).get("level") == "error"]
    if done.returncode and not errors:
        sys.exit("cargo has failed.")
    return errors, [one for one in messages if one.get("executable")]


def to_blame(error: Any, places: dict[Mutant, range]) -> Mutant | None:
    """The smallest change at a place that the error points to, or else the last one before."""
    touching, earlier = [], []
    for span in error["spans"]:
        for mutant, place in places.items():
            if mutant.file == span["file_name"] and place.start < span["byte_end"]:
                if span["byte_start"] < place.stop:
                    touching.append(mutant)
                elif span["is_primary"]:
                    earlier.append(mutant)
    if touching:
        return min(touching, key=lambda mutant: len(places[mutant]))
    return max(earlier, key=lambda mutant: places[mutant].stop, default=None)


def build(
    root: Path, copy: Path, mutants: list[Mutant], refused: set[str], tests: list[str]
) -> dict[str, str]:
    """Gives each test program by its name. It adds the changes that do not compile to `refused`."""
    while True:
        places = write_copy(root, copy, [mutant for mutant in mutants if mutant.key not in refused])
        errors, _ = cargo(copy, "check")
        if not errors:
            errors, built = cargo(
                copy, "test", "--no-run", "--lib", *(f"--test={name}" for name in tests)
            )
        if not errors:
            return {
                f"{Path(one['manifest_path']).parent.name}/{one['target']['name']}": one[
                    "executable"
                ]
                for one in built
            }
        blamed = {mutant.key for error in errors if (mutant := to_blame(error, places))}
        if not blamed:
            sys.exit("".join(error["rendered"] for error in errors))
        refused |= blamed
        print(f"{len(refused)} changes do not compile.", file=sys.stderr)
