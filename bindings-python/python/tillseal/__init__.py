"""Verify, sign and explain cash-register receipts under the RKSV, INSIKA and SICCT.

`verify` checks an export and gives a `Report`, and `audit` does all registers of a client. `rksv`
and `insika` make receipts, `sicct` reaches card terminals, and `layout` shows any binary message as
a tree of fields.

Money is never a float. A name that ends in `cents` is an `int`; any other amount is a `Decimal`.
"""

from . import insika as insika, layout as layout, rksv as rksv, sicct as sicct
from ._audit import audit as audit
from ._card import Card as Card
from ._client_report import (
    ClientReport as ClientReport,
    Indicator as Indicator,
    RegisterReport as RegisterReport,
)
from ._errors import (
    ArgumentError as ArgumentError,
    BusyError as BusyError,
    CardError as CardError,
    Error as Error,
    FileError as FileError,
    FinanzOnlineError as FinanzOnlineError,
    FormatError as FormatError,
    JournalError as JournalError,
    MissingFileError as MissingFileError,
    NotSentError as NotSentError,
    OutcomeUnknownError as OutcomeUnknownError,
    Position as Position,
    RegisterError as RegisterError,
    ResetOrRemovedError as ResetOrRemovedError,
    SignerError as SignerError,
    TerminalError as TerminalError,
    TimError as TimError,
    UnusableError as UnusableError,
)
from ._native import (
    VERSION as _VERSION,
    AuditState as AuditState,
    BuiltinCard as BuiltinCard,
    Certificate as Certificate,
    PublicKey as PublicKey,
    open_card as open_card,
)
from ._report import Affected as Affected, Finding as Finding, Input as Input, Report as Report
from ._sources import Source as Source
from ._summary import (
    CardUse as CardUse,
    Gap as Gap,
    InsikaSummary as InsikaSummary,
    KeyUse as KeyUse,
    LastReceipt as LastReceipt,
    MonthSum as MonthSum,
    Outage as Outage,
    Part as Part,
    RksvSummary as RksvSummary,
)
from ._table import Table as Table
from ._values import Selection as Selection, publish as _publish
from ._verify import verify as verify

__version__: str = _VERSION

_publish(globals())
