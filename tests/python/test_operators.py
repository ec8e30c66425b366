"""The Hamiltonian and the matrices, with SciPy."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, eigs

import robin_gpu as rg


def test_scipy_finds_our_levels(sector):
    h = rg.Hamiltonian(sector, 16)
    assert isinstance(h, LinearOperator)
    ours = rg.spectrum(sector, 16, levels=4).energies
    for operator in (h, h.T):
        theirs = eigs(operator, k=4, which="SR", v0=np.ones(h.shape[0]), return_eigenvectors=False)
        assert np.sort(theirs) == pytest.approx(ours, abs=1e-9)


def test_matrices_are_those_of_the_diagrams(reference):
    lines = reference("link_matrices")
    assert lines
    for line in lines:
        angles = {name: f"{line[name]}pi" for name in ("xi", "alpha") if name in line}
        sector = rg.Sector(f"{line['lambda']}pi", line["w"], line["d"], **angles)
        names = [state.pattern for state in rg.states(sector, line["N"]).states]
        expected = np.array([[line["H"][j].get(i, 0) for j in names] for i in names])
        h = rg.Hamiltonian(sector, line["N"])
        identity = np.eye(len(names))
        for found in (h @ identity, (h.T @ identity).T, identity @ h, h.T.to_sparse().toarray().T):
            assert found == pytest.approx(expected, abs=1e-12)


def test_generators_satisfy_the_algebra(sector):
    e2, e3, e7, f = (rg.matrix(sector, 8, name) for name in ("e2", "e_3", "e7", "F"))
    assert e2.nnz > 0
    assert abs(e2 @ e3 @ e2 - e2).max() < 1e-14
    assert abs(e7 @ e7 - 2 * np.cos(sector.lambda_) * e7).max() < 1e-14
    assert abs(e2 @ f - f @ e2).max() < 1e-14 < abs(e7 @ f - f @ e7).max()
    assert not any(array.flags.owndata for array in (f.data, f.indices, f.indptr))


def test_any_numeric_array_is_taken_and_left_alone(sector):
    h = rg.Hamiltonian(sector, 8)
    stored = h.to_sparse()
    wide = np.random.default_rng(3).normal(size=(112, 3))
    wide.flags.writeable = False
    x = wide[:56, 0]
    unaligned = np.frombuffer(b"." + x.tobytes(), offset=1)
    for given in (
        wide[::-2, 1],
        wide[:56],
        wide[:56, :1],
        x + 1j * wide[56:, 0],
        x.astype(np.float32),
        x.astype(">f8"),
        x > 0,
        np.arange(56),
        list(x),
        unaligned,
    ):
        assert h @ given == pytest.approx(stored @ np.asarray(given).astype(complex), abs=1e-12)
    assert h.rmatvec(x) == pytest.approx(stored.T @ x)


def test_threads_may_share_one_hamiltonian(sector):
    h = rg.Hamiltonian(sector, 16)
    vectors = np.random.default_rng(4).normal(size=(40, h.shape[0]))
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(h.matvec, vectors)), [h @ x for x in vectors])


def test_states_can_start_anywhere(sector):
    assert [state.rank for state in rg.states(sector, 40, first=10**11, limit=2).states] == [
        10**11,
        10**11 + 1,
    ]
    assert "732 more" in repr(rg.states(sector, 12))
