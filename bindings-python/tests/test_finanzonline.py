"""Duties, the plain text, and the emulated FinanzOnline."""

from dataclasses import replace

import pytest

import tillseal
from tillseal import rksv


@pytest.fixture
def login(finanzonline_url):
    user = {"tid": "123456789", "benid": "webuser", "maker": "ATU87654321"}
    return rksv.Login("production", password="s3cr3t", url=finanzonline_url, **user)


def closed(name, key):
    return rksv.Journal.create(name, "KASSE-1", rksv.NewDevice(key_id=f"U:ATU12345678-{key}"))


def test_a_run_meets_the_duties_and_goes_on_past_journals_that_fail(login):
    trial = rksv.Journal.create("trial", "KASSE-0")
    journal, namesake = closed("till", "K1"), closed("namesake", "K2")
    assert trial.status().is_trial and not journal.status().is_trial
    first = journal.status().due[0]
    assert first.name == "register-device/U:ATU12345678-K1"
    assert (first.deadline.date() - journal.status().last_time.date()).days == 7

    skipped, done, refused = rksv.finanzonline([trial, journal, namesake], login)
    assert (skipped.standing, skipped.error_code) == ("unfinished", "finanzonline.trial")
    assert (done.standing, [duty.result for duty in done.duties]) == ("complete", ["accepted"] * 3)
    assert (refused.standing, refused.duties[1].return_code) == ("refused", "B1")
    assert journal.status().due == rksv.finanzonline(journal, login)[0].duties == []
    assert rksv.ask_finanzonline(login, register="KASSE-1").state == "in_service"
    assert rksv.ask_finanzonline(login, receipt=journal.receipt().receipt).return_code == "43"
    with pytest.raises(tillseal.FinanzOnlineError, match="tid"):
        rksv.finanzonline(journal, replace(login, tid="1"))


def test_a_receipt_has_its_plain_text():
    paper = closed("till", "K1").receipt().requested.paper()
    assert (paper.captions, paper.lines[0]) == (["Startbeleg"], ("Kassen-ID", "KASSE-1"))
    assert paper.text.encode() in paper.escpos and '"Startbeleg"' in paper.json
