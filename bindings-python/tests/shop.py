"""Inputs for the tests. Exports come from the vectors' generator, which shares no code with us."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils
from generator.rksv.device import closed_device
from generator.rksv.fields import Amounts
from generator.rksv.formats import Group, container, entry_of, export
from generator.rksv.register import Register

import tillseal
from tillseal import rksv

PROGRAM = Path(sys.executable).with_name("tillseal")
ROOT = Path(__file__).parents[2]
CAFE = ROOT / "examples/cafe"
EXPORT = CAFE / "dep-export.json"
TAMPERED = CAFE / "dep-export-tampered.json"
KEYS = CAFE / "keys.json"


class Till(Register):
    """A closed system that has made its start receipt."""

    def __init__(self, at="2024-05-14T09:00:00", **settings):
        super().__init__(closed_device("U:ATU00000000-K1"), bytes(range(32)), **settings)
        self.issue(at=at)

    def sell(self, *cents, **how):
        self.issue(Amounts(*cents), **how)
        return self

    def export(self, part=slice(None)):
        return json.dumps(export(Group(self.device, self.receipts[part]))).encode()

    def keys(self):
        return json.dumps(container(self.aes_key, [entry_of(self.device)])).encode()


class OwnSigner:
    """It raises its `trouble`, or gives it if that is bytes."""

    gives_der = False

    def __init__(self):
        self.key, self.trouble = ec.generate_private_key(ec.SECP256R1()), None

    def identity(self):
        form = serialization.Encoding.DER, serialization.PublicFormat.SubjectPublicKeyInfo
        return rksv.SignerIdentity(tillseal.PublicKey(self.key.public_key().public_bytes(*form)))

    def sign(self, payload):
        der = self.key.sign(payload.digest, ec.ECDSA(utils.Prehashed(hashes.SHA256())))
        if isinstance(self.trouble, bytes):
            return self.trouble
        if self.trouble:
            raise self.trouble
        if self.gives_der:
            return der
        return b"".join(half.to_bytes(32) for half in utils.decode_dss_signature(der))


def command(*arguments, **how):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, **how)


@contextmanager
def running(*arguments):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([PROGRAM, *arguments], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()
