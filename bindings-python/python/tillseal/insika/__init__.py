"""INSIKA: the TIM card that signs bookings and daily reports.

A `TimJournal` has a card sign each order exactly once, and stores the `Record`. A till with its own
storage uses `Client` and `State`. `EmulatedTim` is a card for tests.
"""

from .._native import EmulatedTim, Record, State, TimJournal
from .._native import TimClient as Client
from ._orders import (
    Activate,
    Data,
    Deactivate,
    Item,
    Order,
    Price,
    Report,
    Sale,
    TaxPayer,
    TimeStamp,
    VatClass,
)
from ._results import (
    Booking,
    CardStatus,
    ClassSum,
    DailyReport,
    Exported,
    SideSum,
    Signed,
    Turnover,
)

__all__ = [
    "Activate",
    "Booking",
    "CardStatus",
    "ClassSum",
    "Client",
    "DailyReport",
    "Data",
    "Deactivate",
    "EmulatedTim",
    "Exported",
    "Item",
    "Order",
    "Price",
    "Record",
    "Report",
    "Sale",
    "SideSum",
    "Signed",
    "State",
    "TaxPayer",
    "TimJournal",
    "TimeStamp",
    "Turnover",
    "VatClass",
]
