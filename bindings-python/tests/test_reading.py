"""Entries and totals of both journals."""

from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

import tillseal
from shop import Till
from tillseal import insika, rksv
from tillseal.rksv import Amounts, Journal, Sum


@pytest.fixture
def journal():
    now = datetime(2025, 6, 29, 12, tzinfo=UTC)
    with Journal.create("till", "K", clock=lambda: now) as journal:
        journal.sale(Amounts("10", "5"), request_id="a", record={"tea": 4.5})
        now = now.replace(day=30)
        journal.cancellation(-Amounts("2"))
        journal.training(Amounts("99"))
        # It is July in Vienna.
        now = now.replace(hour=22, minute=30)
        journal.sale(Amounts(special="0.07"))
        yield journal


def numbers(entries):
    return [entry.receipt_id for entry in entries]


def test_totals_are_those_of_viennas_days_and_months(journal):
    june = journal.totals("2025-06")
    assert june.turnover == Sum(2, [800, 500, 0, 0, 0], 1300)
    assert (june.cancellations.total_cents, june.training.total_cents) == (-200, 9900)
    assert journal.totals(date(2025, 7, 1)).sales == Sum(1, [0, 0, 0, 0, 7], 7)
    assert journal.totals("2025", since="2025-06-30", until="2025-06").turnover.total_cents == -200
    assert (journal.totals().turnover.total_cents, journal.totals("2024").receipts) == (1307, 0)


def test_entries_have_what_the_till_stored(journal):
    start, sale = journal.entries(date(2025, 6, 29))
    assert (start.purposes, start.record, sale.position, sale.kind) == (
        ["start"],
        None,
        2,
        "standard",
    )
    assert (sale.request_id, sale.record) == ("a", {"tea": Decimal("4.5")})
    assert (sale.amounts, sale.qr) == (Amounts("10", "5"), journal.look_up("a").receipt.qr)
    assert numbers(journal.entries(from_number="2", until_position=3)) == ["2", "3"]
    assert next(journal.entries(newest_first=True)).amounts.special == Decimal("0.07")


def test_an_unfit_selection_is_refused(journal):
    with pytest.raises(tillseal.FormatError):
        journal.totals("2025-13")
    with pytest.raises(TypeError, match="sinse"):
        journal.entries(sinse="2025")
    with pytest.raises(tillseal.JournalError, match="nine"):
        journal.totals(from_number="nine")


def test_entries_go_on_past_a_page():
    till = Till()
    for _ in range(1001):
        till.sell(1)
    Path("old.json").write_bytes(till.export())
    device = rksv.NewDevice(key_id="U:ATU00000000-K2")
    journal, _ = Journal.import_("till", "old.json", device, keys=till.keys())
    assert [entry.position for entry in journal.entries()] == list(range(1, 1003))
    backwards = journal.entries(newest_first=True)
    assert [entry.position for entry in backwards] == list(range(1002, 0, -1))


def sell(journal, day, euros, **how):
    sale = insika.Sale("Anna", [insika.Item("Tea", insika.Price(euros, "standard", 19))], **how)
    return journal.sign(sale, request_id=euros, time=datetime(2026, 3, day, 9)).record


@pytest.fixture
def card():
    return insika.EmulatedTim(life_cycle="activated", date="2026-03-01")


def test_a_tims_journal_is_read_alike(card):
    with insika.TimJournal.create("tim", card) as journal:
        first = sell(journal, 2, "11.90")
        sell(journal, 3, "2.38")
        sell(journal, 3, "50.00", training=True)
        journal.sign(insika.Report(), time=datetime(2026, 3, 3, 20))
        assert list(journal.entries("2026-03-02")) == [insika.Entry(1, first, "11.90")]
        assert [entry.position for entry in journal.entries(kind="report")] == [4]
        march = journal.totals("2026-03")
        assert (march.transactions, march.reports, march.training) == (3, 1, insika.Sum(1, 5000))
        assert march.rates == [insika.RateSum(insika.VatClass.STANDARD, Decimal(19), 1428, 0, 228)]
        assert journal.totals(from_number=2).turnover.total_cents == 238


def test_a_tims_backup_catches_up_with_later_records(card):
    with insika.TimJournal.create("tim", card) as journal:
        sell(journal, 2, "1.00")
        journal.backup("backup")
        sell(journal, 2, "2.00")
        journal.export("later.xml")
    with insika.TimJournal.restore("backup", "new", card, later="later.xml") as journal:
        assert sell(journal, 2, "4.00").sequence == 3
        assert (journal.path, journal.totals().turnover) == (Path("new"), insika.Sum(3, 700))


def test_a_time_of_day_is_refused_and_not_dropped(journal):
    with pytest.raises(TypeError, match="whole days"):
        journal.totals(since=datetime(2025, 6, 29, 23, 30, tzinfo=UTC))
