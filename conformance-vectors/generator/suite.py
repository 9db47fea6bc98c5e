"""The shape of a case and of a vector file."""

from collections.abc import Iterable
from dataclasses import dataclass

from .encoding import JsonObject, indented_json


@dataclass(frozen=True)
class Kind:
    """An operation under test, and the part of the standard that defines it."""

    name: str
    section: str

    def accepts(self, label: str, given: JsonObject, expect: JsonObject) -> JsonObject:
        return self._case(label, given) | {"expect": expect}

    def rejects(self, label: str, given: JsonObject, error: str) -> JsonObject:
        return self._case(label, given) | {"error": error}

    def _case(self, label: str, given: JsonObject) -> JsonObject:
        return {
            "id": f"{self.name}/{label}",
            "section": self.section,
            "kind": self.name,
            "input": given,
        }


def render(source: str, cases: Iterable[JsonObject]) -> str:
    return indented_json({"version": 1, "source": source, "cases": list(cases)})
