"""What signs receipts (Signatur- bzw. Siegelerstellungseinheit)."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Protocol

from .._native import Certificate, Payload, PublicKey
from .._sources import StrPath


@dataclass(frozen=True)
class SignerIdentity:
    """Who a signer is: its certificate or, in a closed system, its bare key.

    `provider`, such as `R1-AT1`, is needed only if the issuer's name does not tell it.
    `is_software_key` says that the key lies in a file or in memory, and keeps it from standing in
    for a card.
    """

    key: Certificate | PublicKey
    issuers: Sequence[Certificate] = ()
    provider: str | None = None
    is_software_key: bool = False


class Signer(Protocol):
    """A signing device. Any object with these two methods will do.

    After a failure it is simply called again, and meanwhile sales get outage receipts. An `OSError`
    means that it cannot be reached. Any other exception but `SignerError` counts as a fault.

    A journal calls it on a thread of its own, one call at a time, and waits for its `timeout` at
    most. A signer or card that is bound to the booking thread sets `needs_calling_thread = True`.
    """

    def identity(self) -> SignerIdentity:
        """The key with which it signs now."""

    def sign(self, payload: Payload, /) -> bytes:
        """Signs `payload.digest` with ECDSA on P-256, and gives r and s (64 bytes) or DER."""


@dataclass(frozen=True)
class NewDevice:
    """A signing device that is to be registered. It must be reachable then.

    Attributes:
        signer: A SPEC such as `pcsc:`, which the journal remembers, or a `Signer`, which must be
            attached again after each `Journal.open`. None makes a software key inside the journal,
            which is for trials and closed systems only.
        key_id: Such as `U:ATU12345678-K1`. It makes the register a closed system.
        certificates: Its own and those of its issuers, where the device lacks them.
        provider: Such as `R1-AT1`, where neither the device nor its issuer's name tells.
        trial: Lets `Journal.import_` continue a real provider's register with a software key, to
            try the move.
    """

    signer: StrPath | Signer | None = None
    _: KW_ONLY
    key_id: str | None = None
    certificates: Sequence[Certificate] = ()
    provider: str | None = None
    trial: bool = False


@dataclass(frozen=True)
class Device:
    """A registered signing device, by the serial or key id on its receipts."""

    serial: str
    algorithm: str
    public_key: PublicKey
    certificate: Certificate | None
