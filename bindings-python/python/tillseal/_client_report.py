"""The result of a client's audit."""

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Literal

from . import _json
from ._native import ClientOutcome
from ._report import Finding, Input
from ._sources import StrPath
from ._summary import InsikaSummary, RksvSummary
from ._table import Table
from ._values import from_hundredths


@dataclass(frozen=True)
class Indicator:
    """A pattern that an auditor would ask about. It changes no verdict.

    Attributes:
        code: The stable name, as `family.detail`.
        count: How many receipts, numbers, days or months it concerns.
        amount_cents: Their amount.
        since: The first day of its period.
        until: The last day.
        message: What stands out, what it is compared with, and an innocent explanation.
    """

    code: str
    count: int
    amount_cents: int
    since: date
    until: date
    message: str = field(repr=False)

    @property
    def family(self) -> str:
        """The part of the code before the dot."""
        return self.code.partition(".")[0]


@dataclass(frozen=True)
class RegisterReport:
    """One register or TIM in a client's audit.

    Attributes:
        register_id: Its Kassen-ID, or the TIM's name.
        name: The same, unless two registers share an id. The tables call it by this.
        kind: What its files were.
        verdict: `incomplete` means no error, but something is unproven or was not read.
        receipts: How many there are. One that several parts hold counts once.
        turnover_cents: The RKSV counter after the last receipt, or None where it is unknown.
        findings: Those about the whole register first, then by position.
        indicators: What stands out in it.
        summary: Counts, months, keys, and outages or gaps.
    """

    register_id: str
    name: str = field(repr=False)
    kind: Literal["rksv-export", "rksv-codes", "insika"] = field(repr=False)
    verdict: Literal["valid", "invalid", "incomplete"]
    receipts: int
    turnover_cents: int | None
    findings: list[Finding] = field(repr=False)
    indicators: list[Indicator] = field(repr=False)
    summary: RksvSummary | InsikaSummary = field(repr=False)

    @property
    def turnover(self) -> Decimal | None:
        """`turnover_cents` in euros."""
        return None if self.turnover_cents is None else from_hundredths(self.turnover_cents)


class ClientReport:
    """What `audit` gives. It is true only if valid, and prints as the command does.

    It keeps the receipts in a temporary file, and so cannot be pickled. Its tables can.

    Attributes:
        name: The client's name.
        verdict: The gravest of the registers' verdicts and of what `findings` earn.
        registers: The RKSV registers and then the TIMs, each in the order of their ids.
        unknown_registers: The ids that customers' receipts name, and that have no export.
        inputs: Every file and member of an archive, with what it was used as.
        findings: Those that belong to no one register.
        indicators: Differences from books that name no register.
        printed: How many of the customers' receipts were looked for.
        printed_found: How many of them are in an export.
    """

    name: str
    verdict: Literal["valid", "invalid", "incomplete"]
    registers: list[RegisterReport]
    unknown_registers: list[str]
    inputs: list[Input]
    findings: list[Finding]
    indicators: list[Indicator]
    printed: int
    printed_found: int

    def __init__(self, outcome: ClientOutcome) -> None:
        self._outcome, found = outcome, json.loads(outcome.json())
        vars(self).update(_json.members(ClientReport, found))
        self.printed, self.printed_found = found["printed"]["receipts"], found["printed"]["found"]

    @cached_property
    def tables(self) -> Mapping[str, Table]:
        """Each sheet of the workbook but the receipts, by its stable name, such as `overview`."""
        return MappingProxyType(self._outcome.tables())

    def receipts(self, register: str | None = None) -> Table:
        """One row for each receipt of the period, of all registers or of the one with this name.

        Raises:
            KeyError: No register has this name or id.
        """
        places = [
            place
            for place, one in enumerate(self.registers)
            if register in (None, one.name, one.register_id)
        ]
        if not places:
            raise KeyError(register)
        return self._outcome.receipts(places)

    def save(self, folder: StrPath) -> tuple[Path, Path]:
        """Writes `report.html` and `audit.xlsx` into a folder, and gives their paths.

        It replaces an earlier result, and no other file.
        """
        return self._outcome.save(folder)

    def to_json(self) -> str:
        """The object that `tillseal audit --json` prints."""
        return self._outcome.json()

    def to_html(self) -> str:
        """The content of `report.html`. Save it as UTF-8."""
        return self._outcome.html()

    def _repr_html_(self) -> str:
        """The overview in words. The page itself is too long for a cell."""
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(str(self))}</pre>'

    def __str__(self) -> str:
        return self._outcome.text().rstrip("\n")

    def __repr__(self) -> str:
        return f"<ClientReport {self.verdict}: {self.name!r}, registers={len(self.registers)}>"

    def __bool__(self) -> bool:
        return self.verdict == "valid"
