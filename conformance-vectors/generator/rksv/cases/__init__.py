"""The cases of the suite; each module fills one file under rksv/."""

from . import (
    audit,
    card,
    counter,
    documents,
    issuers,
    journal,
    payload,
    receipt,
    receipt_json,
    register,
)

FILES = {
    "audit": audit,
    "audit-issuers": issuers,
    "card": card,
    "counter": counter,
    "documents": documents,
    "journal": journal,
    "payload": payload,
    "receipt": receipt,
    "receipt-json": receipt_json,
    "register": register,
}
