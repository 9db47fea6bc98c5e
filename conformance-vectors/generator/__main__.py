"""Writes the generated files, or checks the ones on disk."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from jsonschema import Draft202012Validator

from .insika import cases as insika
from .packed import Packed
from .rksv import bakery, cafe
from .rksv import cases as rksv
from .sicct import cases as sicct
from .suite import render

VECTORS = Path(__file__).resolve().parent.parent
EXAMPLES = VECTORS.parent / "examples"
STANDARDS = {"rksv": rksv.FILES, "insika": insika.FILES, "sicct": sicct.FILES}


def generate() -> dict[Path, str | Packed]:
    files: dict[Path, str | Packed] = {
        VECTORS / standard / f"{name}.json": render(module.SOURCE, module.cases())
        for standard, modules in STANDARDS.items()
        for name, module in modules.items()
    }
    examples: dict[str, str | Packed] = {**cafe.files(), **bakery.files()}
    examples["README.md"] = f"{examples['README.md']}\n{bakery.README}"
    return files | {EXAMPLES / name: content for name, content in examples.items()}


def holds(path: Path, content: str | Packed) -> bool:
    if not path.is_file():
        return False
    data = path.read_bytes()
    return content.is_in(data) if isinstance(content, Packed) else data == content.encode()


def on_disk() -> list[Path]:
    return sorted(path for standard in STANDARDS for path in VECTORS.glob(f"{standard}/*.json"))


def drift(files: dict[Path, str | Packed]) -> Iterator[str]:
    for path, content in files.items():
        if not path.is_file():
            yield f"{path}: missing"
        elif not holds(path, content):
            yield f"{path}: differs from the generator's output"
    for path in sorted(set(on_disk()) - set(files)):
        yield f"{path}: not made by the generator"


def schema_violations() -> Iterator[str]:
    validator = Draft202012Validator(json.loads((VECTORS / "schema.json").read_bytes()))
    seen: set[str] = set()
    rejections = 0
    for path in on_disk():
        try:
            suite = json.loads(path.read_bytes())
        except ValueError as error:
            yield f"{path}: {error}"
            continue
        if errors := list(validator.iter_errors(suite)):
            yield from (f"{path}: {error.json_path}: {error.message:.200}" for error in errors)
            continue
        for case in suite["cases"]:
            if case["id"] in seen:
                yield f"{path}: the id {case['id']} is used twice"
            seen.add(case["id"])
            rejections += "error" in case
    if 3 * rejections < len(seen):
        yield f"only {rejections} of {len(seen)} cases are rejections, which is under a third"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m generator", description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 on drift or a schema violation"
    )
    check = parser.parse_args().check
    files = generate()
    if check:
        problems = [*drift(files), *schema_violations()]
        for problem in problems:
            print(problem, file=sys.stderr)
        return 1 if problems else 0
    for path, content in files.items():
        if not holds(path, content):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.pack() if isinstance(content, Packed) else content.encode())
    return 0


if __name__ == "__main__":
    sys.exit(main())
