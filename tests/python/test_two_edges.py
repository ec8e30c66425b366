"""Two Robin edges, Jordan cells and the logarithmic limit, from Python."""

import numpy as np
import pytest
import scipy.linalg

import robin_gpu as rg


def test_the_operator_and_the_solver_have_the_reference_levels(reference):
    line = reference("two_edges")[9]
    angles = {key: f"{line[key]}pi" for key in ("xi", "alpha", "left_xi", "left_alpha")}
    sector = rg.Sector(f"{line['lambda']}pi", line["w"], beta12=line["beta12"], **angles)
    assert (sector.left_w, sector.beta12) == (0, line["beta12"])
    found = rg.spectrum(sector, 7, levels=10)
    assert found.energies == pytest.approx(line["energies"], abs=1e-9)
    assert found.imaginary == pytest.approx(line["imaginary"], abs=1e-9)
    h = rg.Hamiltonian(sector, 7)
    assert h @ np.eye(128) == pytest.approx(h.to_sparse().toarray(), abs=1e-12)
    assert h.T @ np.eye(128) == pytest.approx(h.to_sparse().toarray().T, abs=1e-12)


@pytest.mark.filterwarnings("ignore:.*ill-conditioned")
@pytest.mark.parametrize(
    ("sector", "nodes"),
    [(rg.Sector("pi/3", 1, beta12=1), 6), (rg.Sector("pi/2", d=1, xi=0.3, alpha="pi/2"), 8)],
)
def test_eigenvectors_are_counted_as_the_null_space_has_them(sector, nodes):
    found = rg.spectrum(sector, nodes, levels=12)
    assert found.jordan
    h = rg.matrix(sector, nodes).toarray()
    for same in found.repeated:
        shifted = h - same.energy * np.eye(len(h))
        nullity = [scipy.linalg.null_space(m, 1e-11).shape[1] for m in (shifted, shifted @ shifted)]
        assert nullity == [same.eigenvectors, same.multiplicity]


def test_weights_and_scans_carry_the_left_edge(program):
    sequence = rg.weights(rg.Sector("pi/2", beta12=0.5), parity="even", max_n=12, levels=2)[0]
    assert sequence.towers[0].weight == pytest.approx(7 / 72, abs=1e-3)
    assert sequence.predicted_towers[0].weights[0] == pytest.approx(7 / 72)
    program("scan --lambda pi/2 --beta12 0.5,1 --parity even --max-n 10 --out a.db")
    assert list(rg.read_scan("a.db")["beta12"]) == [0.5, 1]
    with pytest.raises(rg.InvalidInput, match="complex"):
        rg.extrapolate(rg.Sector("pi/2", beta12=5), [2, 4], [-1, -2], 0)
    with pytest.raises(rg.InvalidInput, match="has no spin form"):
        rg.spin_form(rg.Sector("pi/2", beta12=1), 8)


def test_the_limit_takes_half_integer_labels():
    limit = rg.logarithmic_limit(2, 5, 1, 1.5, order=5)
    assert limit.exact == "-1/8"
    assert list(limit.sequence[-1].series) == list(limit.series) == [1, 1, 2, 3, 5, 7]


def test_defects_between_the_edges_are_a_part_of_the_reducible_sector():
    part = rg.Sector("0.4pi", d=2, left_links="odd")
    assert (part.left_links, part.beta12) == ("odd", None)
    levels = rg.spectrum(part, 7, levels=2, vectors="right")
    assert rg.Hamiltonian(part, 7) @ levels.right == pytest.approx(levels.right * levels.energies)
    whole = rg.spectrum(rg.Sector("0.4pi", beta12=levels.reducible_beta12), 7, levels=128)
    assert (2, "odd") in [(one.d, one.left_links) for one in whole.reducible_into]
    assert min(abs(whole.energies - levels.energies[0])) < 1e-9


@pytest.mark.parametrize("r", [1.5, "3/2"])
def test_a_label_may_be_a_half(r):
    (sequence,) = weights = rg.weights(rg.Sector.from_kac(3, 4, r), engine="bethe", max_n=200)
    assert (sequence.r, sequence.s) == (1.5, 1)
    assert sequence.levels[0].weight == pytest.approx(77 / 192, abs=1e-6)
    assert weights.to_frame().r.tolist() == [1.5]
    assert rg.kac(3, 4, r=[1, r], s=1).to_frame().r.tolist() == [1, 1.5]
