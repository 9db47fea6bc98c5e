"""Verify, sign and explain cash-register receipts under the RKSV, INSIKA and SICCT.

`verify` checks an export and gives a `Report`, and `audit` does all registers of a client. `rksv`
and `insika` make receipts, `sicct` reaches card terminals, and `layout` shows any binary message as
a tree of fields.

Money is never a float. A name that ends in `cents` is an `int`; any other amount is a `Decimal`.
"""

from . import insika, layout, rksv, sicct
from ._audit import audit
from ._card import Card
from ._client_report import ClientReport, Indicator, RegisterReport
from ._errors import (
    CardError,
    Error,
    FileError,
    FinanzOnlineError,
    FormatError,
    JournalError,
    MissingFileError,
    NotSentError,
    OutcomeUnknownError,
    RegisterError,
    ResetOrRemovedError,
    SignerError,
    TerminalError,
    TimError,
    UnusableError,
)
from ._native import VERSION as _VERSION
from ._native import AuditState, BuiltinCard, Certificate, PublicKey, open_card
from ._report import Affected, Finding, Input, Report
from ._sources import Source
from ._summary import CardUse, Gap, InsikaSummary, KeyUse, MonthSum, Outage, Part, RksvSummary
from ._table import Table
from ._verify import verify

__version__: str = _VERSION

__all__ = [
    "Affected",
    "AuditState",
    "BuiltinCard",
    "Card",
    "CardError",
    "CardUse",
    "Certificate",
    "ClientReport",
    "Error",
    "FileError",
    "FinanzOnlineError",
    "Finding",
    "FormatError",
    "Gap",
    "Indicator",
    "Input",
    "InsikaSummary",
    "JournalError",
    "KeyUse",
    "MissingFileError",
    "MonthSum",
    "NotSentError",
    "Outage",
    "OutcomeUnknownError",
    "Part",
    "PublicKey",
    "RegisterError",
    "RegisterReport",
    "Report",
    "ResetOrRemovedError",
    "RksvSummary",
    "SignerError",
    "Source",
    "Table",
    "TerminalError",
    "TimError",
    "UnusableError",
    "audit",
    "insika",
    "layout",
    "open_card",
    "rksv",
    "sicct",
    "verify",
]
