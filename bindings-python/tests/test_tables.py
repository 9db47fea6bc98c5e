import csv
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from shop import EXPORT, KEYS, TAMPERED, Till, command
from tillseal import insika, verify

BEYOND_FLOAT = 2**53 + 1


def table_of(till):
    return verify(till.export(), keys=till.keys(), table=True).receipt_table


def tim_export():
    card = insika.EmulatedTim(life_cycle="activated", date="2026-03-01")
    with insika.TimJournal.create("journal", card) as journal:
        tea = insika.Item("Tea", insika.Price("4.72", "reduced_1", 7))
        for order in (insika.Sale("Anna", [tea]), insika.Data(b""), insika.Report()):
            journal.sign(order, time=datetime(2026, 3, 2, 9, 30))
        journal.export("export.xml")
    return Path("export.xml")


@pytest.mark.parametrize(("make", "form"), [(lambda: TAMPERED, "%FT%T"), (tim_export, "%FT%R")])
def test_the_table_has_the_values_of_the_commands_csv(make, form):
    path = make()
    keys = ["--keys", KEYS] if path == TAMPERED else []
    command("verify", path, *keys, "--csv", "rows.csv")
    table = verify(path, keys=KEYS if keys else None, table=True).receipt_table.to_arrow()

    def spell(value):
        return (
            f"{value:{form}}"
            if isinstance(value, datetime)
            else ""
            if value is None
            else str(value)
        )

    rows = table.drop_columns("duplicate").to_pylist()
    with Path("rows.csv").open(newline="") as file:
        assert [{k: spell(v) for k, v in row.items()} for row in rows] == list(csv.DictReader(file))
    # A column that a later release adds must not come as numbers in text.
    texts = {field.name for field in table.schema if field.type == pa.large_string()}
    known = "register_id receipt_id kind serial signature findings file card operator amounts"
    assert texts <= set(known.split())


def test_amounts_stay_exact_beside_gaps():
    table = table_of(Till(counter_bytes=16).sell(BEYOND_FLOAT).sell(-1, marker="U1RP"))
    pandas, polars = table.to_pandas(), table.to_polars()
    assert (
        pandas["normal_cents"].tolist() == polars["normal_cents"].to_list() == [0, BEYOND_FLOAT, -1]
    )
    assert pandas["counter_cents"].isna().tolist()[2] and polars["counter_cents"][2] is None
    assert pandas["counter_cents"].dtype == pd.ArrowDtype(pa.int64())
    assert polars["counter_cents"].dtype == pl.Int64
    assert not any(pd.api.types.is_object_dtype(dtype) for dtype in pandas.dtypes)


def test_a_total_beyond_64_bits_widens_its_column():
    table = table_of(Till(counter_bytes=16).sell(2**63 - 1, 2**63 - 1))
    expected = [Decimal(0), Decimal(2**64 - 2)]
    assert table.to_pandas()["total_cents"].tolist() == expected
    assert table.to_polars()["total_cents"].to_list() == expected


def test_times_know_summer_from_winter():
    till = Till(at="2024-03-31T01:59:59").sell(1, at="2024-03-31T03:00:00")
    table = table_of(till.sell(1, at="2024-10-27T02:30:00").sell(1, at="2024-10-27T03:00:00"))
    utc = [(3, 31, 0, 59, 59), (3, 31, 1, 0, 0), (10, 27, 0, 30, 0), (10, 27, 2, 0, 0)]
    expected = [datetime(2024, *time, tzinfo=UTC) for time in utc]
    pandas, polars = table.to_pandas()["time"], table.to_polars()["time"]
    assert pandas.dt.tz_convert("UTC").tolist() == expected
    assert polars.dt.convert_time_zone("UTC").to_list() == expected
    assert pandas.dt.hour.tolist() == polars.dt.hour().to_list() == [1, 3, 2, 3]


def test_duplicates_are_marked_and_unreadable_receipts_are_rows_of_gaps():
    till = Till().sell(100)
    till.receipts.append(till.receipts[1])
    export = till.export().replace(b'"]}]}', b'", "rubbish"]}]}')
    rows = verify(export, keys=till.keys(), table=True).receipt_table.to_polars()
    assert rows["duplicate"].to_list() == [False, False, True, False]
    assert rows.select("time", "kind", "total_cents").row(3) == (None, None, None)


def test_tables_without_rows_have_the_same_columns():
    empty = verify(b'{"Belege-Gruppe": []}', table=True).receipt_table
    assert (len(empty), empty.to_arrow().schema) == (0, table_of(Till()).to_arrow().schema)
    frames = [verify(path, keys=KEYS).finding_table.to_polars() for path in (EXPORT, TAMPERED)]
    found = pl.concat(frames).select("severity", "receipt", "file").rows()
    assert found == [("error", 117, str(TAMPERED)), ("error", 330, str(TAMPERED))]


def test_polars_needs_no_pyarrow_and_pandas_says_that_it_does():
    script = """if True:
        import sys, tillseal
        assert "pandas" not in sys.modules and "polars" not in sys.modules
        sys.modules["pyarrow"] = None
        table = tillseal.verify(sys.argv[1], table=True).receipt_table
        print(table.to_polars().height)
        table.to_pandas()
    """
    run = subprocess.run([sys.executable, "-c", script, EXPORT], capture_output=True, text=True)
    assert run.stdout == "378\n" and run.stderr.endswith("pip install pandas pyarrow\n")
