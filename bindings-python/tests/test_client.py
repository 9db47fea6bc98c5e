"""The audit of a whole client, here and on a cluster."""

import base64
import gzip
import io
import os
import pickle
import signal
import zipfile
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import psutil
import pytest
from distributed import Client

import tillseal
from shop import Till, command


def deliver(count=3):
    """A flat folder in which register n has sold n euros and 2.20 euros, in two parts."""
    tills = [Till(id=f"K{n}").sell(100 * n).sell(0, 220) for n in range(1, count + 1)]
    Path("d").mkdir()
    with zipfile.ZipFile("d/later.zip", "w") as archive:
        for number, till in enumerate(tills):
            Path(f"d/{number}.gz").write_bytes(gzip.compress(till.export(slice(2))))
            archive.writestr(f"{number}.json", till.export(slice(1, None)))
    Path("d/Handbuch.pdf").write_bytes(b"%PDF-1.4\n")
    Path("keys.json").write_bytes(tills[0].keys())
    return tills


def test_the_result_is_that_of_the_command():
    deliver()
    Path("pile.txt").write_text(Till(id="K9").sell(500).receipts[1].qr())
    Path("books.csv").write_text("Monat;Kasse;Brutto\n2024-05;K3;1,00\n")
    report = tillseal.audit("d", keys="keys.json", printed="pile.txt", books="books.csv")
    flags = ["--keys", "keys.json", "--printed", "pile.txt", "--books", "books.csv", "--json"]
    assert report.to_json() + "\n" == command("audit", "d", *flags).stdout
    assert not report and report.verdict == "incomplete" and report.unknown_registers == ["K9"]
    found = [(one.register_id, one.verdict, one.receipts, one.turnover) for one in report.registers]
    assert found == [(f"K{n}", "valid", 3, Decimal("2.20") + n) for n in (1, 2, 3)]
    (indicator,) = report.registers[2].indicators
    assert (indicator.family, indicator.since) == ("books", date(2024, 5, 1))
    assert {one.path: one.used_as for one in report.inputs}["later.zip/0.json"] == "export"
    assert "Registers that you were not shown" in str(report)


def test_each_table_reaches_pandas_and_polars_with_exact_types():
    tills = deliver()
    report = tillseal.audit(Path("d"), keys=io.BytesIO(tills[0].keys()), special_rate="4,9")
    for table in (*report.tables.values(), report.receipts()):
        copy = pickle.loads(pickle.dumps(table))
        assert table.to_pandas().shape == copy.to_polars().shape == (len(table), len(table.columns))
    months = report.tables["vat_months"].to_polars().filter(register="K1")
    rows = months.select("month", "rate", "gross_cents", "net_cents", "vat_cents").rows()
    may = date(2024, 5, 1)
    assert rows == [(may, Decimal(20), 100, 83, 17), (may, Decimal(10), 220, 200, 20)]
    receipts = report.receipts("K2").to_pandas()
    assert receipts["turnover_cents"].tolist() == [0, 200, 220]
    assert receipts["time"].iloc[0] == datetime(2024, 5, 14, 9)
    assert len(report.receipts()) == 9
    with pytest.raises(KeyError):
        report.receipts("K9")


def test_the_period_the_language_and_the_folder_for_results():
    deliver(1)
    report = tillseal.audit(["d"], keys="keys.json", since=date(2024, 6, 1), language="de", out="r")
    assert report and len(report.receipts()) == 0 and str(report).startswith("GÜLTIG")
    assert Path("r/report.html").read_text(encoding="utf-8") == report.to_html()
    assert report.save("r") == (Path("r/report.html"), Path("r/audit.xlsx"))
    Path("r/audit.xlsx").write_text("My notes")
    with pytest.raises(tillseal.Error, match="left alone"):
        report.save("r")


def test_mistakes_raise_and_repeat_no_key():
    (till,) = deliver(1)
    key = base64.b64encode(till.aes_key).decode()
    for error, paths, settings in [
        (tillseal.MissingFileError, "nowhere", {}),
        (tillseal.FormatError, "keys.json", {}),
        (tillseal.FormatError, "d", {"since": "2025-01-01", "until": "2024-01-01"}),
        (tillseal.Error, "d", {"keys": key}),
        (tillseal.Error, "d", {"keys": key[:-3]}),
        (TypeError, till.export(), {}),
        (TypeError, "d", {"special_rate": 4.9}),
    ]:
        with pytest.raises(error) as raised:
            tillseal.audit(paths, **settings)
        assert key[:20] not in str(raised.value)


def test_progress_ends_at_the_total_and_its_exception_ends_the_audit():
    deliver()
    heard = []
    tillseal.audit("d", progress=lambda done, total: heard.append((done, total)))
    assert heard[-1][0] == heard[-1][1] > 0
    with pytest.raises(ZeroDivisionError):
        tillseal.audit("d", progress=lambda done, total: 1 / 0)


def test_a_cluster_gives_the_same_result_though_a_worker_is_killed():
    deliver(6)
    here, witness = tillseal.audit("d", keys="keys.json"), Path("killed").absolute()

    def die_in_the_second_job():
        from tillseal import _native

        run, jobs = _native.run_client_job, []

        def mortal(*job):
            jobs.append(job)
            if len(jobs) == 2 and not witness.exists():
                witness.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return run(*job)

        _native.run_client_job = mortal

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=2, threads_per_worker=1, **local) as client:
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in processes for socket in process.net_connections()]
        client.run(die_in_the_second_job)
        there = tillseal.audit("d", keys="keys.json", client=client)
        # A worker that lacks a file must not pass for a register that lacks a part.
        with pytest.raises(tillseal.Error, match=r"later\.zip"):
            plan = tillseal._cluster.run
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(
                    tillseal._cluster, "run", lambda *a: Path("d/later.zip").unlink() or plan(*a)
                )
                tillseal.audit("d", keys="keys.json", client=client)
    assert witness.exists() and {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
    assert there.verdict == "valid" and there.to_json() == here.to_json()
    assert there.receipts().to_arrow() == here.receipts().to_arrow()
    assert all(there.tables[name].to_arrow() == it.to_arrow() for name, it in here.tables.items())
