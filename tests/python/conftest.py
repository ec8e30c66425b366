import json
import os
import subprocess
from pathlib import Path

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
def program(tmp_path, monkeypatch):
    """Runs robin-gpu in a scratch folder, and gives its JSON."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        command = [os.environ.get("ROBIN_PROGRAM", "robin-gpu"), *arguments.split()]
        return json.loads(subprocess.check_output([*command, "--format", "json", "--quiet"]))

    return run
