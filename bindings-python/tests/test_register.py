import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

import tillseal
from shop import Till, command
from tillseal import rksv, verify
from tillseal.rksv import Amounts, Journal

CLOSED = rksv.NewDevice(key_id="U:ATU00000000-K2")


def audit(journal):
    files = journal.export("out")
    return verify(files.export_file, keys=files.key_file)


def test_amounts_are_exact_whatever_the_context():
    with localcontext(prec=3):
        amounts = Amounts("1.234,50", Decimal("90071992547409.93"), special=Decimal("-1E+1"))
        assert amounts.cents == (123_450, 2**53 + 1, 0, 0, -1000)
        assert str(amounts.total) == "90071992548634.43"
        assert -amounts == Amounts.from_cents(-123_450, -(2**53) - 1, special=1000)


@pytest.mark.parametrize("euros", [12.3, 12, True, None])
def test_floats_and_bare_integers_are_no_money(euros):
    with pytest.raises(TypeError, match="Decimal"):
        Amounts(euros)


@pytest.mark.parametrize("euros", ["0.005", "12.301", "NaN", "Infinity", "1E+999999999", "1E+17"])
def test_what_is_no_whole_cent_is_refused(euros):
    with pytest.raises(tillseal.FormatError):
        Amounts(Decimal(euros))


def test_a_days_trade_passes_the_audit():
    sold = Amounts(normal="12.30", reduced_1="4.50")
    with Journal.create("till", "KASSE-1") as journal:
        assert journal.receipt().requested.purposes == ["start"]
        first = journal.sale(sold, request_id="a", record={"tea": Decimal("4.50")})
        repeat = journal.sale(sold, request_id="a")
        assert (repeat.repeated, repeat.receipt) == (True, first.receipt)
        assert journal.cancellation(-Amounts("12.30")).receipt.print_words == ["Stornobuchung"]
        assert journal.training(sold, receipt_id="T1").receipt.kind == "training"
    with Journal.open(Path("till")) as journal:
        assert journal.receipt("T1").receipt.fields.amounts == sold
        assert journal.closing().requested.purposes == ["closing"]
        report = audit(journal)
        assert (report.verdict, report.receipts, report.turnover_cents) == ("valid", 5, 450)
        assert report.summary.aes_key_checksum == journal.aes_key().checksum
        with pytest.raises(tillseal.RegisterError):
            journal.sale(sold)
    line = Path("out/receipt-records.jsonl").read_text().splitlines()[0]
    assert json.loads(line)["Daten"] == {"tea": "4.50"}
    with pytest.raises(ValueError, match="closed"):
        journal.status()


def test_a_new_month_brings_its_null_receipt_and_a_jump_needs_consent():
    now = [datetime(2025, 6, 30, 21, 0, tzinfo=UTC)]
    with Journal.create("till", "K", CLOSED, clock=lambda: now[0], language="de") as journal:
        assert (
            journal.sale(Amounts("1")).receipt.fields.time.isoformat()
            == "2025-06-30T23:00:00+02:00"
        )
        now[0] = datetime(2025, 6, 30, 22, 30, tzinfo=UTC)
        duty = journal.status().due[0]
        assert duty.code == "monthly-receipt" and "Monatsbeleg" in duty.message
        assert [one.kind for one in journal.sale(Amounts("1")).receipts] == ["null", "standard"]
        assert journal.export("june", until=date(2025, 6, 30)).receipts == 2
        now[0] = datetime(2026, 1, 1, tzinfo=UTC)
        with pytest.raises(tillseal.RegisterError):
            journal.sale(Amounts("1"))
        assert journal.sale(Amounts("1"), clock="hold").requested.time_held


def test_a_yearly_receipt_is_to_be_checked_until_that_is_acknowledged():
    now = [datetime(2025, 12, 31, 12, tzinfo=UTC)]
    with Journal.create("till", "K", CLOSED, clock=lambda: now[0]) as journal:
        journal.sale(Amounts("1"))
        assert "monthly" in journal.monthly().requested.purposes
        receipt = journal.yearly().receipt
        assert "<svg" in receipt.qr_svg() and receipt.qr.encode() in receipt.qr_escpos()
        now[0] = datetime(2026, 1, 2, tzinfo=UTC)
        assert "check-yearly-receipt" in [duty.code for duty in journal.status().due]
        journal.acknowledge()
        journal.settle("register-device", "register-register", "check-start-receipt")
        assert journal.status().due == []


def test_threads_share_a_journal():
    with Journal.create("till", "K") as journal, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda cents: journal.sale(Amounts.from_cents(cents)), range(1, 13)))
        assert audit(journal).turnover_cents == 78


def test_mistakes_make_no_receipt():
    with Journal.create("till", "K") as journal:
        with pytest.raises(TypeError, match="requestid"):
            journal.sale(Amounts("1"), requestid="a")
        with pytest.raises(TypeError, match="Amounts"):
            journal.sale("1")
        with pytest.raises(tillseal.FormatError):
            journal.sale(Amounts("1"), receipt_id="a_b")
        assert journal.status().receipts == 1
    with pytest.raises(tillseal.JournalError, match=r"^till: "):
        Journal.create("till", "K")


def test_the_aes_key_can_stay_outside():
    key = rksv.AesKey.generate()
    with pytest.raises(tillseal.JournalError, match="AES key"):
        Journal.create("till", "K", key_storage="caller")
    Journal.create("till", "K", key_storage="caller", aes_key=key).close()
    assert key.to_base64().encode() not in Path("till").read_bytes()
    with pytest.raises(tillseal.JournalError):
        Journal.open("till").sale(Amounts("1"))
    made = Journal.open("till", aes_key=key).sale(Amounts("1")).receipt.fields
    assert key.decrypt("K", made.receipt_id, made.counter) == 100


def test_a_backup_catches_up_with_later_receipts():
    with Journal.create("till", "K") as journal:
        journal.backup("backup")
        Path("later.txt").write_text(journal.sale(Amounts("2")).receipt.qr)
    with pytest.raises(ValueError, match="forks"):
        Journal.restore("backup", "new")
    journal, restored = Journal.restore("backup", "new", later="later.txt")
    journal.sale(Amounts("3"))
    assert (restored.added, journal.path, audit(journal).turnover_cents) == (1, Path("new"), 500)


def test_a_register_of_other_software_is_taken_over():
    till = Till().sell(1250)
    Path("old.json").write_bytes(till.export())
    journal, report = Journal.import_(
        "till", "old.json", CLOSED, keys=till.keys(), clock=lambda: datetime(2024, 5, 15)
    )
    assert (report.verdict, report.receipts) == ("valid", 2)
    journal.sale(Amounts("1"))
    report = audit(journal)
    assert (report.verdict, report.turnover_cents) == ("valid", 1350)


def test_a_moved_aes_key_file_is_named_anew():
    key = rksv.AesKey.generate()
    Path("aes.key").write_text(key.to_base64())
    flags = "--id", "K", "--aes-key-file", "aes.key", "--aes-key-outside"
    assert command("rksv", "init", "till", *flags).returncode == 0
    Path("aes.key").rename("moved.key")
    with Journal.open("till") as journal:
        with pytest.raises(FileNotFoundError):
            journal.aes_key()
        journal.set_aes_key_file("moved.key")
        assert (journal.aes_key().checksum, journal.standing()) == (key.checksum, "ready")


def test_the_state_folder_may_be_the_tills_own():
    Journal.create("till", "K", state_folder="state").sale(Amounts("1"))
    assert any(Path("state").iterdir())
