"""Writes the generated files, or checks the ones on disk."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from jsonschema import Draft202012Validator

from . import cafe
from .cases import audit, counter, documents, issuers, payload, receipt, receipt_json
from .suite import render

VECTORS = Path(__file__).resolve().parent.parent
EXAMPLES = VECTORS.parent / "examples"


def generate() -> dict[Path, str]:
    suites = {
        "audit": render(audit.SOURCE, audit.cases()),
        "audit-issuers": render(issuers.SOURCE, issuers.cases()),
        "counter": render(counter.SOURCE, counter.cases()),
        "documents": render(documents.SOURCE, documents.cases()),
        "payload": render(payload.SOURCE, payload.cases()),
        "receipt": render(receipt.SOURCE, receipt.cases()),
        "receipt-json": render(receipt_json.SOURCE, receipt_json.cases()),
    }
    files = {VECTORS / "rksv" / f"{name}.json": text for name, text in suites.items()}
    return files | {EXAMPLES / name: text for name, text in cafe.files().items()}


def drift(files: dict[Path, str]) -> Iterator[str]:
    for path, text in files.items():
        if not path.is_file():
            yield f"{path}: missing"
        elif path.read_bytes() != text.encode():
            yield f"{path}: differs from the generator's output"
    for path in sorted(set(VECTORS.glob("rksv/*.json")) - set(files)):
        yield f"{path}: not made by the generator"


def schema_violations() -> Iterator[str]:
    validator = Draft202012Validator(json.loads((VECTORS / "schema.json").read_bytes()))
    seen: set[str] = set()
    for path in sorted(VECTORS.glob("rksv/*.json")):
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
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    return 0


if __name__ == "__main__":
    sys.exit(main())
