"""INSIKA: the TIM card that signs bookings and daily reports.

A `TimJournal` has a card sign each order exactly once, and stores the `Record`. A till with its own
storage uses `Client` and `State`. `EmulatedTim` is a card for tests.
"""

from .._native import (
    EmulatedTim as EmulatedTim,
    Record as Record,
    State as State,
    TimClient as _Client,
    TimJournal as TimJournal,
)
from .._values import publish as _publish
from ._orders import (
    Activate as Activate,
    Data as Data,
    Deactivate as Deactivate,
    Item as Item,
    JournalOptions as JournalOptions,
    Order as Order,
    Price as Price,
    Report as Report,
    Sale as Sale,
    TaxPayer as TaxPayer,
    TimeStamp as TimeStamp,
    VatClass as VatClass,
)
from ._results import (
    Booking as Booking,
    CardStatus as CardStatus,
    ClassSum as ClassSum,
    DailyReport as DailyReport,
    Entry as Entry,
    Exported as Exported,
    RateSum as RateSum,
    SideSum as SideSum,
    Signed as Signed,
    Sum as Sum,
    Totals as Totals,
    Turnover as Turnover,
)

Client = _Client
_publish(globals())
