"""What a journal answers."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from .._native import Receipt
from ._devices import Device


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


@dataclass(frozen=True)
class Failure:
    """Why a device did not sign. If it `is_fault`, someone must act: tell the shop."""

    device: str
    code: str
    message: str
    is_fault: bool


@dataclass(frozen=True)
class Duty:
    """Something that the register or its owner still has to do."""

    code: str
    message: str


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
    """Where a register stands. `failures` has each device that failed when it was last asked."""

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
