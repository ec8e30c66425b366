"""Kac and fused boundaries, operators, expectations and couplings, from Python."""

import pickle

import numpy as np
import pytest
import scipy.linalg

import robin_gpu as rg

pytestmark = pytest.mark.filterwarnings("ignore:.*(ill-conditioned|levels are complex)")


def mean_by_dense_projector(h, energy, operator):
    """Over the invariant subspace of this energy, from the Schur forms of both sides."""

    def subspace(matrix):
        _, q, count = scipy.linalg.schur(matrix, "complex", sort=lambda e: abs(e - energy) < 1e-4)
        return q[:, :count]

    right, left = subspace(h), subspace(h.T)
    return np.trace(np.linalg.solve(left.T @ right, left.T @ operator @ right)) / right.shape[1]


@pytest.mark.parametrize(
    ("sector", "nodes", "levels"),
    [
        (rg.Sector("0.6pi", 3, 1), 10, 1),
        (rg.Sector(1.1, 2, 1, xi=0.3, alpha=0.8), 9, 5),
        (rg.Sector("0.7pi", 2, 1, boundary="kac"), 9, 4),
        (rg.Sector("pi/3", 2, 2, boundary="fused"), 10, 4),  # the last level cuts a cell
        (rg.Sector("pi/2", 1, 1, boundary="fused"), 10, 1),  # and here the ground state does
        (rg.Sector("pi/2", xi=0, alpha="pi/2"), 9, 3),  # repeated levels with all their vectors
        (rg.Sector("pi/2", xi=0, alpha="pi/2"), 10, 3),
        (rg.Sector("pi/2", beta12=5), 7, 4),  # complex pairs
        (rg.Sector(1.1, boundary="kac"), 2, 3),
    ],
)
def test_expectations_are_those_of_dense_matrices(sector, nodes, levels):
    found = rg.spectrum(sector, nodes, levels=levels, measure=True)
    assert found.left is None
    h = rg.matrix(sector, nodes).toarray()
    energies = found.energies + 1j * found.imaginary
    for energy, own in zip(energies, found.expectations, strict=True):

        def value(read, own=own):
            return read(own) + (1j * read(own.imaginary) if own.imaginary else 0)

        assert value(lambda part: part.energy) == pytest.approx(energy, abs=1e-9)
        measured = {f"e{j}": value(lambda part, j=j: part.e[j - 1]) for j in (1, nodes - 1)}
        for name in ("F", "f0"):
            if getattr(own, name) is not None:
                measured[name] = value(lambda part, name=name: getattr(part, name))
        for name, number in measured.items():
            dense = mean_by_dense_projector(h, energy, rg.matrix(sector, nodes, name).toarray())
            assert number == pytest.approx(dense, abs=min(1e-9, own.error + 1e-12))


@pytest.mark.parametrize("side", ["left", "right"])
def test_measuring_leaves_the_vectors_of_one_side_as_they_are(side):
    sector = rg.Sector("0.6pi", 3, 1, boundary="kac")
    alone = rg.spectrum(sector, 10, levels=3, vectors=side)
    measured = rg.spectrum(sector, 10, levels=3, vectors=side, measure=True)
    assert getattr(measured, side) == pytest.approx(getattr(alone, side), abs=1e-9)
    assert (measured.left is None) == (side == "right")


@pytest.mark.parametrize("name", ["e3", "F", "L-2", "L0"])
def test_an_operator_is_its_matrix(name):
    sector = rg.Sector(1.1, 2, 1, boundary="kac")
    a = pickle.loads(pickle.dumps(rg.Operator(sector, 7, name).T)).T
    stored = rg.matrix(sector, 7, name).toarray()
    assert a @ np.eye(len(stored)) == pytest.approx(stored, abs=1e-12)
    assert np.eye(len(stored)) @ a == pytest.approx(stored, abs=1e-12)


def test_the_transfer_matrix_has_the_eigenvectors_of_h():
    sector = rg.Sector("0.6pi", 3, 1)
    levels = rg.spectrum(sector, 10, vectors="both")
    value = levels.left.T @ rg.Operator(sector, 10, "D", u="0.18pi") @ levels.right
    assert value[0, 0] == pytest.approx(rg.transfer(sector, 10, u="0.18pi").eigenvalues[0])
    with pytest.raises(rg.InvalidInput, match="only the operator D"):
        rg.Operator(sector, 10, "e1", u=1)


def test_sectors_tables_and_scans_name_their_boundary(program):
    sector = rg.Sector(model=(2, 3), r=2, s=1, boundary="kac")
    assert (sector.boundary, sector.w, sector.parity) == ("kac", 2, "even")
    assert np.isnan(sector.alpha)
    assert sector != rg.Sector(model=(2, 3), w=2, boundary="fused")
    assert rg.weights(sector, max_n=16)[0].levels[0].weight == pytest.approx(5 / 8, abs=1e-2)
    assert list(rg.kac(2, 3, r=1, s=1, order=3, boundary="kac").entries[0].character) == [
        1,
        0,
        1,
        1,
    ]
    program("scan --boundary fused --lambda 1 --w 1 --max-n 9 --out a.db")
    assert list(rg.read_scan("a.db")["boundary"]) == ["fused"]


def test_percolation_has_its_coupling():
    fractions = []
    found = rg.coupling((2, 3), s=5, max_n=16, progress=fractions.append)
    assert found.resolved
    assert found.beta == pytest.approx(-5 / 8, abs=3 * found.error)
    assert (found.exact, found.sizes[-1].N) == ("-5/8", 16)
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)
    with pytest.raises(TypeError, match="levels"):
        rg.coupling((2, 3), s=5, levels=3)
