"""The audits of both standards."""

from base64 import b64decode

import tillseal


def audit(given, expect):
    report = tillseal.verify(
        *(part.encode() for part in given["parts"]),
        keys=given["keys"].encode() if given.get("keys") is not None else None,
        certificates=[b64decode(der) for der in given["certificates"]],
        rules=given.get("rules", "law"),
    )

    def places(severity):
        found = (one for one in report.findings if one.severity == severity)
        return [{"family": one.family, "receipt": one.receipt} for one in found]

    found = {"verdict": report.verdict, "receipts": report.receipts, "errors": places("error")}
    if "turnover_cents" in expect:
        cents = report.turnover_cents
        found["turnover_cents"] = None if cents is None else str(cents)
    if "warnings" in expect:
        found["warnings"] = [
            wanted
            for wanted in expect["warnings"]
            if any(wanted.items() <= place.items() for place in places("warning"))
        ]
    return found


KINDS = {"rksv.audit": audit, "insika.audit": audit}
