"""The notebook, and the Python in the manual."""

import re

import nbformat
import pytest
from nbclient import NotebookClient


def test_the_notebook_reaches_a_weight_a_tower_and_a_plot(root):
    notebook = nbformat.read(root / "examples/tower.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    tables = "".join(data.get("text/html", "") for data in shown)
    assert re.search(r"<td>-0\.12(5|49)\d* ±", tables)
    assert "1 + q + 2q²" in tables
    assert any("image/png" in data for data in shown)


@pytest.mark.filterwarnings("ignore:N = 10 is ill-conditioned")  # the Jordan cell, as it says
def test_the_manual_runs(root, program):
    program("scan --lambda 0.6pi --w 3 --d 1 --max-n 14 --out scan.db")
    for page in ("README.md", "docs/python.md"):
        names = {}
        for block in re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL):
            exec(block, names)
        assert abs(names["level"].weight + 0.125) < 3 * names["level"].error < 1e-3
