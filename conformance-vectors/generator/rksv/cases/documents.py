"""The JSON documents around receipts: handover, export and key container."""

import json
import ssl
from collections.abc import Iterator

from ...encoding import JsonObject, b64, compact_json, indented_json
from ...suite import Kind
from ..formats import Entry, Group, container, entry_of, export
from .samples import AES_KEY, CARD, CLOSED, ROOT, SPARE_CARD, sell, started

SOURCE = (
    "Built by the generator from the RKSV annex; the short certificate member name and the key "
    "container follow the ministry's sample register. Error codes are model-labelled."
)
HANDOVER_ENCODE = Kind("rksv.handover.encode", "RKSV Anlage Z 11")
HANDOVER_DECODE = Kind("rksv.handover.decode", "RKSV Anlage Z 11")
EXPORT_ENCODE = Kind("rksv.export.encode", "RKSV Anlage Z 3")
EXPORT_DECODE = Kind("rksv.export.decode", "RKSV Anlage Z 3")
CONTAINER_ENCODE = Kind("rksv.key_container.encode", "BMF sample register")
CONTAINER_DECODE = Kind("rksv.key_container.decode", "BMF sample register")

SHORT_NAME, LONG_NAME = "Signaturzertifikat", "Signatur- bzw. Siegelzertifikat"
CERTIFICATE = entry_of(CARD)


def cases() -> Iterator[JsonObject]:
    yield from _handovers()
    yield from _exports()
    yield from _containers()


def _handovers() -> Iterator[JsonObject]:
    jws, certificate, issuers = (
        started().receipts[0].jws(),
        b64(CERTIFICATE.der),
        [b64(ROOT.certificate)],
    )
    bare: JsonObject = {"jws": jws, "certificate": None, "issuers": []}
    full: JsonObject = {"jws": jws, "certificate": certificate, "issuers": issuers}
    bare_json: JsonObject = {"JWS-Kompakt": jws}
    full_json = bare_json | {SHORT_NAME: certificate, "Zertifizierungsstellen": issuers}
    for label, parts, document in (("bare", bare, bare_json), ("full", full, full_json)):
        yield HANDOVER_ENCODE.accepts(label, parts, {"json": document})
        yield HANDOVER_DECODE.accepts(label, {"json": compact_json(document)}, parts)
    long_name = compact_json(full_json | {"Filiale": 3}).replace(SHORT_NAME, LONG_NAME)
    yield HANDOVER_DECODE.accepts("long-name-and-extra-member", {"json": long_name}, full)
    for label, text in {
        "no-jws": compact_json({SHORT_NAME: certificate}),
        "jws-is-a-list": compact_json({"JWS-Kompakt": [jws]}),
    }.items():
        yield HANDOVER_DECODE.rejects(label, {"json": text}, "format.json")


def _groups(*groups: Group) -> JsonObject:
    return {
        "groups": [
            {
                "certificate": b64(group.device.certificate) if group.device.certificate else None,
                "issuers": [b64(issuer) for issuer in group.device.issuers],
                "receipts": [receipt.jws() for receipt in group.receipts],
            }
            for group in groups
        ]
    }


def _exports() -> Iterator[JsonObject]:
    register = started()
    register.device = SPARE_CARD
    sell(register, 2)
    first, second = Group(CARD, register.receipts[:1]), Group(SPARE_CARD, register.receipts[1:])
    closed = Group(CLOSED, started(CLOSED).receipts)
    for label, groups in {"two-groups": (first, second), "no-certificate": (closed,)}.items():
        yield EXPORT_ENCODE.accepts(label, _groups(*groups), {"json": export(*groups)})
        yield EXPORT_DECODE.accepts(
            label, {"json": compact_json(export(*groups))}, _groups(*groups)
        )

    text = compact_json(export(first))
    reordered: JsonObject = {
        "Kopf": {"Belege-kompakt": [1]},
        "Belege-Gruppe": [dict(reversed(first.json().items()))],
    }
    for label, variant in {
        "long-name": text.replace(SHORT_NAME, LONG_NAME),
        "byte-order-mark-and-crlf": "\ufeff" + indented_json(export(first)).replace("\n", "\r\n"),
        "escapes": text.replace("/", "\\/").replace("-", "\\u002d"),
        "reordered-and-extra-members": compact_json(reordered),
    }.items():
        yield EXPORT_DECODE.accepts(label, {"json": variant}, _groups(first))
    minimal = compact_json({"Belege-Gruppe": [{"Belege-kompakt": [closed.receipts[0].jws()]}]})
    yield EXPORT_DECODE.accepts("certificate-members-absent", {"json": minimal}, _groups(closed))
    yield EXPORT_DECODE.rejects("cut-short", {"json": minimal[:-2]}, "format.cut_short")
    yield EXPORT_DECODE.rejects("trailing-text", {"json": f"{minimal} end"}, "format.trailing")
    for label, variant in {
        "misspelt-groups": minimal.replace("Belege-Gruppe", "Belegegruppe"),
        "misspelt-receipts": minimal.replace("Belege-kompakt", "Belege-Kompakt"),
    }.items():
        yield EXPORT_DECODE.rejects(label, {"json": variant}, "format.json")


def _contents(aes_key: bytes | None, entries: list[Entry]) -> JsonObject:
    return {
        "aes_key": b64(aes_key) if aes_key else None,
        "entries": [{"id": each.id, "type": each.type, "der": b64(each.der)} for each in entries],
    }


def _containers() -> Iterator[JsonObject]:
    # The ids are out of alphabetical order, which shows a reader that sorts them.
    mixed = [entry_of(CLOSED), CERTIFICATE]
    for label, key, entries in (("two-entries", AES_KEY, mixed), ("no-aes-key", None, mixed[:1])):
        contents, document = _contents(key, entries), container(key, entries)
        yield CONTAINER_ENCODE.accepts(label, contents, {"json": document})
        yield CONTAINER_DECODE.accepts(label, {"json": compact_json(document)}, contents)

    pem = json.dumps(ssl.DER_cert_to_PEM_cert(CERTIFICATE.der))
    text = compact_json(container(AES_KEY, [CERTIFICATE]))
    with_pem = text.replace(json.dumps(b64(CERTIFICATE.der)), pem)
    yield CONTAINER_DECODE.accepts("pem", {"json": with_pem}, _contents(AES_KEY, [CERTIFICATE]))
    as_list: JsonObject = {"certificateOrPublicKeyMap": [mixed[0].json()]}
    for label, document, error in (
        ("map-is-a-list", as_list, "key.container"),
        ("128-bit-key", container(AES_KEY[:16], mixed[:1]), "key.aes_length"),
    ):
        yield CONTAINER_DECODE.rejects(label, {"json": compact_json(document)}, error)
