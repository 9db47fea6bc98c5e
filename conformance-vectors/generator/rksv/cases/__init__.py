"""The cases of the suite; each module fills one file under rksv/."""

from . import audit, card, counter, documents, issuers, payload, receipt, receipt_json

FILES = {
    "audit": audit,
    "audit-issuers": issuers,
    "card": card,
    "counter": counter,
    "documents": documents,
    "payload": payload,
    "receipt": receipt,
    "receipt-json": receipt_json,
}
