"""The keywords that journals and bookings take."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Literal, TypedDict

from .._native import AesKey
from .._sources import StrPath


class JournalOptions(TypedDict, total=False):
    """What a journal needs from the program that opens it.

    Attributes:
        secret: The PIN, password or token of a device with a SPEC. A function is called when one
            is needed, with the device's serial, or with None while it is being registered.
        terminal_password: Likewise, the password of the user in a `sicct:` SPEC.
        aes_key: The register's AES key, for a new journal or for one that does not hold it.
        timeout: How long to wait for a device before it counts as down. The default is 10 seconds.
        pin_folder: Where refused PINs are marked. By default all of a user's journals share one.
        state_folder: Where the journal notes how far it has come, so that it notices an older state
            of itself. The default is `tillseal` in the user's folder for state.
        clock: Gives the present, in place of the system's clock.
        language: That of failures and duties.
    """

    secret: str | Callable[[str | None], str | None] | None
    terminal_password: str | Callable[[str | None], str | None] | None
    aes_key: AesKey | None
    timeout: float | timedelta | None
    pin_folder: StrPath | None
    state_folder: StrPath | None
    clock: Callable[[], datetime] | None
    language: Literal["en", "de"]


class BookingOptions(TypedDict, total=False):
    """What every booking takes.

    Attributes:
        request_id: The till's name for this order. Repeating it gives the same receipts, so a till
            that crashed or was interrupted can simply order again.
        receipt_id: The till's own number for the receipt.
        record: The till's own data, such as the items, which a `Journal` stores with it as JSON.
        device: The serial of the device to try first.
        clock: What to do if the clock has jumped: refuse, use its time, or use the last receipt's.
        clock_limit_days: After how many days without a receipt it has jumped. The default is 45.
        allow_unsigned_null: Makes a null receipt even if no device signs it.
        new_device: Tells a `Register` that its devices are its own, though it knows none of them.
    """

    request_id: str | None
    receipt_id: str | None
    record: object
    device: str | None
    clock: Literal["check", "confirm", "hold"]
    clock_limit_days: int | None
    allow_unsigned_null: bool
    new_device: bool
