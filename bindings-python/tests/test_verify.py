import errno
import gzip
import hashlib
import html
import io
import json
import os
import pickle
import zipfile
from datetime import UTC, datetime
from decimal import localcontext
from pathlib import Path

import pytest

import tillseal
from shop import CAFE, EXPORT, KEYS, TAMPERED, Till, command
from tillseal import rksv, verify


@pytest.fixture(scope="module")
def till():
    return Till().sell(1250).sell(0, 450)


def test_the_example_is_valid():
    report = verify(EXPORT, keys=KEYS, threads=2)
    assert (report.verdict, report.receipts, report.turnover_cents) == ("valid", 378, 867_410)
    assert report and report.findings == []
    with localcontext(prec=2):
        assert str(report.turnover) == "8674.10"
    summary = report.summary
    assert summary.first_time == datetime(2024, 11, 1, 15, 12, 40, tzinfo=UTC)
    assert (summary.counts["cancellation"], summary.registers) == (4, ["CAFE-01"])
    assert sum(sum(month.cents) for month in summary.months) == 867_410
    assert [(o.receipts, str(o.since.date())) for o in summary.outages] == [(3, "2025-03-15")]


def test_a_report_says_what_the_command_says():
    report = verify(str(TAMPERED), keys=KEYS, language="de")
    assert not report
    places = [(one.family, one.severity, one.receipt) for one in report.findings]
    assert places == [("chain", "error", 117), ("signature", "error", 330)]
    assert report.findings[0].positions == (range(117, 118),)
    run = command("verify", TAMPERED, "--keys", KEYS, "--json", "--lang", "de")
    assert (run.returncode, run.stdout) == (1, report.to_json() + "\n")
    assert report.findings[0].message == json.loads(run.stdout)["findings"][0]["message"]
    assert str(report).startswith("UNGÜLTIG")


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("dep.json", content)
    return packed.getvalue()


class Trickle:
    def __init__(self, content):
        self.file = io.BytesIO(content)

    def read(self, size):
        return self.file.read(1)


def saved(name):
    def save(content):
        Path(os.fsdecode(name)).write_bytes(content)
        return os.fsdecode(name)

    return save


@pytest.mark.parametrize(
    "form",
    [
        bytes,
        bytearray,
        memoryview,
        io.BytesIO,
        Trickle,
        gzip.compress,
        zipped,
        saved("-"),
        saved(b"caf\xe9.json"),
        lambda content: io.StringIO(content.decode()),
        lambda content: content.decode().encode("utf-16"),
        lambda content: Trickle(zipped(content)),
        lambda content: gzip.open(io.BytesIO(gzip.compress(content))),  # noqa: SIM115
    ],
)
def test_every_form_of_a_file_gives_the_same_answer(till, form):
    report = verify(form(till.export()), keys=io.BytesIO(till.keys()))
    assert (report.verdict, report.receipts, report.turnover_cents) == ("valid", 3, 1700)


@pytest.mark.parametrize(
    ("saved_as", "opened_as", "skip"),
    [
        ("utf-8", "cp1252", 0),
        ("utf-8", "cp1252", 1),
        ("utf-8-sig", "latin-1", 0),
        ("cp1252", "utf-8", 0),
        ("utf-16", "utf-8", 0),
        ("utf-16", "utf-16", 1),
        ("cp850", "cp850", 0),
    ],
)
def test_a_file_in_text_mode_keeps_its_umlauts(saved_as, opened_as, skip):
    till = Till(id="KASSE-Ö").sell(1250)
    Path("codes").write_text("heading\n" * skip + till.receipts[1].qr(), encoding=saved_as)

    def opened():
        file = Path("codes").open(encoding=opened_as)  # noqa: SIM115
        for _ in range(skip):
            file.readline()
        return file

    with opened() as file:
        assert verify(file, keys=till.keys()).verdict == "valid"
    with opened() as file:
        assert verify(till.export(), keys=till.keys(), printed=file).summary.printed_found == 1


def test_keys_may_be_objects(till):
    container = rksv.KeyContainer.from_json(till.keys())
    (key,) = container.entries.values()
    assert verify(till.export(), certificates=key).verdict == "incomplete"
    assert verify(till.export(), certificates=[key], aes_key=container.aes_key)


def test_a_receipt_is_checked_as_an_object_and_as_a_picture():
    receipt = rksv.Receipt((CAFE / "printed.txt").read_text().splitlines()[0])
    for source in (receipt, receipt.qr_png()):
        report = verify(source, certificates=CAFE / "certificate.pem")
        assert (report.kind, report.verdict, report.receipts) == ("rksv-codes", "valid", 1)


def test_a_printed_receipt_that_the_export_lacks_is_an_error(till):
    printed = [rksv.Receipt(till.receipts[1].qr()), till.receipts[2].ocr().encode()]
    report = verify(till.export(slice(2)), keys=till.keys(), printed=printed)
    assert (report.verdict, report.summary.printed, report.summary.printed_found) == (
        "invalid",
        2,
        1,
    )


def test_parts_go_together_or_follow_a_state(till):
    first, second = till.export(slice(2)), till.export(slice(2, None))
    assert verify(second, keys=till.keys()).verdict == "incomplete"
    assert verify(first, second, keys=till.keys()).turnover_cents == 1700
    state = verify(first, keys=till.keys(), needs_state=True).state
    assert verify(second, keys=till.keys(), state=state)
    Path("state").write_text(state.to_json())
    Path("keys").write_bytes(till.keys())
    run = command("verify", "-", "--keys", "keys", "--state", "state", input=second.decode())
    assert run.returncode == 0


@pytest.mark.parametrize("form", [bytes, io.BytesIO, zipped])
def test_parts_find_their_order_and_rows_name_their_file(till, form):
    Path("early.json").write_bytes(till.export(slice(2)))
    report = verify(form(till.export(slice(1, None))), "early.json", keys=till.keys(), table=True)
    assert (report.verdict, report.receipts, report.turnover_cents) == ("valid", 3, 1700)
    files = report.receipt_table.to_polars()["file"].to_list()
    assert files[:2] == ["early.json"] * 2 and files[2].startswith("<")


def test_every_input_is_listed_and_one_that_was_not_read_is_not_valid(till):
    files = {"dep.json": till.export(), "2025.json": b"", "keys.json": till.keys()}
    for name, content in files.items():
        Path(name).write_bytes(content)
    report = verify("dep.json", "2025.json", keys="keys.json")
    assert report.verdict == "incomplete"
    assert [(one.path, one.used_as, one.sha256) for one in report.inputs] == [
        (name, used_as, hashlib.sha256(files[name]).hexdigest())
        for name, used_as in zip(files, ("export", "unreadable", "keys"), strict=True)
    ]


def test_of_several_aes_keys_the_one_that_fits_is_used(till):
    container = rksv.KeyContainer.from_json(till.keys())
    public, other = list(container.entries.values()), rksv.AesKey.generate()
    assert verify(till.export(), certificates=public, aes_key=other).verdict == "incomplete"
    assert verify(till.export(), certificates=public, aes_key=[container.aes_key, other])
    assert verify(till.export(), keys=[KEYS, till.keys()], aes_key=other).turnover_cents == 1700


def test_a_report_says_where_each_key_comes_from(till):
    (given,) = verify(till.export(), keys=till.keys()).summary.keys
    (found,) = verify(till.export()).summary.keys
    assert [(key.basis, key.vouched) for key in (given, found)] == [
        ("user", True),
        ("recovered", False),
    ]
    assert found.fingerprint == given.fingerprint
    with pytest.raises(tillseal.FormatError, match="revocation"):
        verify(EXPORT, revocation_lists=KEYS)


def test_a_finding_names_each_of_its_receipts():
    (_, forged) = verify(TAMPERED, keys=KEYS).findings
    receipt = rksv.Export.from_json(TAMPERED.read_bytes()).groups[0].receipts[329].fields
    (entry,) = forged.affected
    assert (entry.receipt, entry.receipt_id, entry.last) == (330, receipt.receipt_id, None)
    assert entry.time.replace(tzinfo=None) == receipt.time.replace(tzinfo=None)


def test_what_was_not_asked_for_says_how_to_get_it(till):
    report = verify(till.export())
    with pytest.raises(AttributeError, match="needs_state=True"):
        _ = report.state
    with pytest.raises(AttributeError, match="table=True"):
        _ = report.receipt_table


def test_a_time_that_python_lacks_does_not_stop_the_audit():
    till = Till().sell(100, misspell=("2024-", "0000-"))
    report = verify(till.export(), keys=till.keys())
    assert (report.verdict, report.summary.first_time.year) == ("invalid", 1)


def test_files_that_cannot_be_read_raise_what_python_would():
    with pytest.raises(FileNotFoundError, match=r"^absent\.json: ") as caught:
        verify(EXPORT, keys="absent.json")
    error = caught.value
    assert isinstance(error, tillseal.Error)
    assert (error.code, error.errno, error.filename) == ("input.read", errno.ENOENT, "absent.json")
    with pytest.raises(tillseal.FileError):
        verify(CAFE)
    with pytest.raises(ValueError) as caught:
        verify(b"no receipts here")
    assert caught.value.code == "input.unrecognised"
    assert caught.value.german != caught.value.message


@pytest.mark.parametrize("name", ["keys", "aes_key"])
def test_a_key_in_place_of_its_path_is_not_repeated(till, name):
    secret = json.loads(till.keys())["base64AESKey"]
    with pytest.raises(tillseal.FormatError, match="encode") as caught:
        verify(EXPORT, **{name: till.keys().decode() if name == "keys" else secret})
    assert secret not in repr(caught.value)


@pytest.mark.parametrize("name", ["keys", "aes_key"])
def test_a_mistyped_key_in_place_of_its_path_is_not_repeated(till, name):
    secret = json.loads(till.keys())["base64AESKey"][2:]
    with pytest.raises(FileNotFoundError, match=name) as caught:
        verify(EXPORT, **{name: secret})
    assert secret not in repr((caught.value, vars(caught.value), caught.value.filename))


def test_the_failure_of_a_file_object_is_not_taken_for_a_damaged_archive(till):
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell():
                raise ConnectionResetError
            return super().read(100)

    with pytest.raises(ConnectionResetError):
        verify(Failing(gzip.compress(till.export())))


@pytest.mark.parametrize(
    ("source", "options", "error", "words"),
    [
        ([EXPORT, EXPORT], {}, TypeError, "one export"),
        (7, {}, TypeError, "a path, bytes or a file object"),
        (EXPORT, {"rules": "lax"}, ValueError, "bmf"),
        (EXPORT, {"language": "fr"}, ValueError, "de"),
        (EXPORT, {"threads": 0}, ValueError, "at least 1"),
    ],
)
def test_wrong_arguments_are_named(source, options, error, words):
    with pytest.raises(error, match=words):
        verify(source, **options)


def test_text_from_receipts_stays_text_in_a_notebook():
    till = Till(id="<script>alert(1)</script></style>")
    report = verify(till.export(), keys=till.keys())
    shown, _, page = report._repr_html_().removesuffix('"></iframe>').partition('srcdoc="')
    assert "<iframe sandbox " in shown and not {"<", '"'} & set(page)
    assert html.unescape(page) == report.to_html() and "<script" not in report.to_html()


def test_a_report_has_every_member_of_its_json(till):
    def check(value, found):
        if isinstance(found, list) and isinstance(value, list | tuple):
            for pair in zip(value, found, strict=True):
                check(*pair)
        elif isinstance(found, dict) and not isinstance(value, dict | str):
            for name, member in found.items():
                check(getattr(value, {"from": "since", "serial": "name"}.get(name, name)), member)

    insika = pickle.loads((Path(__file__).parent / "samples/insika-report-v1.pickle").read_bytes())
    for report in (verify(TAMPERED, keys=KEYS), insika):
        check(report, json.loads(report.to_json()))
    summary = verify(till.export(), keys=till.keys()).summary
    assert (summary.start, summary.last_receipt.id) == ("fits", "3")
    assert summary.keys[0].name == "U:ATU00000000-K1"
