"""The examples. With ROBIN_UPDATE_NOTEBOOKS set, the notebooks keep their new outputs."""

import os
import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient


def without_progress_bars(outputs):
    return [
        output
        for output in outputs
        if output.get("name") != "stderr"
        and "%|" not in output.get("data", {}).get("text/plain", "")
    ]


@pytest.mark.parametrize(
    ("name", "pictures", "findings"),
    [
        ("1-weights", 5, [r"Δ = -0\.12(50000|49999)\d ± 0\.000000", r"\{0: 1, 1: 1, 2: 2, 3: 3\}"]),
        ("2-kac-curves", 3, [r"\{'ok': 24\}"]),
        (
            "3-logarithms",
            3,
            [
                r"Cell\(level=3, multiplicity=2, eigenvectors=1\)",
                r"β = -0\.62(4[6-9]|5[0-4]) ± 0\.000",
            ],
        ),
        ("4-own-chains", 2, [r"exponent is -(1\.9|2\.0)", r"0\.15pi.*cuts", r"0\.4pi.*heals"]),
    ],
)
def test_the_notebook_finds_what_it_says(root, tmp_path, name, pictures, findings):
    path = root / "examples/tutorial" / f"{name}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    place = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(notebook, timeout=300, record_timing=False, resources=place).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {"text/plain": output.get("text")}) for output in outputs]
    text = "".join(data.get("text/html", data["text/plain"]) for data in shown)
    assert "Warning" not in text
    assert [finding for finding in findings if not re.search(finding, text)] == []
    assert sum("image/png" in data or "image/svg+xml" in data for data in shown) == pictures

    if os.environ.get("ROBIN_UPDATE_NOTEBOOKS"):
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            cell.outputs = without_progress_bars(cell.outputs)
        notebook.metadata = nbformat.read(path, as_version=4).metadata
        nbformat.write(notebook, path)


def test_the_page_on_fusion_has_the_tables_of_its_script(root):
    printed = subprocess.check_output([sys.executable, root / "examples/fusion.py"], text=True)
    page = (root / "docs/fusion.md").read_text().replace("−", "-")

    def rows(text):
        """Without the measured weights, whose last digits may depend on the processor."""
        lines = re.findall(r"^\| \d, \d \|.*", text, re.MULTILINE)
        return [re.sub(r"-?\d\.\d+\(\d+\)", "", line) for line in lines]

    assert len(rows(printed)) == 36
    assert rows(printed) == rows(page)
