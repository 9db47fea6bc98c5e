"""A cash register that enforces no rule, so that cases can make it misbehave."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from . import turnover
from .device import Device
from .fields import Amounts, Fields
from .signed import Receipt, chain_value, sign

NO_AMOUNTS = Amounts()


@dataclass
class Register:
    device: Device
    aes_key: bytes
    id: str = "KASSE-1"
    counter_bytes: int = 8
    clock: datetime = datetime(2024, 5, 14, 9)
    total: int = 0
    receipts: list[Receipt] = field(default_factory=list)

    def issue(
        self,
        amounts: Amounts = NO_AMOUNTS,
        *,
        marker: str | None = None,
        signed: bool = True,
        at: str | None = None,
        receipt_id: str | None = None,
        misspell: tuple[str, str] | None = None,
    ) -> Receipt:
        """Appends a receipt. `misspell` is a replacement made in the payload before signing."""
        if at:
            self.clock = datetime.fromisoformat(at)
        if marker != turnover.TRAINING:
            self.total += sum(amounts)
        receipt_id = receipt_id or str(len(self.receipts) + 1)
        counter = marker or turnover.encrypt(
            self.aes_key, self.id, receipt_id, self.total, self.counter_bytes
        )
        payload = Fields(
            algorithm=self.device.algorithm,
            register_id=self.id,
            receipt_id=receipt_id,
            time=self.clock.isoformat(),
            amounts=amounts,
            counter=counter,
            serial=self.device.serial,
            chain=chain_value(self.receipts[-1].jws() if self.receipts else self.id),
        ).payload()
        if misspell:
            payload = payload.replace(*misspell, 1)
        receipt = sign(payload, self.device.key) if signed else Receipt(payload)
        self.receipts.append(receipt)
        self.clock += timedelta(minutes=1)
        return receipt
