"""The notebook."""

import nbclient
import nbformat

from shop import ROOT

EXAMPLES = ROOT / "bindings-python/examples"


def test_the_notebook_runs_from_top_to_bottom():
    notebook = nbformat.read(EXAMPLES / "audit.ipynb", as_version=4)
    checks = """
        assert by_month.sum().to_dict() == {r.name: r.turnover_cents for r in report.registers}
        assert by_hour.idxmax() == 19 and set(chosen["kind"]) == {"cancellation"}
        assert report.unknown_registers == ["FESTZELT"]
        tillseal._progress._QUIET_SECONDS = -1
        _ = tillseal.verify("../../examples/cafe/dep-export.json")
    """
    notebook.cells.append(nbformat.v4.new_code_cell(checks))
    nbclient.execute(notebook, cwd=EXAMPLES, timeout=300)
    *shown, bar = [output.data for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("cancellations.closing" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 2
    assert bar["text/html"] == "", "the progress bar was shown, and then wiped"
