"""The commands and the Python in the manual run, and its pages stay short and in reach."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import robin_gpu as rg

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MOST_WORDS = 2000  # ten minutes of reading


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def quick_commands(page):
    """A comment marks those that take long, or need other hardware."""
    lines = "".join(blocks(page, "sh")).splitlines()
    return [line for line in lines if re.fullmatch(r"robin-(gpu|bench) [^#]*", line)]


def pages_with(content):
    found = [page for page in PAGES if content(page)]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


@pages_with(quick_commands)
def test_its_commands_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(os.environ['ROBIN_PROGRAM']).parent}:{os.environ['PATH']}"
    for command in quick_commands(page):
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            check=False,
        )
        assert done.returncode == 0, (command, done.stderr.decode())


@pages_with(lambda page: blocks(page, "python"))
def test_its_python_runs(page, tmp_path, monkeypatch):
    if "weights.db" in page.read_text():
        pytest.skip("it reads the store of scripts/paper-plots, which takes minutes")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    if "fitted" in names:  # percolation
        assert abs(names["fitted"].levels[0].weight) < 3 * names["fitted"].levels[0].error < 1e-2
        return
    assert abs(names["level"].weight + 0.125) < 3 * names["level"].error < 1e-3


@pages_with(Path.exists)
def test_it_is_a_short_read(page):
    assert len(re.findall(r"\S*\w\S*", page.read_text())) <= MOST_WORDS


def test_the_pages_that_the_code_points_to_exist():
    folders = ["bench", "cmake", "include", "kernels", "python", "scripts", "src", "tests"]
    found = subprocess.check_output(["grep", "-rIohE", r"docs/[a-z-]+\.md", *folders], cwd=ROOT)
    assert [name for name in set(found.decode().split()) if not (ROOT / name).exists()] == []


def test_the_reference_leaves_out_no_name_and_no_header():
    reference = "".join(page.read_text() for page in (ROOT / "docs/reference").iterdir())
    listed = set(re.findall(r"robin_gpu\.(?:results\.)?(\w+)|doxygenfile} (\S+)", reference))
    names = {(name, "") for name in {*rg.__all__, *rg.results.__all__} - {"Counts", "Floats"}}
    headers = {("", header.name) for header in (ROOT / "include/robin").iterdir()}
    assert (names | headers) - listed == {("", "robin.hpp")}  # which only includes the others
