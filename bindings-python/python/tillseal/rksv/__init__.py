"""Austria's cash-register regulation (Registrierkassensicherheitsverordnung).

A `Journal` is a register that signs and stores receipts, with any `Signer`. A `Receipt` converts
between JWS, QR text and OCR text.
"""

from .._native import (
    AesKey,
    AlgorithmId,
    BuiltinSigner,
    CardSigner,
    EmulatedCard,
    Payload,
    Receipt,
    SoftwareSigner,
    open_signer,
    reset_refused_pins,
    start_chain_value,
)
from ._devices import Device, NewDevice, Signer, SignerIdentity
from ._finanzonline import Answer, Login, Reported, Sent, ask_finanzonline, finanzonline
from ._formats import Amounts, Export, Fields, Group, Handover, KeyContainer
from ._journal import BookingOptions, Journal, JournalOptions
from ._results import Booked, Duty, Exported, Failure, Issued, Paper, Restored, Status

__all__ = [
    "AesKey",
    "AlgorithmId",
    "Amounts",
    "Answer",
    "Booked",
    "BookingOptions",
    "BuiltinSigner",
    "CardSigner",
    "Device",
    "Duty",
    "EmulatedCard",
    "Export",
    "Exported",
    "Failure",
    "Fields",
    "Group",
    "Handover",
    "Issued",
    "Journal",
    "JournalOptions",
    "KeyContainer",
    "Login",
    "NewDevice",
    "Paper",
    "Payload",
    "Receipt",
    "Reported",
    "Restored",
    "Sent",
    "Signer",
    "SignerIdentity",
    "SoftwareSigner",
    "Status",
    "ask_finanzonline",
    "finanzonline",
    "open_signer",
    "reset_refused_pins",
    "start_chain_value",
]
