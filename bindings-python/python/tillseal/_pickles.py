"""What pickles call. These names and their arguments are a stored format: see docs/formats.md."""

from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import FormatError
from ._native import AuditState, Columns

if TYPE_CHECKING:
    from ._report import Report
    from ._table import Table

# Version 2 adds the inputs, the receipts of each finding, and where each key comes from.
REPORT_VERSION = 2
TABLE_VERSION = 1


class Rendered(NamedTuple):
    """What a pickle has in place of `_native.Audited`."""

    line: str
    text: str
    html: str
    findings: "Table"
    state: AuditState | None


def _check(version: int, newest: int) -> None:
    if version > newest:
        raise FormatError(
            f"This pickle has version {version}, from a newer tillseal. Upgrade to read it.",
            "input.pickle",
            f"Dieses Pickle hat Version {version}, von einem neueren tillseal. Aktualisieren Sie.",
        )


def audit_state(json: str) -> AuditState:
    """The state's file has a version of its own."""
    return AuditState.from_json(json)


def table(version: int, *stored: Any) -> "Table":
    from ._table import Table

    _check(version, TABLE_VERSION)
    return Table(Columns(*stored))


def report(version: int, *stored: Any) -> "Report":
    from ._report import Report

    _check(version, REPORT_VERSION)
    line, text, html, findings, receipts, state = stored
    return Report(Rendered(line, text, html, findings, state), receipts)
