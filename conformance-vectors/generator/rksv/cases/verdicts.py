"""The input and the expected answer of an audit case."""

from collections.abc import Iterable, Sequence
from typing import Literal

from ...encoding import JsonObject, b64, compact_json
from ...suite import Kind
from ..formats import Group, container, entry_of, export
from ..register import Register
from .samples import AES_KEY


def audit(section: str) -> Kind:
    return Kind("rksv.audit", section)


def given(
    register: Register,
    *,
    parts: Sequence[JsonObject] | None = None,
    keys: JsonObject | Literal["own"] | None = "own",
    certificates: Iterable[bytes] = (),
    rules: Literal["law", "bmf"] = "law",
) -> JsonObject:
    """By default, all receipts in one group and a container with the register's device."""
    parts = parts or [export(Group(register.device, register.receipts))]
    if isinstance(keys, str):
        keys = container(AES_KEY, [entry_of(register.device)])
    return {
        "parts": [compact_json(part) for part in parts],
        "keys": None if keys is None else compact_json(keys),
        "certificates": [b64(certificate) for certificate in certificates],
        "rules": rules,
    }


def valid(register: Register, warning: str | None = None, at: int | None = None) -> JsonObject:
    expect: JsonObject = {
        "verdict": "valid",
        "receipts": len(register.receipts),
        "turnover_cents": str(register.total),
        "errors": [],
    }
    if warning:
        expect["warnings"] = [{"family": warning, "receipt": at} if at else {"family": warning}]
    return expect


def invalid(register: Register, *errors: tuple[str, int | None]) -> JsonObject:
    return {
        "verdict": "invalid",
        "receipts": len(register.receipts),
        "errors": [{"family": family, "receipt": position} for family, position in errors],
    }


def incomplete(register: Register, warning: str | None = None) -> JsonObject:
    expect: JsonObject = {"verdict": "incomplete", "receipts": len(register.receipts), "errors": []}
    if warning:
        expect["warnings"] = [{"family": warning}]
    return expect
