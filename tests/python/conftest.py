import io
import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import robin_gpu as rg


@pytest.fixture
def sector():
    return rg.Sector("0.6pi", w=3, d=1)


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def reference(root):
    def lines(name):
        text = (root / "tests/data" / f"{name}.jsonl").read_text()
        return [json.loads(line) for line in text.splitlines()]

    return lines


@pytest.fixture
def printed(tmp_path, monkeypatch):
    """Runs robin-gpu in a scratch folder, which becomes the current one, and gives its output."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        command = [os.environ.get("ROBIN_PROGRAM", "robin-gpu"), *arguments.split()]
        return subprocess.check_output([*command, "--quiet"], text=True)

    return run


@pytest.fixture
def program(printed):
    """The same, for its JSON."""
    return lambda arguments: json.loads(printed(f"{arguments} --format json"))


@pytest.fixture
def csv(printed):
    """The same, for its CSV as a table."""
    exact = {"float_precision": "round_trip", "dtype": {"word": str, "exact": str}}
    return lambda arguments: pd.read_csv(io.StringIO(printed(f"{arguments} --format csv")), **exact)
