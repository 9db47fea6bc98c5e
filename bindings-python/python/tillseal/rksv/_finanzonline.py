"""Reporting to FinanzOnline."""

from dataclasses import KW_ONLY, dataclass, field
from datetime import timedelta
from typing import Literal

from .._sources import StrPath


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
