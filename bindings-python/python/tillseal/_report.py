"""The result of an audit."""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from . import _pickles, _summary
from ._native import AuditState
from ._summary import InsikaSummary, RksvSummary
from ._table import Table
from ._values import from_hundredths

# Repeated, so that it outweighs the notebook's own rules for headings and tables.
_SCOPE = ".tillseal-report" * 3


@dataclass(frozen=True)
class Finding:
    """One fault or remark, however many receipts it concerns.

    Attributes:
        code: The stable name, as `family.detail`.
        severity: An error harms the proof. A warning is a departure or a missed duty.
        receipt: The position in the input, from 1, of the first receipt concerned.
        message: What was found there, and the likely cause.
        advice: What to do about it.
        rule: The rule that it cites.
        count: How often it occurs.
        receipt_id: The first receipt's own number.
        last_receipt: The position of the last receipt concerned.
        positions: The first hundred runs of positions at which it occurs.
        incomplete: Whether it says that a check could not run.
    """

    code: str
    severity: Literal["error", "warning", "note"]
    receipt: int | None
    message: str
    advice: str = field(repr=False)
    rule: str = field(repr=False)
    count: int = field(repr=False)
    receipt_id: str | None = field(repr=False)
    last_receipt: int | None = field(repr=False)
    positions: tuple[range, ...] = field(repr=False)
    incomplete: bool = field(repr=False)

    @property
    def family(self) -> str:
        """The part of the code before the dot."""
        return self.code.partition(".")[0]


def _runs(runs: list[list[int]]) -> tuple[range, ...]:
    return tuple(range(first, last + 1) for first, last in runs)


class Report:
    """What `verify` gives. It is true only if valid, prints as the command does, and pickles.

    Attributes:
        file: The name of the input, or of its first part.
        kind: What the input was.
        verdict: `incomplete` means no error, but a check could not run.
        receipts: How many were read.
        turnover_cents: The RKSV counter after the last receipt, or None where it is unknown.
        findings: Those about the whole input first, then by position.
        rules: Whose rules decided the verdict.
        summary: Counts, months, keys, and outages or gaps.
        finding_table: The findings as a table.
    """

    def __init__(
        self,
        line: str,
        text: str,
        html: str,
        findings: Table,
        receipts: Table | None = None,
        state: AuditState | None = None,
    ) -> None:
        self._line, self._text, self._html = line, text, html
        self._receipts, self._state = receipts, state
        members = json.loads(line)
        self.file: str = members["file"]
        self.kind: Literal["rksv-export", "rksv-codes", "insika"] = members["kind"]
        self.verdict: Literal["valid", "invalid", "incomplete"] = members["verdict"]
        self.receipts: int = members["receipts"]
        self.turnover_cents: int | None = members["turnover_cents"]
        self.findings: list[Finding] = [
            _summary.load(Finding, f, positions=_runs) for f in members["findings"]
        ]
        self.rules: Literal["law", "bmf"] = members["rules"]
        self.summary: RksvSummary | InsikaSummary = _summary.read(self.kind, members["summary"])
        self.finding_table: Table = findings

    @property
    def turnover(self) -> Decimal | None:
        """`turnover_cents` in euros."""
        return None if self.turnover_cents is None else from_hundredths(self.turnover_cents)

    @property
    def receipt_table(self) -> Table:
        """One row for each receipt. It needs `verify(..., table=True)`."""
        if self._receipts is None:
            raise AttributeError("This report has no receipt_table: pass table=True to verify.")
        return self._receipts

    @property
    def state(self) -> AuditState:
        """What the audit of the next part needs. It needs `verify(..., needs_state=True)`."""
        if self._state is None:
            raise AttributeError(
                "This report has no state: pass needs_state=True to verify, with an RKSV export."
            )
        return self._state

    def to_json(self) -> str:
        """The line that `tillseal verify --json` prints."""
        return self._line

    def to_html(self) -> str:
        """A page for print that needs no other file and runs no script. Save it as UTF-8."""
        return self._html

    def _repr_html_(self) -> str:
        """The page's body, with its style kept from the rest of the notebook."""
        style = self._html.partition("<style>")[2].partition("@page")[0]
        style = style.replace(":root {", "& {").replace("\nbody {", "\n& {")
        body = self._html.partition("<body>")[2].rpartition("</body>")[0]
        return (
            f"<style>{_SCOPE} {{ & :where(:not(svg *)) {{ all: revert; }}{style}"
            "& { max-width: 54rem; } & article { padding: 1rem 1.25rem; } }</style>"
            f'<div class="tillseal-report tex2jax_ignore mathjax_ignore">{body}</div>'
        )

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def __repr__(self) -> str:
        counts = f"receipts={self.receipts}, findings={len(self.findings)}"
        return f"<Report {self.verdict}: {self.file!r}, {counts}>"

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def __reduce__(self) -> tuple[Any, ...]:
        stored = self._line, self._text, self._html, self.finding_table, self._receipts, self._state
        return _pickles.report, (_pickles.VERSION, *stored)
