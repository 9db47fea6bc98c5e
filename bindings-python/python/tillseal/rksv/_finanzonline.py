"""Reporting to FinanzOnline."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from datetime import timedelta
from typing import Literal

from .. import _native
from .._native import Receipt
from .._sources import StrPath
from ._journal import Journal


@dataclass(frozen=True)
class Login:
    """How to reach FinanzOnline.

    Attributes:
        mode: What is sent in test mode meets no real duty.
        tid: The participant (Teilnehmer-Identifikation).
        benid: Its web service user (Benutzer-Identifikation).
        password: That user's password.
        maker: The VAT id of whoever makes the till's software.
        url: What stands before `/fonws/`, for an emulator. `http://` is for loopback only.
        timeout: How long to wait for each answer.
        pin_folder: Where a refused password is marked. The default is the first journal's.
        language: That of the messages.
    """

    mode: Literal["test", "production"]
    _: KW_ONLY
    tid: str
    benid: str
    password: str = field(repr=False)
    maker: str
    url: str | None = None
    timeout: float | timedelta = 20
    pin_folder: StrPath | None = None
    language: Literal["en", "de"] = "en"


@dataclass(frozen=True)
class Sent:
    """What became of one duty.

    Attributes:
        result: `found` means that FinanzOnline had it already.
        message: The result in words, with what to do.
        error_code: Why it is not met, such as `finanzonline.no_answer`.
        return_code: FinanzOnline's own code for that, such as `B1`.
    """

    name: str
    result: Literal["accepted", "found", "refused", "open"]
    message: str
    error_code: str | None
    return_code: str | None


@dataclass(frozen=True)
class Reported:
    """What a run has achieved for one journal. The error says why it could not be served at all."""

    standing: Literal["complete", "refused", "unfinished"]
    duties: list[Sent]
    error_code: str | None
    error_message: str | None


@dataclass(frozen=True)
class Answer:
    """FinanzOnline's answer. `return_code` is `0` if the unit is known or the receipt passed."""

    return_code: str
    message: str
    state: Literal["activated", "registered", "in_service", "outage"] | None
    xml: str


def finanzonline(
    journals: Journal | Iterable[Journal],
    login: Login,
    *,
    reset_password: bool = False,
    retry_checks: bool = False,
    forget_tests: bool = False,
) -> list[Reported]:
    """Sends what the journals of one company owe, with one login. Other threads sell meanwhile.

    A refusal is no error, so look at each result's `standing`.

    Args:
        reset_password: Sends it though it was refused before. Only when a person asks for it.
        retry_checks: Sends the receipts that failed their check. Only when a person asks for it.
        forget_tests: Forgets what was sent in test mode, and asks for it anew.
    """
    each = [journals] if isinstance(journals, Journal) else journals
    natives = [journal._journal for journal in each]
    return _native.finanzonline(natives, login, reset_password, retry_checks, forget_tests)


def ask_finanzonline(
    login: Login,
    *,
    register: str | None = None,
    device: str | None = None,
    receipt: Receipt | str | None = None,
    reset_password: bool = False,
) -> Answer:
    """Asks for the state of a register or a device, or has one receipt checked."""
    text = receipt.qr if isinstance(receipt, Receipt) else receipt
    given = {"register": register, "device": device, "receipt": text}
    asked = [(question, subject) for question, subject in given.items() if subject is not None]
    if len(asked) != 1:
        raise TypeError("pass exactly one of register, device and receipt")
    return _native.ask_finanzonline(login, *asked[0], reset_password)
