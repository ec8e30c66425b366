"""Python takes what people really pass, and refuses what it would misread."""

import pickle
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy

import robin_gpu as rg

SECTOR = rg.Sector("0.6pi", w=3, d=1)
SIZES = [4, 6, 8, 10, 12]


def test_energies_may_come_in_a_dict_a_table_or_as_complex_numbers():
    energies = [rg.spectrum(SECTOR, size).energies[0] for size in SIZES]
    expected = rg.extrapolate(SECTOR, SIZES, energies, 1e-12).levels[0].weight
    for given in (
        dict(zip(SIZES[::-1], energies[::-1], strict=True)),
        pd.DataFrame({"energy": energies}, index=SIZES),
        pd.Series(energies, index=SIZES),
        np.array(energies) + 1e-17j,
    ):
        assert rg.extrapolate(SECTOR, SIZES, given, 1e-12).levels[0].weight == expected
    for given, complaint in [({4: -1.0}, "lack N = 6, 8"), (set(energies), "no order")]:
        with pytest.raises(rg.InvalidInput, match=complaint):
            rg.extrapolate(SECTOR, SIZES, given, 0)


def test_a_whole_float_is_a_count():
    assert rg.Sector("0.6pi", w=np.float64(3), d=1.0) == SECTOR


def test_a_checkpoint_is_a_file_or_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert rg.spectrum(SECTOR, 12, checkpoint=False, checkpoint_every=0).converged
    with pytest.raises(rg.InvalidInput, match="checkpoint is True"):
        rg.spectrum(SECTOR, 12, checkpoint=True, checkpoint_every=0)
    assert not list(tmp_path.iterdir())


def test_a_hamiltonian_and_its_transpose_survive_pickle():
    h = rg.Hamiltonian(SECTOR, 9, threads=1)
    x = np.arange(h.shape[0], dtype=float)
    for operator in (h, h.T):
        assert np.array_equal(pickle.loads(pickle.dumps(operator)) @ x, operator @ x)


@pytest.mark.skipif(np.lib.NumpyVersion(scipy.__version__) < "1.18.0", reason="it has no batches")
def test_a_hamiltonian_takes_batches():
    h = rg.Hamiltonian(SECTOR, 7)
    dense = h.to_sparse().toarray()
    x = np.random.default_rng(1).normal(size=(2, len(dense), 3))
    np.testing.assert_allclose(h @ x, dense @ x, atol=1e-12)
    np.testing.assert_allclose(h.matvec(x[0].T), x[0].T @ dense.T, atol=1e-12)
    np.testing.assert_allclose(h.rmatvec(1j * x.mT), 1j * x.mT @ dense, atol=1e-12)


FORKED = """
import multiprocessing
import robin_gpu as rg

def energy(size):
    return rg.spectrum(rg.Sector("0.6pi"), size, threads=2, backend="cpu").energies[0]

expected = energy(20)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(energy, [20, 20]).get(timeout=120) == [expected] * 2
assert energy(20) == expected
"""


def test_forked_workers_solve_after_their_parent_has_used_threads():
    subprocess.run([sys.executable, "-c", FORKED], check=True)


SCHEDULERS = [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU]
SIGNALLED = """
import os, signal, sys
import robin_gpu as rg

stop = int(sys.argv[1])
signal.signal(stop, {handler})
send = lambda fraction: os.kill(os.getpid(), stop)
rg.spectrum(rg.Sector("0.6pi"), 22, levels=4, checkpoint="a.ckpt", progress=send, backend="cpu")
"""


@pytest.mark.parametrize(
    ("stop", "handler", "status"),
    [
        *((stop, "signal.SIG_DFL", 3) for stop in SCHEDULERS),
        (signal.SIGTERM, "lambda *_: sys.exit(7)", 7),
    ],
)
def test_a_signal_saves_the_solve_and_a_handler_is_respected(tmp_path, stop, handler, status):
    command = [sys.executable, "-c", SIGNALLED.format(handler=handler), str(int(stop))]
    assert subprocess.run(command, cwd=tmp_path, check=False).returncode == status
    assert (tmp_path / "a.ckpt").stat().st_size > 0
