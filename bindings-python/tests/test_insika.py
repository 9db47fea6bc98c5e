import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from decimal import Decimal

import pytest

import tillseal
from shop import command
from tillseal import insika, layout, verify
from tillseal.insika import EmulatedTim, Item, Price, Sale, TimJournal

NOON = datetime(2026, 3, 2, 12, 0, 59)
SALE = Sale("Anna", [Item("Coffee", Price("11.90", "standard", 19))])


@pytest.fixture
def card():
    return EmulatedTim(life_cycle="activated", date=date(2026, 3, 1))


class Wire:
    """A card of the user's own, which raises once after the card has run a TRANSACTION."""

    def __init__(self, card, trouble):
        self.card, self.trouble, self.begin, self.end = card, trouble, card.begin, card.end

    def transmit(self, command):
        response = self.card.transmit(command)
        if command[1] == SALE.to_apdu(NOON)[1] and self.trouble:
            trouble, self.trouble = self.trouble, None
            raise trouble
        return bytearray(response)


@pytest.mark.parametrize("mode", ["p192", "p256"])
def test_a_cards_life_passes_the_audit(mode):
    card = EmulatedTim(mode=mode, taxpayer="DE123456789", pin="246810", date=NOON)
    tea = Item("Tea", Price(Decimal("5.35"), "reduced_1", "7"), quantity=Decimal("0.08"), unit="kg")
    with TimJournal.create("till", card) as journal:
        journal.sign(insika.Activate("246810"), time=NOON)
        record = journal.sign(Sale("Anna B", [*SALE.items, tea]), time=NOON).record
        assert (record.sequence, record.tim, record.time) == (
            1,
            "DE123456789-1",
            NOON.replace(second=0),
        )
        parts = [
            (part.rate, str(part.turnover), str(part.vat)) for part in record.booking.turnovers
        ]
        assert parts == [(19, "11.90", "1.90"), (7, "5.35", "0.35")]
        assert journal.record("transaction") == record
        assert verify(record.to_xml().encode(), certificates=card.certificate)
        trip = Item.trip(NOON, 4200, Price("10.70", "reduced_1", 7))
        assert journal.sign(Sale("Anna", [trip]), time=NOON).record.profile == "taxi"
        sums = journal.sign(insika.Deactivate(), time=NOON).record.report
        assert [str(one.turnover) for one in sums.classes] == ["11.90", "16.05"]
        assert journal.sums((NOON, "2026-04")).classes == sums.classes
        assert journal.status().deactivated == NOON.date()
        assert journal.export("export.xml") == insika.Exported(2, 2, pending=False)
    report = verify("export.xml", certificates=card.certificate)
    assert (report.kind, report.verdict, report.receipts) == ("insika", "valid", 4)
    assert report.summary.cards[0].transactions == range(1, 3)
    assert report.summary.months[0].cents[:2] == [1190, 1605]


def test_an_export_never_replaces_a_journal(card):
    TimJournal.create("other", card).close()
    with TimJournal.create("till", card) as journal:
        journal.sign(SALE, time=NOON)
        for name in ("till", "./till-wal", "other"):
            with pytest.raises(tillseal.JournalError):
                journal.export(name)
        assert journal.export("export.xml") == journal.export("export.xml")
    assert TimJournal.open("till").record("transaction").sequence == 1


def test_a_journal_remembers_a_spec():
    assert command("insika", "new-card", "card", "--activated").returncode == 0
    TimJournal.create("till", "tim:card").close()
    with TimJournal.open("till") as journal:
        assert journal.sign(SALE).record.is_signed_by(journal.state().certificate)


def test_any_exception_of_a_card_counts_as_a_lost_answer(card):
    with TimJournal.create("till", Wire(card, RuntimeError("cable"))) as journal:
        assert journal.sign(SALE, time=NOON).record.sequence == 1
        assert journal.status().last_transaction == 1


def test_after_ctrl_c_the_same_request_finds_its_booking(card):
    with TimJournal.create("till", Wire(card, KeyboardInterrupt())) as journal:
        with pytest.raises(KeyboardInterrupt):
            journal.sign(SALE, request_id="a", time=NOON)
        assert journal.state().is_pending
        assert journal.repair().sequence == 1
        assert journal.sign(SALE, request_id="a", time=NOON).record.sequence == 1
        assert journal.status().last_transaction == 1


def test_a_till_with_its_own_storage_recovers(card):
    client = insika.Client(Wire(card, SystemExit()))
    state = client.connect()
    state.prepare(SALE, NOON)
    stored = state.to_json()
    with pytest.raises(SystemExit):
        client.sign(state)
    state = insika.State.from_json(stored)
    assert client.recover(state).sequence == state.last_transaction == 1
    behind = insika.State.from_json(stored)
    client.accept_gap(behind)
    assert (behind.is_pending, behind.last_transaction) == (False, client.status().last_transaction)


def test_an_answer_that_is_lost_for_good_leaves_a_gap(card):
    with TimJournal.create("till", card) as journal:
        card.inject("lose-answer-for-good")
        with pytest.raises(tillseal.TimError) as caught:
            journal.sign(SALE, time=NOON)
        assert caught.value.code == "tim.answer_gone"
        assert journal.accept_gap()
        assert journal.sign(SALE, time=NOON).record.sequence == 2
    with pytest.raises(ValueError, match="needs a month"):
        card.inject("fill-month")


@pytest.mark.parametrize(
    ("order", "error"),
    [
        (Sale("Anna", [Item("Tea", Price(4.5, "standard", 19))]), TypeError),
        (Sale("Anna", [Item("Tea", Price("4.50", "standard", 19.0))]), TypeError),
        (Sale("Anna", [Item("Tea", Price("4.50", "standard", "19.001"))]), ValueError),
        (Sale("Anna", [Item("Tea", Price("4.50", "standard", 19), quantity=0.1)]), TypeError),
        (Sale("Anna", [Item("Tea", Price("4.50", "normal", 19))]), tillseal.FormatError),
        (insika.Report, TypeError),
    ],
)
def test_an_unfit_order_never_reaches_the_card(card, order, error):
    with TimJournal.create("till", card) as journal:
        with pytest.raises(error):
            journal.sign(order, time=NOON)
        assert journal.status().last_transaction == 0


def test_a_pin_is_never_shown():
    # VERIFY, with the PIN 246810.
    fields = layout.decode("sicct.card_command", bytes.fromhex("0020008106") + b"246810")
    assert any(field.secret for field in fields)
    shown = repr(fields) + layout.to_text(fields) + repr(insika.Activate("246810"))
    assert "246810" not in shown and b"246810".hex() not in shown


def test_fields_that_hold_themselves_or_floats_are_refused():
    fields = []
    fields.append(layout.Field("class_1", fields))
    with pytest.raises(ValueError, match="nest"):
        layout.encode("insika.objects", fields)
    with pytest.raises(TypeError, match="turnover"):
        layout.encode("insika.objects", [layout.Field("turnover", 1.0)])


def test_threads_that_share_a_card_take_turns(card):
    steps = []

    def sequence(name):
        with card:
            steps.append(name)
            time.sleep(0.02)
            steps.append(name)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(sequence, "abcd"))
    assert steps[::2] == steps[1::2] and len(steps) == 8


def test_a_thread_that_was_interrupted_in_a_sequence_can_begin_again(card):
    atr = card.begin()
    with card as again:
        assert again == atr
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(card.begin).result() == atr


def test_an_order_that_may_be_stored_says_so_and_is_looked_up():
    tim = insika.EmulatedTim(life_cycle="activated")
    sale = insika.Sale("Anna", [insika.Item("Tea", insika.Price("1.00", "standard", 19))])

    class Pulled:
        """It leaves the reader just after it has signed."""

        is_gone, end = False, tim.end

        def begin(self):
            if self.is_gone:
                raise OSError("no card")
            return tim.begin()

        def transmit(self, command):
            response, self.is_gone = tim.transmit(command), command[1] == 0x40
            if self.is_gone:
                raise OSError("no card")
            return response

    card = Pulled()
    with insika.TimJournal.create("tim", card) as journal:
        with pytest.raises(tillseal.TimError) as caught:
            journal.sign(sale, request_id="1")
        assert caught.value.may_be_stored
        card.is_gone = False
        assert journal.look_up("1").sequence == 1
        journal.hand_over()
        with pytest.raises(tillseal.JournalError) as caught:
            journal.sign(sale)
        assert (journal.standing(), caught.value.may_be_stored) == ("handed_over", False)


def test_a_journal_keeps_its_time_zone():
    tim = insika.EmulatedTim(life_cycle="activated")
    insika.TimJournal.create("tim", tim, time_zone="Asia/Tokyo").close()
    with insika.TimJournal.open("tim", tim) as journal:
        assert journal.time_zone() == "Asia/Tokyo"
        journal.set_time_zone("Europe/Berlin")
        with pytest.raises(tillseal.JournalError, match="Atlantis"):
            journal.set_time_zone("Atlantis")
        assert journal.time_zone() == "Europe/Berlin"
