import copy
import pickle
from pathlib import Path

import pytest

import tillseal
from shop import CAFE, KEYS, TAMPERED, Till
from tillseal import rksv, verify

SAMPLES = Path(__file__).with_name("samples")


def again(value):
    return pickle.loads(pickle.dumps(value))


def test_a_report_comes_back_whole():
    report = verify(TAMPERED, keys=KEYS, table=True, needs_state=True)
    back = again(report)
    assert (back.findings, back.summary) == (report.findings, report.summary)
    assert (str(back), back.to_html()) == (str(report), report.to_html())
    assert back.receipt_table.to_arrow() == report.receipt_table.to_arrow()
    assert back.finding_table.to_arrow() == report.finding_table.to_arrow()
    assert back.state.to_json() == report.state.to_json()


def test_version_1_of_an_rksv_report_opens_and_its_state_goes_on():
    """The sample is of the first two receipts here, with its table and its state."""
    till = Till().sell(1250).sell(450)
    report = pickle.loads((SAMPLES / "rksv-report-v1.pickle").read_bytes())
    assert (report.verdict, report.turnover_cents) == ("valid", 1250)
    assert report.receipt_table.to_polars()["total_cents"].to_list() == [0, 1250]
    later = verify(till.export(slice(2, None)), keys=till.keys(), state=report.state)
    assert (later.verdict, later.turnover_cents) == ("valid", 1700)


def test_version_1_of_an_insika_report_opens():
    """The sample is of one booking of 4.72 euros, checked without a certificate to vouch for it."""
    report = pickle.loads((SAMPLES / "insika-report-v1.pickle").read_bytes())
    assert (report.verdict, report.summary.cards[0].tim) == ("incomplete", "TILLSEAL_TEST-1")
    assert report.receipt_table.to_polars()["gross_cents"].to_list() == [472]
    assert report.finding_table.to_polars()["code"].to_list() == [f.code for f in report.findings]


def test_version_1_lacks_only_what_it_never_had():
    report = pickle.loads((SAMPLES / "rksv-report-v1.pickle").read_bytes())
    assert (report.inputs, report.summary.keys[0].basis) == ([], None)
    assert again(report).to_json() == report.to_json()


def test_version_2_of_a_report_opens():
    """The sample is of the café's tampered export."""
    report = pickle.loads((SAMPLES / "rksv-report-v2.pickle").read_bytes())
    assert [one.used_as for one in report.inputs] == ["export", "keys"]
    assert [finding.affected[0].receipt for finding in report.findings] == [117, 330]
    assert report.summary.keys[0].basis == "user"


def test_a_newer_or_damaged_pickle_is_refused():
    report = verify(Till().export(), table=True)
    for value in (report, report.receipt_table):
        load, (version, *rest) = value.__reduce__()
        with pytest.raises(tillseal.FormatError, match="newer"):
            load(version + 1, *rest)
    load, (version, rows, columns) = report.receipt_table.__reduce__()
    with pytest.raises(ValueError, match="damaged"):
        load(version, rows + 1000, columns)


def test_errors_keep_their_class_and_their_details():
    for source in ("absent.json", b"rubbish"):
        with pytest.raises(tillseal.Error) as caught:
            verify(source)
        error, back = caught.value, again(caught.value)
        assert (type(back), str(back), vars(back)) == (type(error), str(error), vars(error))
        assert getattr(back, "errno", None) == getattr(error, "errno", None)


def test_public_values_pickle_and_the_aes_key_does_not():
    (certificate,) = tillseal.Certificate.read_all((CAFE / "certificate.pem").read_text())
    receipt = rksv.Receipt(Till().receipts[0].jws())
    for value in (certificate, certificate.public_key, receipt, receipt.payload, receipt.fields):
        assert again(value) == copy.deepcopy(value) == value
    key = rksv.AesKey.generate()
    assert key.to_base64() not in repr(key)
    with pytest.raises(TypeError):
        pickle.dumps(key)
