"""A register on SQLite, through the guide's store."""

import io
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime

import pytest

import guide
import tillseal
from shop import OwnSigner, Till
from tillseal import rksv, verify
from tillseal.rksv import Amounts, Register, RegisterDevice

SqliteStore = guide.defined("SqliteStore")
KEY = rksv.AesKey.generate()
ONE = Amounts("1")


def closed_device(name="K1"):
    signer = OwnSigner()
    return RegisterDevice(signer.identity(), signer, key_id=f"U:ATU00000000-{name}")


@pytest.fixture
def device():
    return closed_device()


@pytest.fixture
def store():
    return SqliteStore("shop.db")


@pytest.fixture
def register(store, device):
    register = Register(store, KEY, [device])
    register.start("K")
    return register


def audit(register, store):
    """The verdict, the receipts and the turnover of its export."""
    count = register.export(store.all_receipts(), file := io.StringIO())
    report = verify(file.getvalue().encode(), keys=register.key_container().to_json().encode())
    assert report.receipts == count
    return report.verdict, count, report.turnover_cents


def code(call, *arguments, **keywords):
    with pytest.raises(tillseal.Error) as caught:
        call(*arguments, **keywords)
    return caught.value.code


def test_a_years_end_passes_the_audit(store, device):
    now = datetime(2025, 11, 30, 12, tzinfo=UTC)
    register = Register(store, KEY, [device], clock=lambda: now, language="de")
    register.start("K", counter_bytes=5, receipt_id="S")
    register.sale(Amounts("12.50", "3"))
    now = now.replace(month=12, day=31)
    assert "Monatsbeleg" in register.status().due[0].message
    booked = register.cancellation(-Amounts("0.50"), request_id="a")
    assert [receipt.kind for receipt in booked.receipts] == ["null", "cancellation"]
    assert register.look_up("a").receipts == booked.receipts
    register.training(ONE)
    assert "yearly" in register.yearly().requested.purposes
    register.settle("register-device", "register-register", "check-start-receipt")
    assert "register-device" not in [duty.code for duty in register.status().due]
    register.closing()
    assert register.status().is_closed and code(register.sale, ONE) == "register.closed"
    assert audit(register, store) == ("valid", 7, 1500)


def test_mistakes_make_no_receipt(register, store, device):
    register.sale(ONE, request_id="a", receipt_id="R")
    assert code(register.sale, Amounts("2"), request_id="a") == "register.request_conflict"
    assert code(register.sale, ONE, receipt_id="R") == "register.number_used"
    assert code(register.start, "K") == "register.exists"
    assert code(Register(SqliteStore("new.db"), KEY, [device]).sale, ONE) == "register.missing"
    assert code(Register(store, rksv.AesKey.generate(), [device]).sale, ONE) == "register.aes_key"
    with pytest.raises(TypeError, match="record"):
        register.sale(ONE, record={"would be": "lost"})
    with pytest.raises(TypeError, match="state"):
        Register(store.db, KEY, [device])
    assert register.look_up("b") is None
    assert audit(register, store) == ("valid", 2, 100)


def test_a_commit_that_fails_halfway_stores_nothing(register, store):
    store.db.execute(
        "CREATE TRIGGER full BEFORE INSERT ON receipts BEGIN SELECT RAISE(ABORT, 'disk full'); END"
    )
    with pytest.raises(tillseal.RegisterError, match="disk full") as caught:
        register.sale(ONE, request_id="a")
    assert caught.value.may_be_stored and isinstance(caught.value.__cause__, sqlite3.Error)
    assert (register.look_up("a"), register.status().receipts) == (None, 1)
    store.db.execute("DROP TRIGGER full")
    assert not register.sale(ONE, request_id="a").repeated
    assert audit(register, store) == ("valid", 2, 100)


@pytest.mark.parametrize("trouble", [ConnectionResetError(), KeyboardInterrupt(), None])
def test_a_commit_whose_answer_is_lost_is_not_booked_twice(register, store, trouble):
    def commit(*arguments):
        SqliteStore.commit(store, *arguments)
        if trouble:
            raise trouble

    store.commit = commit
    with pytest.raises((tillseal.RegisterError, KeyboardInterrupt)) as caught:
        register.sale(ONE, request_id="a")
    assert caught.value is trouble or caught.value.may_be_stored
    assert register.sale(ONE, request_id="a").repeated
    assert audit(register, store) == ("valid", 2, 100)


def test_a_writer_that_is_overtaken_begins_anew(register, store, device):
    rival, overtaken = Register(SqliteStore("shop.db"), KEY, [device]), []

    def commit(*arguments):
        del store.commit
        overtaken.append(rival.sale(Amounts("2")))
        return store.commit(*arguments)

    store.commit = commit
    booked = register.sale(ONE)
    assert booked.receipt.fields.chain == overtaken[0].receipt.next_chain_value
    assert audit(register, store) == ("valid", 3, 300)


def test_two_writers_book_each_order_once(register, store, device):
    def write(orders):
        own = Register(SqliteStore("shop.db"), KEY, [device])
        return {n: own.sale(Amounts.from_cents(n), request_id=str(n)).receipt for n in orders}

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(write, [range(1, 13), range(12, 0, -1)])
    assert first == second
    assert audit(register, store) == ("valid", 13, 78)


def test_a_till_starts_and_sells_while_its_device_is_down(register, store, device):
    device.signer.trouble, device.signer.identity = TimeoutError(), None
    booked = Register(store, KEY, [device]).sale(ONE)
    assert (booked.receipt.signature, booked.failures[0].is_fault) == (None, False)
    assert register.status().outage_since == booked.receipt.fields.time
    device.signer.trouble = None
    assert register.sale(ONE).preceding[0].purposes == ["collective"]
    assert audit(register, store) == ("valid", 4, 200)


def test_a_retired_card_never_signs_and_stays_in_the_export(store):
    signers = [rksv.CardSigner(rksv.EmulatedCard("123456"), "123456") for _ in range(2)]
    old, new = (RegisterDevice(signer.identity(), signer) for signer in signers)
    register = Register(store, KEY, [old])
    register.start("K")
    assert code(Register(store, KEY, [new]).sale, ONE) == "register.other_device"
    assert code(register.retire_device, "abcdef") == "argument.value"
    register.retire_device(old.identity.key.serial)
    assert code(register.sale, ONE) == "register.device"
    register = Register(store, KEY, [replace(old, signer=None), new])
    assert register.sale(ONE).receipt.is_signed_by(new.identity.key.public_key)
    assert audit(register, store)[::2] == ("valid", 100)


def test_a_restored_database_catches_up(register, store, device):
    store.db.backup((backup := SqliteStore("backup.db")).db)
    later = [register.sale(ONE).receipt for _ in range(2)]
    restored = Register(backup, KEY, [device])
    assert code(restored.replay, later[1:]) == "register.replay"
    restored.replay(later)
    restored.sale(ONE)
    assert audit(restored, backup) == ("valid", 4, 300)


def test_a_register_of_other_software_is_taken_over(store):
    till = Till().sell(1250)
    keys = rksv.KeyContainer.from_json(till.keys())
    ((key_id, key),) = keys.entries.items()
    devices = [closed_device("K2"), RegisterDevice(rksv.SignerIdentity(key), None, key_id=key_id)]
    register = Register(store, keys.aes_key, devices, clock=lambda: datetime(2024, 5, 15))
    with store.db:
        for position, old in enumerate(till.receipts, 1):
            row = position, rksv.Receipt(old.jws()).fields.receipt_id, old.jws()
            store.db.execute("INSERT INTO receipts VALUES (?, ?, ?, '', NULL)", row)
    with pytest.raises(tillseal.Error):
        register.take_over(verify(till.export(), keys=till.keys()))
    register.take_over(verify(till.export(), keys=till.keys(), needs_state=True))
    register.sale(ONE, new_device=True)
    assert audit(register, store)[::2] == ("valid", 1350)


def test_a_store_that_calls_its_register_gets_an_error(register, store):
    store.find = register.look_up
    with pytest.raises(tillseal.RegisterError) as caught:
        register.look_up("a")
    assert isinstance(caught.value.__cause__, RuntimeError)
    assert register.sale(ONE).receipt.signature
