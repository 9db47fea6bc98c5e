"""Prints the public API in the compiler's symbol graphs, for api/swift.txt."""

import json
import re
import sys
from pathlib import Path

# What UniFFI makes public for its own use.
PLUMBING = re.compile(r"Ffi|[Uu]niffi|NoHandle|Impl\b")
# The other protocols follow from these, and differ between releases of Swift.
PROTOCOLS = re.compile(r"CaseIterable|Equatable|Hashable|Sendable|\w*Error|\w+StringConvertible")

graphs = [json.loads(Path(path).read_bytes()) for path in sys.argv[1:]]
symbols = {one["identifier"]["precise"]: one for graph in graphs for one in graph["symbols"]}
lines = set()
for symbol in symbols.values():
    declaration = "".join(part["spelling"] for part in symbol["declarationFragments"])
    *owners, name = symbol["pathComponents"]
    lines.add(f"{'.'.join([*owners, name.partition('(')[0]])}: {declaration}")
for link in (one for graph in graphs for one in graph["relationships"]):
    if link["kind"] == "conformsTo" and link["source"] in symbols:
        own = symbols.get(link["target"])
        protocol = own["names"]["title"] if own else link["targetFallback"].rpartition(".")[2]
        if own or PROTOCOLS.fullmatch(protocol):
            lines.add(f"{symbols[link['source']]['names']['title']}: is {protocol}")
print("\n".join(sorted(line for line in lines if not PLUMBING.search(line))))
