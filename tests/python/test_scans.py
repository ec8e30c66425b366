"""Scans and their figures, from Python."""

import json
import os
import pickle
import signal
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import robin_gpu as rg


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_scan_stores_what_the_command_stores(program):
    done = rg.scan("a.db", model=[(2, 5), "3,5"], w=np.arange(2), d="0:1", max_n=13, levels=2)
    program("scan --model 2,5;3,5 --w 0,1 --d 0,1 --max-n 13 --levels 2 --out b.db")
    assert (done.points, done.solved, done.store) == (8, done.solves, "a.db")
    scan = rg.read_scan(done)
    assert json.loads(scan.to_json()) == program("report b.db")
    assert pickle.loads(pickle.dumps(scan)).to_json() == scan.to_json()
    assert rg.scan("b.db", model=(2, 5), max_n=15, levels=2).solved == 2


def test_the_table_of_sizes_has_each_energy(csv):
    rg.scan("a.db", lambda_="pi/3", xi=0, max_n=9)
    rg.scan("a.db", lambda_="0.4pi", beta12=0.5, max_n=4, levels=3)
    table = rg.read_scan("a.db", table="sizes").to_frame()
    percolation = table[table.beta12.isna()]
    assert sorted(percolation.N) == list(range(1, 10))
    assert percolation.energy.tolist() == pytest.approx((-percolation.N).tolist(), abs=1e-12)
    edges = rg.spectrum(rg.Sector("0.4pi", beta12=0.5), 4, levels=3)
    stored = table.query("beta12 == 0.5 and N == 4")
    assert stored.energy.tolist() == pytest.approx(edges.energies.tolist(), abs=1e-12)
    assert table.converged.all()
    assert table.energy.tolist() == csv("report a.db --table sizes").energy.tolist()
    with pytest.raises(rg.InvalidInput, match="weights, sizes"):
        rg.read_scan("a.db", table="levels")


def test_a_job_file_and_shards(tmp_path):
    (tmp_path / "job.toml").write_text('lambda = ["0.4pi", "0.6pi"]\nmax-n = 20\nout = "job.db"\n')
    shares = [rg.scan(job="job.toml", max_n=6, shard=f"{shard}/2") for shard in (0, 1)]
    assert [share.store for share in shares] == ["job.shard-0-of-2.db", "job.shard-1-of-2.db"]
    assert len(rg.read_scan(shares[0], table="sizes")["N"]) == 12
    (tmp_path / "job.toml").write_text("lamda = 1\n")
    with pytest.raises(rg.InvalidInput, match=r"line 1: lamda is not a key.*did you mean lambda"):
        rg.scan("a.db", job="job.toml")


def test_ctrl_c_stops_a_scan_and_the_same_call_goes_on():
    grid = {"lambda_": "0.2pi:0.8pi:0.0005pi", "backend": "cpu"}
    fractions = []

    def interrupt(fraction):
        fractions.append(fraction)
        if len(fractions) == 1:
            os.kill(os.getpid(), signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    with pytest.raises(KeyboardInterrupt):
        rg.scan("a.db", max_n=20, progress=interrupt, **grid)
    signal.signal(signal.SIGINT, handler)
    assert fractions[-1] < 0.5
    again = rg.scan("a.db", max_n=2, lambda_="0.2pi")
    assert again.solved < again.solves


def test_a_time_limit_and_a_failing_callback_stop_a_scan():
    with pytest.warns(rg.RobinWarning, match="every finished size is saved"):
        assert rg.scan("a.db", lambda_=1, time_limit=0).stopped
    with pytest.raises(ZeroDivisionError):
        rg.scan("a.db", lambda_=1, max_n=8, progress=lambda _: 1 / 0)


def test_measured_weights_lie_on_the_curves_that_are_drawn():
    store = rg.scan("a.db", lambda_=["0.45pi", "0.6pi"], r=1, s=[1, 2], engine="bethe", max_n=64)
    (axes,) = rg.plot("weights", store, s=2, title="$1 or $2").to_matplotlib().axes
    assert axes.get_title() == "$1 or $2"
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["r = 1, s = 2"]
    x, weights = axes.containers[0].lines[0].get_data()
    g = 1 - np.array([0.45, 0.6])
    assert x == pytest.approx(1 - g)
    assert weights == pytest.approx(((1 - 1.5 * g) ** 2 - (1 - g) ** 2) / (4 * g), abs=1e-6)
    assert np.interp(x, *axes.lines[0].get_data()) == pytest.approx(weights, abs=1e-4)


def test_every_figure_shows_and_saves_with_no_program_on_the_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")
    store = rg.scan("a.db", lambda_="0.6pi", w=3, d=1, levels=2, max_n=17)
    figures = [rg.plot(kind, store) for kind in ("weights", "boundary", "convergence", "tower")]
    figures.append(pickle.loads(pickle.dumps(rg.coupling((2, 3), 5, max_n=14))).plot())
    assert [len(figure.to_matplotlib().axes) for figure in figures] == [1, 1, 2, 2, 1]
    for figure in figures:
        assert ElementTree.fromstring(figure._repr_svg_()).tag.endswith("svg")
    for name, start in [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG")]:
        figures[0].save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(rg.InvalidInput, match=r"end it in \.svg or \.pdf or \.png"):
        figures[0].save("a.db")
    with pytest.raises(rg.InvalidInput, match="only a boundary plot"):
        rg.plot("weights", store, against="xi")
    with pytest.raises(rg.InvalidInput, match="nothing to draw"):
        rg.plot("weights", store, w=2)

    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ModuleNotFoundError, match=r"robin-gpu\[plot\]"):
        rg.plot("weights", store)
