"""Chains and operators of the user's own, and where their loops go."""

import pickle
import re

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from scipy.sparse.linalg import eigsh

import robin_gpu as rg

SECTORS = [
    rg.Sector("0.6pi", w=3, d=1),
    rg.Sector("0.4pi", left_w=1, beta12=0.5),
    rg.Sector("0.3pi", w=2, d=2, boundary="kac"),
    rg.Sector("pi/3", w=1, d=1, boundary="fused"),
]
BONDS = np.cos(np.arange(7.0))


def dense(operator):
    return operator @ np.eye(operator.shape[0])


def shares_of(partners, weights, where):
    return weights @ (partners == where)


@pytest.mark.parametrize("sector", SECTORS, ids=repr)
def test_h_is_the_sum_of_its_generators(sector):
    edges = {"f0": 0.7} if sector.left_w is not None else {}
    edges |= {} if sector.boundary == "fused" else {"F": -0.3}
    weights = {f"e{j + 1}": bond for j, bond in enumerate(BONDS)} | edges
    expected = -sum(w * rg.matrix(sector, 8, name).toarray() for name, w in weights.items())
    own = rg.Couplings(
        bonds=BONDS, edge_coupling=edges.get("F"), left_edge_coupling=edges.get("f0")
    )
    summed = -sum(w * rg.Operator(sector, 8, name) for name, w in weights.items())
    assert type(summed) is rg.Operator
    for h in (rg.Hamiltonian(sector, 8, **own), summed, pickle.loads(pickle.dumps(summed))):
        assert np.allclose(dense(h), expected, atol=1e-13)
        assert np.allclose(dense(h.T / 2 - h.T * 3), -2.5 * expected.T, atol=1e-13)
        assert np.allclose(h.to_sparse().toarray(), expected, atol=1e-13)


def test_what_is_no_sum_of_generators_is_still_right(sector):
    h, mode = rg.Hamiltonian(sector, 6), rg.Operator(sector, 6, "L-2")
    spins = rg.Hamiltonian(sector, 6, engine="spin")
    a, b, c = dense(h), dense(mode), dense(spins)
    for operator, expected in [
        (h + mode, a + b),
        (h + h.T, a + a.T),
        (2j * h, 2j * a),
        (h * 1e30, a * 1e30),
        (h - 2 * spins, a - 2 * c),
        (h * h, a @ a),
    ]:
        assert np.allclose(dense(operator), expected)


def test_bonds_come_as_python_has_them(sector, tmp_path):
    np.savetxt(tmp_path / "j.txt", [1, 0.5, 1, 0.5, 1])
    expected = rg.matrix(sector, 6, bonds=[1, 0.5, 1, 0.5, 1]).toarray()
    table = pd.DataFrame({"J": [1, 0.5, 1, 0.5, 1]})
    for bonds in ([1, 0.5, ...], "1,0.5,...", tmp_path / "j.txt", table, table.J, table.to_numpy()):
        h = rg.Hamiltonian(sector, 6, bonds=bonds)
        assert np.array_equal(h.to_sparse().toarray(), expected)
    for bad in ([1, np.nan, ...], {1, 2, 3, 4, 5}, np.ones((5, 5)), [1j] * 5, 1.0):
        with pytest.raises(rg.InvalidInput, match="bonds"):
            rg.spectrum(sector, 6, bonds=bad)


def test_the_spin_form_is_a_symmetric_operator(sector):
    spins = rg.Hamiltonian(sector, 12, engine="spin")
    levels = rg.spectrum(sector, 12, levels=3, engine="spin", vectors="right")
    assert np.allclose(
        np.sort(eigsh(spins, 3, which="SA")[0]), rg.spectrum(sector, 12, levels=3).energies
    )
    assert np.allclose(spins @ levels.right, levels.right * levels.energies)
    assert np.allclose(spins.to_sparse().toarray(), dense(spins).T)
    with pytest.raises(rg.InvalidInput, match="no spin form"):
        rg.Hamiltonian(sector, 12, engine="spin", bonds=[1, 2, ...])


@pytest.mark.parametrize("sector", SECTORS, ids=repr)
@pytest.mark.parametrize("bonds", [None, BONDS], ids=["uniform", "signed"])
def test_connectivities_are_those_of_dense_projectors(sector, bonds):
    found = rg.spectrum(sector, 8, levels=6, bonds=bonds, connectivity=True, measure=True)
    basis, h = rg.states(sector, 8), rg.matrix(sector, 8, bonds=bonds).toarray()
    for j, level in enumerate(found.connectivity):
        # The spectral projector, by a contour integral that takes in any Jordan cell.
        energy = found.energies[j] + 1j * found.imaginary[j]
        gaps = np.sort(abs(scipy.linalg.eigvals(h) - energy))
        circle = gaps[level.multiplicity] / 3 * np.exp(2j * np.pi * np.arange(32) / 32)
        weights = np.mean(
            [z * np.linalg.inv((energy + z) * np.eye(len(h)) - h).diagonal() for z in circle], 0
        )
        weights /= level.multiplicity

        def whole(key, level=level):
            return getattr(level, key) + 1j * getattr(level.imaginary, key, 0)

        arcs = [shares_of(basis.partners, weights, node) for node in range(8)]
        assert np.allclose(whole("arcs"), arcs, atol=1e-8)
        for key in ["edge", "defect", "seam"] + ["left_edge"] * (sector.left_w is not None):
            assert np.allclose(
                whole(key),
                shares_of(basis.partners, weights, getattr(basis, key.upper())),
                atol=1e-8,
            )
        assert np.allclose(level.to_frame().groupby("node").share.sum(), 1)
        assert found.to_frame().arc_2_5[j] == level.arcs[1, 4]
        assert np.isclose(found.expectations[j].energy, found.energies[j])


@pytest.mark.parametrize("sector", SECTORS, ids=repr)
def test_a_basis_finds_its_states(sector):
    basis = rg.states(sector, 8)
    ranks = np.arange(basis.dimension)
    table = basis.to_frame()
    for states in (basis.words, basis.patterns, table.pattern, table.word, basis.words.tolist()):
        assert np.array_equal(basis.index(states), ranks)
    assert rg.states(sector, 8, limit=1).index(basis.words[-1]) == ranks[-1]
    for pattern, partners in zip(basis.patterns, basis.partners, strict=True):
        opened = []
        for node, sign in enumerate(pattern):
            if sign == "(":
                opened.append(node)
            elif sign == ")":
                other = opened.pop()
                assert (partners[node], partners[other]) == (other, node)
    for bad in (-1, 256, "(((((()b", "))))((((", "()", "()()()(é", 0.5):
        with pytest.raises(rg.InvalidInput):
            basis.index(bad)


@pytest.mark.parametrize("lambda_", ["0.2pi", "pi/3", "0.45pi", "pi/2", "0.6pi", "0.75pi"])
def test_a_boundary_energy_is_given_or_fitted_with_an_honest_error(lambda_):
    sector = rg.Sector(lambda_, w=1, d=1, xi="0.07pi")
    (exact,) = rg.weights(sector, parity="even", max_n=24, engine="bethe")
    sizes, boundary = [size.N for size in exact.sizes], rg.energies(sector).boundary + 0.37
    energies = [size.energies[0] + 0.37 for size in exact.sizes]
    for choice in (boundary, "fit"):
        found = rg.extrapolate(sector, sizes, energies, errors=1e-13, boundary_energy=choice)
        level = found.levels[0]
        assert abs(found.boundary_energy - boundary) <= 3 * found.boundary_energy_error < 1e-2
        assert abs(level.weight - exact.predicted) <= 3 * level.error < 0.1
    with pytest.raises(rg.InvalidInput, match="boundary_energy"):
        rg.extrapolate(sector, sizes, energies, errors=1e-13, boundary_energy="guess")


@pytest.mark.filterwarnings("ignore::robin_gpu.RobinWarning")
def test_figures_go_into_a_column(printed, tmp_path):
    store = rg.scan(
        "s.db", lambda_="0.4pi:0.7pi:0.1pi", r="-2:2", s="1:2", engine="bethe", max_n=24
    )
    own = matplotlib.figure.Figure((3.4, 2.6), layout="constrained")
    rg.plot("weights", store, ylim=(-1, 5), ax=own.add_subplot())
    assert own.axes[0].get_ylim() == (-1, 5)
    panels = rg.plot("convergence", store, r=1, s=1)
    for figure in (own, rg.plot("weights", store).to_matplotlib(3.4), panels.to_matplotlib(3.4)):
        figure.draw_without_rendering()
        used = figure.get_tightbbox()
        assert min(used.x0, used.y0) >= 0
        assert np.all(used.p1 <= figure.get_size_inches())
    with pytest.raises(rg.InvalidInput, match="needs 4 of"):
        rg.plot("convergence", store, r=1, s=1, ax=own.axes[0])
    with pytest.raises(rg.InvalidInput, match="ylim"):
        rg.plot("weights", store, ylim=(5, -1))
    printed("plot weights s.db --ylim -100:700 --out w.svg")
    assert re.search(r">\s*700\s*<", (tmp_path / "w.svg").read_text())
