"""What advisers really hand over, and what makers have reported.

The inputs lie in the folder that `TILLSEAL_REFERENCE_DATA` names, with their right results.
"""

import hashlib
import os
from base64 import b64decode
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from tillseal import rksv, verify

DATA = os.environ.get("TILLSEAL_REFERENCE_DATA")
if not DATA and os.environ.get("CI") != "true":
    pytest.skip("TILLSEAL_REFERENCE_DATA is not set", allow_module_level=True)
SLIPS, REPORTED = (Path(DATA, "rksv", name).absolute() for name in ("slips", "reported"))


def slip(*names, **files):
    files = {argument: SLIPS / name for argument, name in ({"keys": "keys.json"} | files).items()}
    return verify(*(SLIPS / name for name in names), **files)


def reported(folder, name, trust=False, **files):
    files = {argument: REPORTED / folder / file for argument, file in files.items()}
    return verify(REPORTED / folder / name, trust_export_certificates=trust, **files)


def serious(report):
    return [finding for finding in report.findings if finding.severity != "note"]


@pytest.mark.parametrize(
    "names",
    [("2025.json", "2024.json"), ("2024.json", "2025-01.json", "2025.json"), ("two-years.zip",)],
)
def test_a_series_gives_the_totals_of_the_whole(names):
    report, whole = slip(*names), slip("whole.json")
    assert report and whole
    assert (report.receipts, report.turnover_cents) == (whole.receipts, whole.turnover_cents)
    assert any("overlap" in finding.code for finding in report.findings) == (len(names) == 3)


def test_a_second_member_of_an_archive_is_never_passed_over():
    for name in ("second-file-ignored.zip", "second-file-empty.zip"):
        report = slip(name)
        members = [one for one in report.inputs if f"{name}/" in one.path]
        assert len(members) == 2 and all(member.sha256 for member in members)
        if {member.used_as for member in members} == {"export"}:
            assert report.receipts == slip("whole.json").receipts
        else:
            assert report.verdict == "incomplete"
    assert report.verdict == "incomplete"


def test_a_gap_in_a_list_is_found():
    report = slip("list-with-gap.txt")
    assert report.verdict == "invalid" and "chain" in {one.family for one in serious(report)}


@pytest.mark.parametrize("name", ["key-row.txt", "key-label.txt"])
def test_an_aes_key_is_taken_from_among_other_text(name):
    keys = rksv.KeyContainer.from_json((SLIPS / "keys.json").read_bytes())
    assert verify(SLIPS / "whole.json", certificates=keys.entries.values(), aes_key=SLIPS / name)


@pytest.mark.parametrize(
    ("name", "files", "code"),
    [
        ("whole.json", {"printed": "training-receipt.txt"}, "chain.printed_training"),
        ("backdated.json", {}, "period.closed"),
        ("no-final-yearly.json", {}, "period.yearly_open"),
        ("yearly-in-march.json", {}, "period.yearly_late"),
        ("idle-two-years.json", {}, "period.yearly_idle"),
    ],
)
def test_a_missed_duty_gets_its_one_warning(name, files, code):
    assert [one.code for one in slip(name, **files).findings if one.severity == "warning"] == [code]


@pytest.mark.parametrize(
    ("folder", "name", "files"),
    [
        ("issuer-name-string-type", "dep.json", {"certificates": "ca.pem", "aes_key": "aes.txt"}),
        ("certificates-in-later-groups", "dep.json", {"trust": True, "aes_key": "aes.txt"}),
        ("keyfile-line-breaks", "dep.json", {"keys": "keys.json"}),
        ("ocr-wrapped", "ocr.txt", {"keys": "keys.json"}),
    ],
)
def test_an_honest_input_in_an_unusual_shape_is_valid(folder, name, files):
    report = reported(folder, name, **files)
    assert report.verdict == "valid" and (report.receipts == 1) == (name == "ocr.txt")


@pytest.mark.parametrize(
    ("folder", "name", "cause", "false_cause"),
    [
        ("counter-negative-32-bit", "dep.json", "unsigned 32-bit", None),
        ("chain-frozen-in-outage", "dep.json", "over the unsigned", "backup"),
        ("payload-is-a-hash", "dep.json", "32 b", "umlaut"),
        ("printed-time-differs", "dep.json", "time differs", None),
        ("ocr-text-in-qr-code", "qr.png", "OCR", None),
        ("jws-in-qr-code", "qr.png", "JWS", None),
        ("qr-signature-is-plain-jws", "qr.txt", "JWS", "register id"),
        ("qr-trailing-slash", "qr.txt", "stray text", None),
    ],
)
def test_the_true_cause_is_named_once(folder, name, cause, false_cause):
    printed = {"printed": "qr.txt"} if folder == "printed-time-differs" else {}
    report = reported(folder, name, keys="keys.json", **printed)
    (finding,) = [one for one in serious(report) if cause in one.message]
    assert all(one is finding for one in report.findings if one.severity == "error")
    assert false_cause is None or false_cause not in finding.message
    assert 6 not in [one.receipt for one in finding.affected] or "counter" not in folder


def test_a_maker_sees_the_steps_of_a_counter():
    folder = REPORTED / "inspect-counter-steps"
    receipt = rksv.Receipt((folder / "qr.txt").read_text().strip())
    key = rksv.AesKey((folder / "aes.txt").read_text().strip())
    steps = {name: bytes.fromhex(digits) for name, digits in key.counter_steps(receipt).items()}
    iv = hashlib.sha256((receipt.fields.register_id + receipt.fields.receipt_id).encode()).digest()
    aes = Cipher(algorithms.AES(b64decode(key.to_base64())), modes.CTR(iv[:16]))
    assert (steps["iv"], steps["key_stream"]) == (iv[:16], aes.encryptor().update(bytes(16)))
    assert steps["plain"] == aes.decryptor().update(b64decode(receipt.fields.counter))
