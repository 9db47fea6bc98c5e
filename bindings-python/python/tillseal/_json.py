"""The command's JSON as dataclasses. Their annotations say how each member is read."""

from dataclasses import is_dataclass
from datetime import date, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from ._values import naive, vienna

# What the JSON calls a member, where that is a keyword or differs between the standards.
_OTHER_NAMES = {"since": "from", "until": "to", "name": "serial"}
_annotations = cache(get_type_hints)


def members(kind: type, found: dict[str, Any], is_insika: bool = False) -> dict[str, Any]:
    """What `kind` declares and `found` has. An old pickle lacks the members that have a default."""
    is_insika = is_insika or found.get("kind") == "insika"
    return {
        name: _read(annotation, found[key], is_insika)
        for name, annotation in _annotations(kind).items()
        if (key := name if name in found else _OTHER_NAMES.get(name, name)) in found
    }


def _read(kind: Any, value: Any, is_insika: bool) -> Any:
    origin, inner = get_origin(kind), [one for one in get_args(kind) if one is not NoneType]
    if kind is range:
        return range(value[0], value[1] + 1) if value else range(0)
    if value is None:
        return None
    if origin in (Union, UnionType):
        # Of two summaries, INSIKA's comes last.
        return _read(inner[-1 if is_insika else 0], value, is_insika)
    if origin in (list, tuple):
        return origin(_read(inner[0], one, is_insika) for one in value)
    if isinstance(kind, type) and is_dataclass(kind):
        if isinstance(value, list):
            value = dict(zip(_annotations(kind), value, strict=True))
        return kind(**members(kind, value, is_insika))
    if kind is datetime:
        return naive(value) if is_insika else vienna(value)
    if kind is str and isinstance(value, dict):
        return "{taxpayer}-{number}".format_map(value)
    return date.fromisoformat(value) if kind is date else value
