"""What a journal answers."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from .. import _native
from .._native import Receipt
from ._devices import Device
from ._formats import Amounts


@dataclass(frozen=True)
class Paper:
    """What a printed receipt must say beside its code, in German.

    Attributes:
        captions: What kind of null receipt it is, such as `Startbeleg`.
        lines: Each label with its value.
        words: The receipt's `print_words`.
        text: All of that, 32 characters wide.
        json: All of that as JSON.
        escpos: ESC/POS commands that print it with the QR code.
    """

    captions: list[str]
    lines: list[tuple[str, str]]
    words: list[str]
    text: str
    json: str
    escpos: bytes


@dataclass(frozen=True)
class Issued:
    """A receipt that the register has made.

    Attributes:
        purposes: Any of `start`, `collective`, `monthly`, `yearly` and `closing`.
        time_held: The clock was behind, so it has the time of the receipt before.
    """

    receipt: Receipt
    purposes: list[str]
    time_held: bool

    def paper(self) -> Paper:
        """The plain text that must stand beside its code."""
        return _native.paper(self.receipt, self.purposes)


@dataclass(frozen=True)
class Failure:
    """Why a device did not sign. If it `is_fault`, someone must act: tell the shop."""

    device: str
    code: str
    message: str
    is_fault: bool


@dataclass(frozen=True)
class Duty:
    """Something that the register or its owner still has to do. `settle` takes its `name`."""

    code: str
    message: str
    name: str = ""
    deadline: datetime | None = None


@dataclass(frozen=True)
class Booked:
    """Receipts that are safely stored. Print all of `receipts`, each with its `print_words`.

    Attributes:
        preceding: Null receipts that were due, and had to come first.
        requested: The receipt that was asked for.
        failures: The devices that did not sign just now.
        due: What is due now.
        repeated: Whether it was made earlier.
    """

    preceding: list[Issued]
    requested: Issued
    failures: list[Failure]
    due: list[Duty]
    repeated: bool

    @property
    def receipt(self) -> Receipt:
        """The receipt that was asked for."""
        return self.requested.receipt

    @property
    def receipts(self) -> list[Receipt]:
        """All of them, in order."""
        return [issued.receipt for issued in (*self.preceding, self.requested)]


@dataclass(frozen=True)
class Status:
    """Where a register stands.

    Attributes:
        failures: Each device that failed when it was last asked.
        is_trial: It began with a test certificate, and so cannot be registered.
        warnings: By its serial, why the owner should get a new device.
    """

    register_id: str
    receipts: int
    total_cents: int
    last_time: datetime | None
    outage_since: datetime | None
    is_closed: bool
    is_backup: bool
    devices: list[Device]
    failures: list[Failure]
    due: list[Duty]
    is_trial: bool = False
    warnings: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """A receipt, with what the journal knows about it.

    Attributes:
        position: Its place in the journal, from 1.
        device: The serial of the device that signed it, or that was down during an `outage`.
        record: The till's own data. A number with a fraction is a `Decimal`.
        qr: None only for an imported receipt with a malformed signature.
    """

    position: int
    receipt_id: str
    time: datetime
    kind: Literal["standard", "null", "cancellation", "training"]
    amounts: Amounts
    device: str
    outage: bool
    purposes: list[str]
    time_held: bool
    request_id: str | None
    record: Any
    jws: str = field(repr=False)
    qr: str | None = field(repr=False)


@dataclass(frozen=True)
class Sum:
    """Receipts of one kind, with their gross cents in the order of `Amounts`."""

    count: int
    cents: list[int]
    total_cents: int


@dataclass(frozen=True)
class Totals:
    """The sums of some receipts.

    Attributes:
        turnover: Sales and cancellations together, without training.
        outage_receipts: Those that no device signed. Each also counts under its kind.
        unreadable: Imported receipts whose values cannot be read. No sum and no entry has them.
    """

    receipts: int
    turnover: Sum
    sales: Sum
    cancellations: Sum
    training: Sum
    null_receipts: int
    outage_receipts: int
    unreadable: int
    first_number: str | None
    last_number: str | None


@dataclass(frozen=True)
class Exported:
    """The files of an export, and how many receipts they hold."""

    receipts: int
    export_file: Path
    key_file: Path


@dataclass(frozen=True)
class Restored:
    """What a restore added to the backup.

    Attributes:
        added: How many later receipts.
        with_request_id: How many of them have their request id again.
        unknown_device: The last of them names this device, which must be added before selling.
        set_aside: They suggest that these devices were replaced, which sign only once added again.
    """

    added: int
    with_request_id: int
    unknown_device: str | None
    set_aside: list[str]
