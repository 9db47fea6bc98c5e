import threading
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization

import tillseal
from shop import OwnSigner, command
from tillseal import rksv, verify
from tillseal.rksv import Amounts, Journal

KEY_ID = "U:ATU00000000-K1"
ONE = Amounts("1")


@pytest.fixture
def signer():
    return OwnSigner()


@pytest.fixture
def journal(signer):
    with Journal.create("till", "K", rksv.NewDevice(signer, key_id=KEY_ID)) as journal:
        yield journal


@pytest.mark.parametrize(
    ("trouble", "code", "words"),
    [
        (TimeoutError("no route"), "signer.unreachable", "TimeoutError: no route"),
        (KeyError("slot"), "signer.misconfigured", "KeyError"),
        (b"\1" * 63, "signer.misconfigured", "63 bytes"),
        (tillseal.NotSentError("unplugged"), "signer.unreachable", "unplugged"),
        (tillseal.SignerError("asleep"), "signer.unreachable", "asleep"),
        (tillseal.SignerError(code="signer.pin_blocked"), "signer.pin_blocked", "blocked"),
    ],
)
def test_a_failing_signer_gives_an_outage_that_ends(journal, signer, trouble, code, words):
    signer.trouble = trouble
    booked = journal.sale(ONE)
    (failure,) = booked.failures
    assert (booked.receipt.signature, failure.code) == (None, code)
    assert words in failure.message and failure.is_fault == (code != "signer.unreachable")
    assert journal.status().failures == [failure]
    signer.trouble = None
    assert journal.sale(ONE).preceding[0].purposes == ["collective"]
    files = journal.export("out")
    assert verify(files.export_file, keys=files.key_file)


def test_a_signature_may_be_der(journal, signer):
    signer.gives_der = True
    assert journal.sale(ONE).receipt.is_signed_by(signer.identity().key)


def test_ctrl_c_in_a_signer_books_nothing(journal, signer):
    signer.trouble = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        journal.sale(ONE)
    signer.trouble = None
    assert journal.sale(ONE).receipt.fields.receipt_id == "2"


def test_a_signers_exception_is_the_cause_of_a_refusal(journal, signer):
    signer.trouble = OSError("down")
    with pytest.raises(tillseal.RegisterError) as caught:
        journal.null()
    assert caught.value.__cause__ is signer.trouble


def test_an_own_signer_is_attached_after_opening_and_can_be_replaced(journal, signer):
    with Journal.open("till") as other:
        other.attach_signer(KEY_ID, signer)
        assert other.sale(ONE).receipt.is_signed_by(signer.identity().key)
        device = other.add_device(rksv.NewDevice(OwnSigner(), key_id="U:ATU00000000-K2"))
        other.retire_device(KEY_ID)
        assert other.status().devices == [device]
        assert other.sale(ONE).receipt.is_signed_by(device.public_key)


def test_a_key_from_a_file_does_not_stand_in_for_an_own_signer(journal):
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    key = rksv.SoftwareSigner(OwnSigner().key.private_bytes(*form, serialization.NoEncryption()))
    wrapped = OwnSigner()
    wrapped.identity, wrapped.sign = key.identity, key.sign
    for one in (key, wrapped):
        with pytest.raises(tillseal.JournalError) as caught:
            journal.add_device(rksv.NewDevice(one, key_id="U:ATU00000000-K2"))
        assert caught.value.code == "journal.software_key"


def test_a_sale_returns_while_its_signer_hangs(journal, signer):
    release = threading.Event()
    signer.sign = lambda payload: release.wait(60)
    with Journal.open("till", timeout=0.2) as hasty:
        hasty.attach_signer(KEY_ID, signer)
        codes = [hasty.sale(ONE).failures[0].code for _ in range(2)]
    release.set()
    assert codes == ["signer.unreachable"] * 2


def test_a_signer_may_ask_for_the_calling_thread_and_others_sell_while_it_hangs(journal, signer):
    threads, sold = [], []

    def hang(payload):
        threads.append(threading.current_thread())
        other = threading.Thread(target=lambda: sold.append(hasty.sale(ONE)))
        other.start()
        other.join(60)
        raise TimeoutError

    signer.sign, signer.needs_calling_thread = hang, True
    with Journal.open("till", timeout=0.2) as hasty:
        hasty.attach_signer(KEY_ID, signer)
        sold.append(hasty.sale(ONE))
    assert [booked.receipt.fields.receipt_id for booked in sold] == ["3", "2"]
    assert threads == [threading.current_thread()]


def test_a_journal_asks_for_the_pin_on_the_calling_thread_and_resets_only_its_own_marks():
    threads, pin = set(), "123456"

    def ask():
        threads.add(threading.current_thread())
        return pin

    cards = {name: rksv.EmulatedCard(pin) for name in ("first", "second")}
    journals = [Journal.create(n, "K", rksv.CardSigner(card, ask)) for n, card in cards.items()]
    pin = "654321"
    for one, card in zip(journals, cards.values(), strict=True):
        one.attach_signer(card.certificate.serial, rksv.CardSigner(card, ask))
        assert one.sale(ONE).failures[0].code == "signer.wrong_pin"
    pin = "123456"
    assert journals[0].reset_refused_pins() == 1
    codes = [[failure.code for failure in one.sale(ONE).failures] for one in journals]
    assert (codes, threads) == ([[], ["signer.pin_withheld"]], {threading.current_thread()})


def test_an_object_that_is_no_signer_or_card_is_refused_at_once():
    with pytest.raises(TypeError, match="identity"):
        Journal.create("till", "K", object())
    with pytest.raises(TypeError, match="begin"):
        rksv.CardSigner(object(), "123456")
    assert not Path("till").exists()


def test_a_wrong_pin_is_sent_once():
    card, pins = rksv.EmulatedCard("123456"), ["654321", "123456"]
    signer = rksv.CardSigner(card, lambda: pins[0], expected_key=card.certificate.public_key)
    payload = Journal.create("other", "K").receipt().receipt.payload
    for code in ("signer.wrong_pin", "signer.pin_withheld"):
        with pytest.raises(tillseal.SignerError) as caught:
            signer.sign(payload)
        assert caught.value.code == code
    pins.pop(0)
    assert rksv.reset_refused_pins() == 1
    assert rksv.Receipt.signed(payload, signer.sign(payload)).is_signed_by(
        card.certificate.public_key
    )


def test_a_card_with_a_spec_asks_for_its_pin(monkeypatch):
    monkeypatch.setenv("TILLSEAL_SECRET", "123456")
    assert command("rksv", "new-card", "card").returncode == 0
    serial = rksv.open_signer("emulated:card").identity().key.serial
    Journal.create("till", "K", "emulated:card", secret="123456").close()
    with Journal.open("till", secret={serial: "123456"}.get) as journal:
        assert journal.sale(ONE).receipt.signature
    with Journal.open("till", secret={}.__getitem__) as journal:
        with pytest.raises(KeyError, match=serial):
            journal.sale(ONE)
        assert journal.status().receipts == 2


def test_a_signer_for_a_serial_that_the_journal_lacks_is_refused(journal, signer):
    with pytest.raises(tillseal.JournalError, match="K9") as caught:
        journal.attach_signer("U:ATU00000000-K9", signer)
    assert caught.value.code == "journal.device"


def test_a_signer_that_calls_its_journal_fails_and_does_not_hang(journal, signer):
    signer.sign = lambda payload: journal.status()
    (failure,) = journal.sale(ONE).failures
    assert failure.is_fault and "A callback has called the object" in failure.message
    del signer.sign
    assert journal.sale(ONE).receipt.signature
