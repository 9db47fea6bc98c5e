"""Austria's cash-register regulation (Registrierkassensicherheitsverordnung).

A `Journal` is a register that signs and stores receipts, with any `Signer`. A `Register` does so on
the till's own database. A `Receipt` converts between JWS, QR text and OCR text.
"""

from .._native import (
    AesKey as AesKey,
    AlgorithmId as AlgorithmId,
    BuiltinSigner as BuiltinSigner,
    CardSigner as CardSigner,
    EmulatedCard as EmulatedCard,
    Journal as Journal,
    Payload as Payload,
    Receipt as Receipt,
    Register as Register,
    SoftwareSigner as SoftwareSigner,
    ask_finanzonline as ask_finanzonline,
    finanzonline as finanzonline,
    open_signer as open_signer,
    reset_refused_pins as reset_refused_pins,
    start_chain_value as start_chain_value,
)
from .._values import publish as _publish
from ._devices import (
    Device as Device,
    NewDevice as NewDevice,
    Signer as Signer,
    SignerIdentity as SignerIdentity,
)
from ._finanzonline import Answer as Answer, Login as Login, Reported as Reported, Sent as Sent
from ._formats import (
    Amounts as Amounts,
    Export as Export,
    Fields as Fields,
    Group as Group,
    Handover as Handover,
    KeyContainer as KeyContainer,
)
from ._options import BookingOptions as BookingOptions, JournalOptions as JournalOptions
from ._results import (
    Booked as Booked,
    Duty as Duty,
    Entry as Entry,
    Exported as Exported,
    Failure as Failure,
    Issued as Issued,
    Paper as Paper,
    Restored as Restored,
    Status as Status,
    Sum as Sum,
    Totals as Totals,
)
from ._store import RegisterDevice as RegisterDevice, Store as Store, StoredReceipt as StoredReceipt

_publish(globals())
