"""The result of an audit."""

import html
import json
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from . import _json, _pickles
from ._native import Audited, AuditState
from ._summary import InsikaSummary, RksvSummary
from ._table import Table
from ._values import from_hundredths


@dataclass(frozen=True)
class Input:
    """A file or a member of an archive that an audit was given.

    Attributes:
        path: Its name. A member's follows its archive's, as in `2024.zip/dep.json`.
        sha256: In hexadecimal, unless it could not be read to its end.
        used_as: `unreadable` means that it may hold receipts, and was not read.
        note: What there is to say about it.
    """

    path: str
    sha256: str | None = field(repr=False)
    used_as: Literal["export", "keys", "printed", "books", "other", "unreadable"]
    note: str | None = None


@dataclass(frozen=True)
class Affected:
    """A receipt that a finding concerns. Beyond 5,000 of one finding, it is a run of them.

    Attributes:
        receipt: Its position in the input, from 1.
        receipt_id: Its own number.
        time: The time on it.
        count: How many receipts from this one to `last` are concerned.
        last: The last of a run.
    """

    receipt: int
    receipt_id: str | None
    time: datetime | None
    count: int = 1
    last: "Affected | None" = None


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
        affected: Every receipt at which it occurs, with its number and time.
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
    affected: tuple[Affected, ...] = field(default=(), repr=False)

    @property
    def family(self) -> str:
        """The part of the code before the dot."""
        return self.code.partition(".")[0]


class Report:
    """What `verify` gives. It is true only if valid, prints as the command does, and pickles.

    Attributes:
        file: The name of the input, or of its first part.
        kind: What the input was.
        verdict: `incomplete` means no error, but something is unproven or was not read.
        receipts: How many were read.
        turnover_cents: The RKSV counter after the last receipt, or None where it is unknown.
        findings: Those about the whole input first, then by position.
        inputs: Every file and member of an archive, with what it was used as.
        rules: Whose rules decided the verdict.
        summary: Counts, months, keys, and outages or gaps.
    """

    file: str
    kind: Literal["rksv-export", "rksv-codes", "insika"]
    verdict: Literal["valid", "invalid", "incomplete"]
    receipts: int
    turnover_cents: int | None
    findings: list[Finding]
    inputs: list[Input]
    rules: Literal["law", "bmf"]
    summary: RksvSummary | InsikaSummary

    def __init__(self, audited: Audited | _pickles.Rendered, receipts: Table | None) -> None:
        self._audited, self._receipts = audited, receipts
        # A pickle of version 1 has no inputs.
        vars(self).update(_json.members(Report, {"inputs": []} | json.loads(audited.line)))

    @cached_property
    def finding_table(self) -> Table:
        """The findings as a table."""
        return self._audited.findings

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

    @cached_property
    def state(self) -> AuditState:
        """What the audit of the next part needs. It needs `verify(..., needs_state=True)`."""
        if (state := self._audited.state) is None:
            raise AttributeError(
                "This report has no state: pass needs_state=True to verify, with an RKSV export."
            )
        return state

    def to_json(self) -> str:
        """The line that `tillseal verify --json` prints."""
        return self._audited.line

    def to_html(self) -> str:
        """A page for print that needs no other file and runs no script. Save it as UTF-8."""
        return self._audited.html

    def _repr_html_(self) -> str:
        """The page in a frame, which keeps its style apart. An untrusted notebook drops frames."""
        style = "width: 100%; height: 36rem; border: 0; resize: vertical"
        frame = f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(repr(self))}</pre>{frame}'

    def __str__(self) -> str:
        return self._audited.text.rstrip("\n")

    def __repr__(self) -> str:
        counts = f"receipts={self.receipts}, findings={len(self.findings)}"
        return f"<Report {self.verdict}: {self.file!r}, {counts}>"

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def __reduce__(self) -> tuple[Any, ...]:
        it = self._audited
        stored = it.line, it.text, it.html, it.findings, self._receipts, it.state
        return _pickles.report, (_pickles.REPORT_VERSION, *stored)
