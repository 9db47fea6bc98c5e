"""A register with its journal."""

import json
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Self, TypedDict, Unpack

from .. import _native
from .._native import AesKey
from .._report import Report
from .._sources import Source, StrPath, one_or_many
from .._values import Standing
from .._verify import Vouched, load_keys
from ._devices import Device, NewDevice, Signer
from ._formats import Amounts
from ._results import Booked, Exported, Restored, Status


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
        record: The till's own data, such as the items, stored with it as JSON.
        device: The serial of the device to try first.
        clock: What to do if the clock has jumped: refuse, use its time, or use the last receipt's.
        clock_limit_days: After how many days without a receipt it has jumped. The default is 45.
        allow_unsigned_null: Makes a null receipt even if no device signs it.
    """

    request_id: str | None
    receipt_id: str | None
    record: object
    device: str | None
    clock: Literal["check", "confirm", "hold"]
    clock_limit_days: int | None
    allow_unsigned_null: bool


def _checked(given: Mapping[str, object], known: Any) -> dict[str, object]:
    """Python does not check the keywords of a TypedDict, and a mistyped one would be lost."""
    for name in given.keys() - known.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    return dict(given)


def _as_text(value: object) -> str:
    if isinstance(value, Decimal | date):
        return value.isoformat() if isinstance(value, date) else str(value)
    raise TypeError(f"a record cannot hold {type(value).__name__}")


def _device(device: NewDevice | Signer | StrPath | None) -> NewDevice:
    return device if isinstance(device, NewDevice) else NewDevice(device)


def _on(when: date | None, time: str) -> datetime | str | None:
    return when if when is None or isinstance(when, datetime) else f"{when}T{time}"


class Journal:
    """A register in one SQLite file, which keeps the chain, the counter and the null receipts.

    Get one from `create` or `open`. A receipt is durable before you see it. Threads and processes
    may share the file, and take turns. A signer, `secret` or `clock` that calls the journal which
    called it gets a `RuntimeError`.
    """

    def __init__(self, journal: _native.Journal) -> None:
        if not isinstance(journal, _native.Journal):
            raise TypeError("use Journal.open(path) or Journal.create(path, register_id)")
        self._journal = journal

    @classmethod
    def create(
        cls,
        path: StrPath,
        register_id: str,
        device: NewDevice | Signer | StrPath | None = None,
        *,
        key_storage: Literal["journal", "caller"] = "journal",
        counter_bytes: int = 8,
        start_receipt_id: str | None = None,
        **options: Unpack[JournalOptions],
    ) -> Self:
        """Makes a journal and signs its start receipt, which `receipt()` then gives.

        Without a `device` it makes a software key, which is for trials only. Without `aes_key` it
        makes a random one. With `key_storage="caller"`, pass your own now and at each `open`.
        """
        if key_storage == "caller" and options.get("aes_key") is None:
            raise ValueError("a key that is not stored must be your own: pass aes_key")
        setup = _device(device), key_storage, counter_bytes, start_receipt_id
        settings = _checked(options, JournalOptions)
        return cls(_native.Journal.create(path, register_id, *setup, settings))

    @classmethod
    def open(cls, path: StrPath, **options: Unpack[JournalOptions]) -> Self:
        """Opens a journal or a backup. A backup only exports."""
        return cls(_native.Journal.open(path, _checked(options, JournalOptions)))

    @classmethod
    def import_(
        cls,
        path: StrPath,
        export: StrPath | Iterable[StrPath],
        device: NewDevice | Signer | StrPath,
        *,
        keys: Source | None = None,
        certificates: Vouched | Iterable[Vouched] = (),
        accept_faults: bool = False,
        key_storage: Literal["journal", "caller"] = "journal",
        counter_bytes: int = 8,
        **options: Unpack[JournalOptions],
    ) -> tuple[Self, Report]:
        """Makes a journal that continues a register of other software, and reports on its export.

        The export must reach the last receipt, and the old software must never make another.
        """
        parts, vouched = one_or_many(export), load_keys(keys, certificates)
        setup = _device(device), accept_faults, key_storage, counter_bytes
        settings = _checked(options, JournalOptions)
        journal, members = _native.Journal.import_(path, parts, vouched, *setup, settings)
        return cls(journal), Report(**members)

    @classmethod
    def restore(
        cls,
        backup: StrPath,
        path: StrPath,
        *,
        later: StrPath | Iterable[StrPath] = (),
        no_later_receipts: bool = False,
        keys: Source | None = None,
        certificates: Vouched | Iterable[Vouched] = (),
        **options: Unpack[JournalOptions],
    ) -> tuple[Self, Restored]:
        """Makes a journal from a backup. It begins a new series of numbers.

        `later` are exports, lists or photos of every receipt made since. `no_later_receipts` states
        instead that there are none, or that they are lost and the chain forks.
        """
        files = one_or_many(later)
        if bool(files) == no_later_receipts:
            raise ValueError(
                "selling from an old backup forks the chain: "
                "pass either the receipts made since as later, or no_later_receipts=True"
            )
        vouched, settings = load_keys(keys, certificates), _checked(options, JournalOptions)
        journal, restored = _native.Journal.restore(backup, path, files or None, vouched, settings)
        return cls(journal), restored

    def sale(self, amounts: Amounts, **options: Unpack[BookingOptions]) -> Booked:
        """Books a sale or a payout. While no device signs, it succeeds as an outage receipt."""
        return self._book("sale", amounts, options)

    def cancellation(
        self, amounts: Amounts, *, cancels_payout: bool = False, **options: Unpack[BookingOptions]
    ) -> Booked:
        """Books a cancellation. The amounts count as given, so pass `-amounts` to undo a sale.

        One that would raise the turnover is refused, unless it `cancels_payout` or a refund.
        """
        return self._book("cancellation", amounts, options, cancels_payout=cancels_payout)

    def training(self, amounts: Amounts, **options: Unpack[BookingOptions]) -> Booked:
        """Books a training receipt, which is no turnover."""
        return self._book("training", amounts, options)

    def null(self, **options: Unpack[BookingOptions]) -> Booked:
        """Makes a null receipt, which also serves as any that is due."""
        return self._book("null", Amounts(), options)

    def monthly(self, **options: Unpack[BookingOptions]) -> Booked:
        """Makes the monthly receipt, after the month's last sale."""
        return self._book("monthly", Amounts(), options)

    def yearly(self, **options: Unpack[BookingOptions]) -> Booked:
        """Makes the yearly receipt, after the year's last sale."""
        return self._book("yearly", Amounts(), options)

    def closing(self, **options: Unpack[BookingOptions]) -> Booked:
        """Makes the closing receipt, after which the register only exports."""
        return self._book("closing", Amounts(), options)

    def _book(self, kind: str, amounts: Amounts, options: BookingOptions, **more: bool) -> Booked:
        if not isinstance(amounts, Amounts):
            raise TypeError(f"expected Amounts(normal='12.30'), not {type(amounts).__name__}")
        text = None
        if (record := options.get("record")) is not None:
            text = json.dumps(record, ensure_ascii=False, default=_as_text)
        return self._journal.book(kind, amounts, text, _checked(options, BookingOptions) | more)

    def receipt(self, receipt_id: str | None = None) -> Booked:
        """A stored receipt, to print it again: the one with this number, or else the last."""
        return self._journal.receipt(receipt_id)

    def look_up(self, request_id: str) -> Booked | None:
        """The receipts that were made for a request id, if any. This books nothing."""
        return self._journal.look_up(request_id)

    def standing(self) -> Standing:
        """Whether the journal signs in this file, which it does if this is `ready`."""
        return self._journal.standing()

    def adopt(self) -> None:
        """Makes this the file in which the journal signs, and begins a new series of numbers.

        A copy, an older state and a journal that was handed over all need it. Call it only when a
        person says that this is the newest file: if it lacks receipts, the chain forks.
        """
        self._journal.adopt()

    def hand_over(self) -> None:
        """Marks it as going on elsewhere. This file and its new copies sign only once adopted."""
        self._journal.hand_over()

    def status(self) -> Status:
        """Where the register stands. This touches no device."""
        return self._journal.status()

    def settle(self, *names: str) -> None:
        """Notes that the owner has met these duties by hand. If one is not due, none is settled."""
        self._journal.settle(names)

    def acknowledge(self) -> None:
        """Settles the one yearly check, outage or end of an outage that is due. Several raise."""
        self._journal.acknowledge()

    def aes_key(self) -> AesKey:
        """The register's AES key, which its owner enters in FinanzOnline."""
        return self._journal.aes_key()

    def set_aes_key_file(self, path: StrPath) -> None:
        """Tells a journal whose AES key lies in a file of its own where that file is now."""
        self._journal.set_aes_key_file(path)

    def reset_refused_pins(self) -> int:
        """Allows each of its devices that refused a secret one more try, and counts them.

        Call it only when a person asks for it: a few wrong PINs block a card.
        """
        return self._journal.reset_refused_pins()

    def attach_signer(self, serial: str, signer: Signer) -> None:
        """Lets a signer of your own sign for a registered device, until the journal is closed."""
        self._journal.attach_signer(serial, signer)

    def add_device(self, device: NewDevice | Signer | StrPath, *, replace: bool = False) -> Device:
        """Adds a device that signs when those before it fail. `replace` retires all others."""
        return self._journal.add_device(_device(device), replace)

    def retire_device(self, serial: str) -> None:
        """Takes a device out of service for good."""
        self._journal.retire_device(serial)

    def export(
        self,
        folder: StrPath,
        *,
        since: date | None = None,
        until: date | None = None,
        without_aes_key: bool = False,
    ) -> Exported:
        """Writes the export and its key file, of all receipts or from one day to another.

        They replace only an export that they cover. From a damaged journal it writes all that is
        readable, and raises `journal.export_incomplete`, whose message says what is not.
        """
        first, last = _on(since, "00:00:00"), _on(until, "23:59:59")
        return self._journal.export(folder, first, last, without_aes_key)

    def backup(self, to: StrPath) -> None:
        """Checks the chain, and writes a copy that only exports, while sales go on."""
        self._journal.backup(to)

    @property
    def path(self) -> Path:
        """Its file."""
        return self._journal.path

    def close(self) -> None:
        """Closes the file and its devices."""
        self._journal.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Journal {str(self.path)!r}>"
