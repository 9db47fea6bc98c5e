"""Keys, devices and receipts that the cases start from."""

from dataclasses import replace

from ...keys import ec_key
from ...seed import seeded_bytes
from ..certificates import certify
from ..device import Device, certified_device, closed_device
from ..fields import Amounts, Fields
from ..register import Register
from ..signed import chain_value
from ..turnover import CANCELLATION, TRAINING, encrypt

AES_KEY = seeded_bytes("AES key", 32)
ROOT = certify("Example P-256 root", ec_key("P-256 root"), authority=True)
CARD = certified_device("Example card 1", ROOT)
SPARE_CARD = certified_device("Example card 2", ROOT)
CLOSED = closed_device("U:ATU00000000-K1")

SALE = Fields(
    algorithm=CARD.algorithm,
    register_id="KASSE-1",
    receipt_id="2",
    time="2024-05-14T09:00:00",
    amounts=Amounts(1230, 450),
    counter=encrypt(AES_KEY, "KASSE-1", "2", 1680, 8),
    serial=CARD.serial,
    chain=chain_value("an earlier receipt"),
)
NULL = replace(SALE, amounts=Amounts())
CANCELLED = replace(SALE, amounts=Amounts(-1230, -5), counter=CANCELLATION)
PRACTICE = replace(SALE, counter=TRAINING)
UNICODE = replace(SALE, register_id="Bäckerei Süß 🥨", receipt_id="Nr. 𝟐/€")  # noqa: RUF001
HUGE = replace(SALE, amounts=Amounts(2**53 + 1, -(2**53) - 1, 2**63 - 1, -(2**63), 1))
IN_CLOSED_SYSTEM = replace(SALE, algorithm=CLOSED.algorithm, serial=CLOSED.serial)


def started(device: Device = CARD, *, sales: int = 0, counter_bytes: int = 8) -> Register:
    """A register with its start receipt and some sales."""
    register = Register(device, AES_KEY, counter_bytes=counter_bytes)
    register.issue()
    sell(register, sales)
    return register


def sell(register: Register, sales: int, *, signed: bool = True) -> None:
    for _ in range(sales):
        register.issue(Amounts(1230, 100 * len(register.receipts)), signed=signed)
