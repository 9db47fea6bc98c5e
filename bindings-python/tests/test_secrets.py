"""Nothing that is given a secret shows it when it is printed, and no error repeats one."""

import base64
import inspect
import re

import pytest

import guide
import tillseal
from shop import EXPORT
from tillseal import insika, layout, rksv, sicct

PIN = "654321"
KEY = base64.b64encode(b"the secret of this till's counter"[:32]).decode()
SOUNDS_SECRET = re.compile(r"secret|^pin$|(?<!reset_)password|token|^aes_key$|^keys$")
CLOSED = "sicct://user@127.0.0.1:1/1?plain"


def tim():
    return insika.EmulatedTim(life_cycle="activated")


def login(password):
    user = {"tid": "123456789", "benid": "webuser", "maker": "ATU12345678"}
    return rksv.Login("test", password=password, url="http://127.0.0.1:1", **user)


# Each public name that takes a secret, and calls that give it one, well-formed or not.
TAKERS = {
    "AesKey": [lambda: rksv.AesKey(KEY), lambda: rksv.AesKey(KEY + "!")],
    "Activate": [lambda: insika.Activate(PIN)],
    "CardSigner": [lambda: rksv.CardSigner(rksv.EmulatedCard(PIN), PIN)],
    "Client": [
        lambda: sicct.Client("sicct://user@127.0.0.1:1?plain", password=PIN),
        lambda: sicct.Client(f"sicct://user:{PIN}@127.0.0.1:1?plain"),
    ],
    "Client.check_pairing": [lambda: sicct.Client("127.0.0.1:1").check_pairing(PIN.encode())],
    "Client.join_pairing": [lambda: sicct.Client("127.0.0.1:1").join_pairing(PIN.encode())],
    "EmulatedCard": [lambda: rksv.EmulatedCard(PIN), lambda: rksv.EmulatedCard(PIN + "x")],
    "EmulatedTim": [lambda: insika.EmulatedTim(pin=PIN), lambda: insika.EmulatedTim(pin=PIN + "7")],
    "Field": [lambda: layout.Field("group", [layout.Field("pin", PIN, secret=True)])],
    "Journal.import_": [lambda: rksv.Journal.import_("new", EXPORT, rksv.NewDevice(), keys=KEY)],
    "Journal.restore": [lambda: rksv.Journal.restore("old", "new", later=EXPORT, keys=KEY)],
    "JournalOptions": [
        lambda: rksv.Journal.create("j", "K", secret=PIN, aes_key=rksv.AesKey(KEY)),
        lambda: rksv.Journal.open("j", aes_key=KEY),
        lambda: rksv.Journal.open("j", terminal_password=PIN.encode()),
    ],
    "KeyContainer": [
        lambda: rksv.KeyContainer(rksv.AesKey(KEY)),
        lambda: rksv.KeyContainer.from_json(f'{{"base64AESKey": "{KEY}!"}}'),
    ],
    "Login": [lambda: login(PIN), lambda: rksv.finanzonline([], login(PIN + "\n"))],
    "Register": [
        lambda: rksv.Register(guide.defined("SqliteStore")("db"), rksv.AesKey(KEY), []),
        lambda: rksv.Register(None, KEY, []),
    ],
    "Server": [lambda: sicct.Server(password=PIN)],
    "SoftwareSigner": [lambda: rksv.SoftwareSigner(KEY)],
    "TimJournal.create": [lambda: insika.TimJournal.create("t", tim(), terminal_password=PIN)],
    "TimJournal.open": [lambda: insika.TimJournal.open("none", terminal_password=PIN)],
    "TimJournal.restore": [lambda: insika.TimJournal.restore("old", "new", terminal_password=PIN)],
    "audit": [
        lambda: tillseal.audit(EXPORT, keys=rksv.AesKey(KEY)),
        lambda: tillseal.audit(EXPORT, keys=KEY),
        lambda: tillseal.audit(EXPORT, keys=f"KASSE-1;{KEY}\nKASSE-2;{KEY[:-2]}".encode()),
    ],
    "open_card": [lambda: tillseal.open_card(CLOSED, terminal_password=PIN)],
    "open_signer": [
        lambda: rksv.open_signer(CLOSED, secret=PIN, terminal_password=PIN),
        lambda: rksv.open_signer(f"pkcs11:token=till?pin-value={PIN}"),
    ],
    "verify": [
        lambda: tillseal.verify(EXPORT, aes_key=rksv.AesKey(KEY)),
        lambda: tillseal.verify(EXPORT, aes_key=KEY),
        lambda: tillseal.verify(EXPORT, keys=KEY.encode()),
    ],
}
# Their `keys` are fingerprints, or buttons.
HARMLESS = {"InsikaSummary", "RksvSummary", "Server.press"}


def argument_names(thing):
    names = set(getattr(thing, "__optional_keys__", ()))
    try:
        return names | set(inspect.signature(thing).parameters)
    except (TypeError, ValueError):
        return names


def public_names():
    for module in (tillseal, insika, layout, rksv, sicct):
        for name in module.__all__:
            thing = getattr(module, name)
            yield name, thing
            for member in vars(thing) if inspect.isclass(thing) else ():
                if member[0] != "_":
                    yield f"{name}.{member}", getattr(thing, member)


def test_every_public_name_that_takes_a_secret_is_tried():
    found = {n for n, one in public_names() if any(map(SOUNDS_SECRET.search, argument_names(one)))}
    assert "Register" in found and found - HARMLESS <= TAKERS.keys()


@pytest.mark.parametrize("name", TAKERS)
def test_neither_its_result_nor_its_error_shows_the_secret(name):
    for call in TAKERS[name]:
        try:
            outcome = call()
        except (tillseal.Error, TypeError, ValueError) as error:
            outcome = error
        shown = f"{outcome} {outcome!r} {getattr(outcome, '__notes__', '')}"
        if isinstance(outcome, Exception):
            shown += f"{vars(outcome)} {getattr(outcome, 'filename', '')} {outcome.__cause__}"
        # An object's address is no secret, whatever its digits.
        shown = re.sub(r" at 0x\w+", "", shown)
        assert PIN not in shown and KEY[:40] not in shown
