"""The kinds that begin with `rksv.`."""

import json
from base64 import b64decode, b64encode
from tempfile import TemporaryDirectory

from tillseal import Certificate, PublicKey, rksv

from .script import play

KINDS = {}
KEY_TYPES = {"certificate": Certificate, "public_key": PublicKey}


def kind(name):
    return lambda run: KINDS.setdefault(f"rksv.{name}", lambda given, _: run(given))


def der(key):
    return key and b64encode(key.der).decode()


def written(document):
    return {"json": json.loads(document.to_json())}


def fields(given):
    return rksv.Fields(**given | {"amounts": rksv.Amounts.from_cents(*map(int, given["amounts"]))})


def spell_fields(found):
    time = found.time.replace(tzinfo=None).isoformat()
    return vars(found) | {"time": time, "amounts": [str(cents) for cents in found.amounts.cents]}


def certificates(given):
    own = given["certificate"] and Certificate(b64decode(given["certificate"]))
    return own, [Certificate(b64decode(issuer)) for issuer in given["issuers"]]


def spell_certificates(found):
    return {"certificate": der(found.certificate), "issuers": [der(one) for one in found.issuers]}


@kind("algorithm_id")
def _(given):
    found = rksv.AlgorithmId(given["text"])
    return {"country": found.country, "provider": found.provider, "closed": found.is_closed}


@kind("payload.encode")
def _(given):
    return {"payload": str(rksv.Payload.of(fields(given)))}


@kind("payload.decode")
def _(given):
    return spell_fields(rksv.Payload(given["payload"]).fields)


@kind("receipt_json.encode")
def _(given):
    return written(fields(given))


@kind("receipt_json.decode")
def _(given):
    return spell_fields(rksv.Fields.from_json(given["algorithm"], given["json"]))


@kind("receipt.encode")
def _(given):
    payload = rksv.Payload(given["payload"])
    if given["signature"] is None:
        receipt = rksv.Receipt.outage(payload)
    else:
        receipt = rksv.Receipt.signed(payload, bytes.fromhex(given["signature"]))
    return {"jws": receipt.jws, "qr": receipt.qr, "ocr": receipt.ocr}


@kind("receipt.decode")
def _(given):
    receipt, form = rksv.Receipt.read(given["text"])
    signature = receipt.signature and receipt.signature.hex()
    return {
        "form": form,
        "payload": str(receipt.payload),
        "signature": signature,
        "kind": receipt.kind,
    }


@kind("signature")
def _(given):
    key = PublicKey(b64decode(given["public_key"]))
    return {"valid": rksv.Receipt(given["text"]).is_signed_by(key)}


@kind("chain_value")
def _(given):
    if given.get("previous") is None:
        return {"chain": rksv.start_chain_value(given["register_id"])}
    return {"chain": rksv.Receipt(given["previous"]).next_chain_value}


@kind("counter.encrypt")
def _(given):
    key, ids = rksv.AesKey(given["key"]), (given["register_id"], given["receipt_id"])
    return {"counter": key.encrypt(*ids, int(given["cents"]), given["bytes"])}


@kind("counter.decrypt")
def _(given):
    key, ids = rksv.AesKey(given["key"]), (given["register_id"], given["receipt_id"])
    return {"cents": str(key.decrypt(*ids, given["counter"]))}


@kind("aes_key_checksum")
def _(given):
    return {"checksum": rksv.AesKey(given["key"]).checksum}


@kind("link_hash")
def _(given):
    return {"hash": rksv.Receipt(given["qr"]).link_hash}


@kind("handover.encode")
def _(given):
    return written(rksv.Handover(rksv.Receipt(given["jws"]), *certificates(given)))


@kind("handover.decode")
def _(given):
    handover = rksv.Handover.from_json(given["json"])
    return spell_certificates(handover) | {"jws": handover.receipt.jws}


@kind("export.encode")
def _(given):
    def group(given):
        return rksv.Group([rksv.Receipt(jws) for jws in given["receipts"]], *certificates(given))

    return written(rksv.Export([group(one) for one in given["groups"]]))


@kind("export.decode")
def _(given):
    def spell(group):
        return spell_certificates(group) | {"receipts": [one.jws for one in group.receipts]}

    return {"groups": [spell(group) for group in rksv.Export.from_json(given["json"]).groups]}


@kind("key_container.encode")
def _(given):
    entries = {one["id"]: KEY_TYPES[one["type"]](b64decode(one["der"])) for one in given["entries"]}
    aes_key = None if given["aes_key"] is None else rksv.AesKey(given["aes_key"])
    return written(rksv.KeyContainer(aes_key, entries))


@kind("key_container.decode")
def _(given):
    container = rksv.KeyContainer.from_json(given["json"])
    names = {key_type: name for name, key_type in KEY_TYPES.items()}
    entries = [
        {"id": name, "type": names[type(key)], "der": der(key)}
        for name, key in container.entries.items()
    ]
    return {"aes_key": container.aes_key and container.aes_key.to_base64(), "entries": entries}


@kind("card")
def _(given):
    with play(given["script"]) as card, TemporaryDirectory() as pins:
        signer = rksv.CardSigner(card, given["pin"], pin_folder=pins)
        signature = signer.sign(rksv.Payload(given["payload"]))
        return {"certificate": der(signer.identity().key), "signature": signature.hex()}
