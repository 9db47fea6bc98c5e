"""The programs of today's guide, and those of the release in `api/`."""

import json
import runpy
import tempfile
from contextlib import chdir
from pathlib import Path

import matplotlib
import pytest

import guide
from shop import ROOT, Till
from tillseal import rksv


@pytest.fixture(autouse=True)
def examples(monkeypatch, tmp_path):
    Path("examples").symlink_to(ROOT / "examples")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_the_guide_runs_twice(capsys, finanzonline_url):
    # A client's audit takes long and writes nothing, so once will do for it.
    guide.run(guide.GUIDE, without="bakery")
    names = guide.run(guide.GUIDE, __name__="__main__")
    assert capsys.readouterr().out.startswith("VALID")
    journal = rksv.Journal.create("till", "K", rksv.NewDevice(key_id="U:ATU12345678-K1"))
    names["report_duties"](journal, "s3cr3t", finanzonline_url)
    assert "register-device/U:ATU12345678-K1" in capsys.readouterr().out


def test_the_released_guide_runs():
    assert guide.run(ROOT / "api/python.md")["record"].sequence == 1


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_released_notebook_runs():
    matplotlib.use("agg")
    cells, names = json.loads((ROOT / "api/audit.ipynb").read_bytes())["cells"], {}
    with chdir(ROOT / "bindings-python/examples"):
        exec("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"), names)
    assert len(names["cancellations"]) == 4 and names["outages"]["receipts"].tolist() == [3]


def test_the_released_recipe_for_dask_runs():
    till = Till().sell(100).sell(200).sell(400)
    for name, second_year in ("good", slice(2, None)), ("gap", slice(3, None)):
        (folder := Path("archive", name)).mkdir(parents=True)
        (folder / "keys.json").write_bytes(till.keys())
        (folder / "2024.json").write_bytes(till.export(slice(2)))
        (folder / "2025.json").write_bytes(till.export(second_year))
    recipe = runpy.run_path(ROOT / "api/dask_audit.py")
    with recipe["local_client"](1) as client:
        reports = dict(recipe["audit_archive"](client, Path("archive")))
    last = {path.parent.name: report for path, report in reports.items() if path.stem == "2025"}
    assert (last["gap"].verdict, last["good"].verdict) == ("incomplete", "valid")
    assert last["good"].turnover_cents == 700
