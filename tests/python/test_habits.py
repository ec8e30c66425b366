"""What people type without thinking twice gives what they expect."""

import concurrent.futures
import subprocess
import sys
import warnings
import xml.dom.minidom

import matplotlib
import numpy as np
import pytest

import robin_gpu as rg


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return rg.scan("a.db", lambda_="0.3pi:0.7pi:0.1pi", engine="bethe", max_n=20)


def test_words_can_be_searched_for_a_python_integer():
    words = rg.states(rg.Sector("0.43pi", w=56), 60).words
    assert np.searchsorted(words, 576460752303423455) == 53
    assert [np.searchsorted(words, word) for word in words.tolist()] == list(range(len(words)))


def test_bits_become_spins(sector):
    assert set((2 * rg.states(sector, 10).bits - 1).flat) == {-1, 1}


def test_angles_that_are_one_rounding_apart_are_one_point(store):
    angles = np.arange(0.3, 0.75, 0.1) * np.pi
    listed = rg.read_scan(store).to_frame()
    assert set(angles) != set(listed["lambda"])
    assert rg.scan("a.db", lambda_=angles, engine="bethe", max_n=20).solved == 0
    rg.scan("b.db", lambda_=angles, engine="bethe", max_n=20)
    assert len(rg.read_scan("a.db", "b.db").to_frame()) == len(listed) == 10
    assert rg.scan("a.db", lambda_=angles + 1e-9, engine="bethe", max_n=20).solved > 0


@pytest.mark.parametrize("phase", [1j, 1 - 1j, -1 + 1j, -1])
def test_a_start_serves_in_any_phase(sector, phase):
    found = rg.spectrum(sector, 14, vectors="right")
    plain = rg.spectrum(sector, 14, start=found.right[:, 0])
    turned = rg.spectrum(sector, 14, start=found.right[:, 0] * phase)
    assert turned.energies == pytest.approx(found.energies, abs=1e-11)
    assert turned.steps <= plain.steps + 10


@pytest.mark.filterwarnings("ignore::robin_gpu.RobinWarning")
def test_a_stopped_job_has_the_usual_columns(sector):
    for job in (
        lambda **more: rg.spectrum(sector, 12, levels=3, **more),
        lambda **more: rg.transfer(sector, 10, levels=3, **more),
        lambda **more: rg.coupling((2, 3), s=5, max_n=10, **more),
        lambda **more: rg.weights(sector, max_n=12, **more),
    ):
        stopped = job(time_limit=0).to_frame()
        assert stopped.empty
        assert list(stopped.columns) == list(job().to_frame().columns)


def test_a_figure_has_its_greek_in_a_font_without_any(store):
    with matplotlib.rc_context({"font.family": "cmr10"}), warnings.catch_warnings():
        warnings.filterwarnings("error", message="Glyph")
        warnings.filterwarnings("ignore", message="cmr10")
        rg.plot("weights", store).save("a.png")


def test_threads_save_the_same_figure_and_change_no_setting(store):
    figure = rg.plot("weights", store)
    before = dict(matplotlib.rcParams)
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        drawn = set(pool.map(lambda _: figure._repr_svg_(), range(6)))
    assert len(drawn) == 1
    assert dict(matplotlib.rcParams) == before


def test_any_title_gives_a_sound_svg(store):
    title = "<b> & ]]> \x01 -- \uffff end"
    svg = rg.plot("weights", store, title=title)._repr_svg_()
    xml.dom.minidom.parseString(svg)


def test_a_job_file_with_a_very_deep_key_is_refused(tmp_path):
    for number, part in enumerate(["a.", "1.", "1.1 . ", '"a,".']):
        job = tmp_path / f"{number}.toml"
        job.write_text(part * 40_000 + "a = 1\n")
        # In a process of its own, since the failure would be a crash.
        call = f"import robin_gpu as rg; rg.scan(job={str(job)!r})"
        done = subprocess.run([sys.executable, "-c", call], capture_output=True, check=False)
        assert b"over 1000 dots" in done.stderr
