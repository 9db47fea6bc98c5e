"""What a `Register` needs from the till."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple, Protocol

from ._devices import Signer, SignerIdentity


class StoredReceipt(NamedTuple):
    """One row of the till's table of receipts.

    Attributes:
        position: Its place in the chain, from 1.
        jws: The receipt itself, as an export has it.
        purposes: The duties that it meets, with blanks between them.
        request_id: The id of its order. A null receipt that had to come first has it too.
    """

    position: int
    receipt_id: str
    jws: str
    purposes: str
    request_id: str | None


class Store(Protocol):
    """The till's own database, with one state and a table of receipts.

    A register calls it on the calling thread, one call at a time. To fail, raise any exception.
    """

    def state(self) -> str | None:
        """The state that was committed last, or None before the first commit."""

    def find(self, request_id: str, /) -> Iterable[tuple[int, str, str, str, str | None]]:
        """The rows with this request id, each with the columns of a `StoredReceipt`."""

    def is_used(self, receipt_id: str, /) -> bool:
        """Whether a stored receipt has this number."""

    def commit(
        self, previous: str | None, state: str, receipts: Sequence[StoredReceipt], /
    ) -> bool:
        """Adds the receipts and replaces the state, in one durable transaction, and gives True.

        If the stored state is no longer `previous`, it changes nothing and gives False.
        """


@dataclass(frozen=True)
class RegisterDevice:
    """A signing device of a `Register`.

    Attributes:
        identity: What its signer's `identity()` gave when it was new. Keep that certificate or
            key, so that the till starts and sells while the device is down.
        signer: None for a retired device, whose certificate only the exports need.
        key_id: Such as `U:ATU12345678-K1`. It makes the register a closed system.
        kind: What FinanzOnline is to be told, if it is not the usual one for this key.
    """

    identity: SignerIdentity
    signer: Signer | None
    _: KW_ONLY
    key_id: str | None = None
    kind: Literal["card", "own-hsm", "service", "software"] | None = None
