"""The Dask recipe and the notebook."""

import runpy
from pathlib import Path

import nbclient
import nbformat
import psutil

from shop import ROOT, Till

EXAMPLES = ROOT / "bindings-python/examples"


def write_register(name, till, second_year=slice(2, None)):
    folder = Path("archive", name)
    folder.mkdir(parents=True)
    (folder / "keys.json").write_bytes(till.keys())
    (folder / "2024.json").write_bytes(till.export(slice(2)))
    (folder / "2025.json").write_bytes(till.export(second_year))


def test_dask_audits_registers_in_other_processes():
    till = Till().sell(100).sell(200).sell(400)
    for name in ("good", "unreadable"):
        write_register(name, till)
    write_register("gap", till, slice(3, None))
    Path("archive/unreadable/2024.json").write_text("lost")
    recipe = runpy.run_path(EXAMPLES / "dask_audit.py")
    with recipe["local_client"](2) as client:
        outcomes = dict(recipe["audit_archive"](client, Path("archive")))
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in processes for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
    found = {
        f"{path.parent.name} {path.stem}": getattr(outcome, "verdict", None) or outcome.code
        for path, outcome in outcomes.items()
    }
    assert found == {
        "gap 2024": "valid",
        "gap 2025": "incomplete",
        "good 2024": "valid",
        "good 2025": "valid",
        "unreadable 2024": "input.unrecognised",
        "unreadable 2025": "incomplete",
    }
    assert outcomes[Path("archive/good/2025.json").absolute()].turnover_cents == 700


def test_the_notebook_runs_from_top_to_bottom():
    notebook = nbformat.read(EXAMPLES / "audit.ipynb", as_version=4)
    checks = """
        assert len(cancellations) == 4 and outages["receipts"].tolist() == [3]
        months = [sum(month.cents) for month in report.summary.months]
        assert by_month.sum(axis=1).tolist() == months and by_hour.sum() == sum(months)
        tillseal._progress._QUIET_SECONDS = -1
        _ = tillseal.verify(export)
    """
    notebook.cells.append(nbformat.v4.new_code_cell(checks))
    nbclient.execute(notebook, cwd=EXAMPLES, timeout=300)
    *shown, bar = [output.data for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any('class="verdict invalid"' in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 3
    assert bar["text/html"] == "", "the progress bar was shown, and then wiped"
