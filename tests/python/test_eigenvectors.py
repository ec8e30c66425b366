"""`left`, `right` and `block`, from Python and from the command line's files."""

import pickle
import zipfile

import numpy as np
import pytest

import robin_gpu as rg

pytestmark = pytest.mark.filterwarnings("ignore:.*ill-conditioned, so some levels")

PAIR = rg.Sector("0.4pi", beta12=-3)
CELL = rg.Sector("pi/3", w=1, beta12=1)


@pytest.mark.parametrize(
    ("sector", "nodes", "levels", "columns", "dtype"),
    [
        (rg.Sector("0.6pi", w=3, d=1), 12, 4, 4, float),
        (PAIR, 10, 1, 1, complex),
        (CELL, 8, 3, 4, float),
    ],
)
def test_both_sides_obey_the_three_relations(sector, nodes, levels, columns, dtype):
    found = pickle.loads(pickle.dumps(rg.spectrum(sector, nodes, levels=levels, vectors="both")))
    h = rg.matrix(sector, nodes)
    assert found.right.shape == found.left.shape == (found.dimension, columns)
    assert found.right.dtype == found.left.dtype == found.block.dtype == dtype
    assert h @ found.right == pytest.approx(found.right @ found.block, abs=1e-9)
    assert found.left.T @ h == pytest.approx(found.block @ found.left.T, abs=1e-9)
    assert found.left.T @ found.right == pytest.approx(np.eye(columns), abs=1e-9)
    assert np.diag(found.block)[:levels] == pytest.approx(found.energies + 1j * found.imaginary)
    assert (found.eigenvectors.side, found.eigenvectors.accurate) == ("both", True)


def test_a_complex_level_has_a_complex_vector():
    found = rg.spectrum(PAIR, 10, vectors="right")
    assert found.block[0, 0] == pytest.approx(-10.345 - 0.420j, abs=1e-3)
    assert rg.matrix(PAIR, 10) @ found.right == pytest.approx(found.right @ found.block, abs=1e-10)
    assert found.left is None


def test_each_side_has_one_name():
    found = rg.spectrum(rg.Sector("0.6pi"), 10, levels=3, vectors="left")
    with pytest.raises(AttributeError, match="`right`"):
        _ = found.vectors
    assert found.right is None
    assert rg.spectrum(rg.Sector("0.6pi"), 10).block is None


@pytest.mark.parametrize("side", ["left", "right", "both"])
@pytest.mark.parametrize(
    ("sector", "options"),
    [(CELL, "--lambda pi/3 --w 1 --beta12 1"), (PAIR, "--lambda 0.4pi --beta12 -3")],
)
def test_the_files_hold_what_python_returns(program, sector, options, side):
    found = rg.spectrum(sector, 8, levels=7, vectors=side, backend="cpu")
    job = f"spectrum {options} --N 8 --levels 7 --vectors {side} --backend cpu --eigenvectors"
    program(f"{job} v.npz")
    with zipfile.ZipFile("v.npz") as archive:
        assert archive.testzip() is None
    with np.load("v.npz") as arrays:
        assert set(arrays) == {"block"} | ({"left", "right"} if side == "both" else {side})
        for name, array in arrays.items():
            assert array.dtype == getattr(found, name).dtype
            assert np.array_equal(array, getattr(found, name))
    if side != "both":
        program(f"{job} v.npy")
        assert np.array_equal(np.load("v.npy"), getattr(found, side))


def test_a_forecast_refuses_the_checkpoint_of_another_solve():
    rg.spectrum(CELL, 12, checkpoint="solve.ckpt", checkpoint_every=0)
    with pytest.raises(rg.InvalidInput, match="another solve"):
        rg.spectrum(CELL, 14, checkpoint="solve.ckpt", dry_run=True)


def test_verbose_traces_the_solver(capsys):
    rg.spectrum(CELL, 8, levels=2)
    assert capsys.readouterr().err == ""
    rg.spectrum(CELL, 8, levels=2, verbose=True)
    assert "N = 8, link: locks" in capsys.readouterr().err
