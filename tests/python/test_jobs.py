"""Each call against the command line, closed forms and outside values."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import robin_gpu as rg

EXAMPLE = "--lambda 0.6pi --w 3 --d 1"


def assert_has_keys(result, document):
    """Every key of the JSON is an attribute with that value."""
    for key, expected in document.items():
        if key == "vectors" and isinstance(result, rg.results.Spectrum):
            continue  # a count, which Python withholds
        found = getattr(result, key)
        if isinstance(expected, list) and expected and isinstance(expected[0], dict):
            for part, entry in zip(found, expected, strict=True):
                assert_has_keys(part, entry)
        elif isinstance(expected, dict) and key != "parameters":
            assert_has_keys(found, expected)
        elif isinstance(expected, list) and expected and not isinstance(expected[0], str):
            assert isinstance(found, np.ndarray)
            assert found.tolist() == expected, key
        elif expected != []:
            assert found == expected, key


def test_results_have_the_keys_and_digits_of_the_json(sector, program):
    for result, arguments in [
        (rg.weights(sector, max_n=15, levels=2, verify=True), "--max-n 15 --levels 2 --verify"),
        (
            rg.spectrum(sector, 12, levels=3, engine="spin", tol=1e-9, seed=7),
            "spectrum --N 12 --levels 3 --engine spin --tol 1e-9 --seed 7",
        ),
        (rg.energies(sector, u="0.2pi"), "energies --u 0.2pi"),
        (rg.transfer(sector, 8, u=0.5, levels=2), "transfer --N 8 --u 0.5 --levels 2"),
        (rg.transfer_weights(sector, N=range(2, 13, 2)), "transfer --N 2:12:2"),
        (rg.states(sector, 6), "states --N 6"),
        (rg.forecast(sector, 24, ranks=4), "spectrum --N 24 --ranks 4 --dry-run"),
    ]:
        assert_has_keys(result, program(f"{arguments} {EXAMPLE}"))
        assert "<table>" in result._repr_html_() or "Peak memory" in repr(result)
    assert_has_keys(rg.kac(2, 5, r=[-1, 2], N=8), program("kac --model 2,5 --r -1,2 --N 8"))


def test_a_weight_and_a_character():
    sequences = rg.weights(rg.Sector.from_kac(3, 5, r=0, s=1), parity="even", max_n=16, levels=4)
    assert isinstance(sequences, list)
    (tower,) = sequences
    assert [level.k for level in tower.levels] == [0, 1, 2, 2]
    for level in tower.levels:
        assert level.weight == pytest.approx(-7 / 240 + level.k, abs=3 * level.error)
    assert tower.character.measured[:2].tolist() == [1, 1]
    assert "-7/240" in tower._repr_html_()
    assert repr(pickle.loads(pickle.dumps(sequences))) == repr(sequences)


def test_sectors_are_named_in_any_way(sector):
    assert sector == rg.Sector(sector.lambda_, 3, 1, xi=sector.xi, alpha=sector.alpha)
    assert len({sector, rg.Sector("108deg", w=np.int64(3), s=2), rg.Sector(model=(2, 5))}) == 2
    assert pickle.loads(pickle.dumps(sector)) == sector
    assert sector.central_charge == -4.4
    labelled = rg.Sector.from_kac(2, 5, r=1, s=2)
    assert (labelled.w, labelled.d, labelled.parity) == (2, 1, "odd")
    assert [sequence.parity for sequence in rg.weights(labelled, max_n=13)] == ["odd"]
    for angle in np.random.default_rng(1).uniform(0.1, 3, 200):
        assert rg.Sector(angle).lambda_ == angle


def test_a_kac_table_has_the_exact_weights():
    for entry in rg.kac(2, 5).entries:
        charge = 5 * entry.r - 2 * (entry.s - Fraction(1, 2))
        assert Fraction(entry.exact) == (charge**2 - 9) / 40


def test_the_right_ground_state_counts_alternating_sign_matrices():
    percolation = rg.Sector(math.pi / 3, xi=0)
    for size, total in enumerate([2, 6, 33, 286, 4420, 109820, 4799134, 340879665], start=2):
        ground = rg.spectrum(percolation, size, vectors="right").right[:, 0]
        counts = ground * total / ground.sum()
        assert counts == pytest.approx(counts.round(), abs=1e-3)
        assert counts.min() == pytest.approx(1, abs=1e-6)


def test_vectors_are_biorthogonal_and_not_copied(sector):
    left, right = (rg.spectrum(sector, 16, levels=6, vectors=s) for s in ("left", "right"))
    left, right = left.left, right.right
    assert right.shape == (11440, 6)
    assert right.flags.f_contiguous
    assert not right.flags.owndata
    overlaps = np.abs(left.T @ right)
    assert overlaps.diagonal().min() > 1e-3
    assert (overlaps - np.diag(overlaps.diagonal())).max() < 1e-10
    assert rg.spectrum(sector, 8).right is None


def test_a_bethe_tower_has_grades_and_says_that_it_is_constructed(sector):
    found = rg.spectrum(sector, 14, levels=7, engine="bethe")
    assert found.energies == pytest.approx(rg.spectrum(sector, 14, levels=7).energies, abs=1e-10)
    assert list(found.grades[:4]) == [0, 1, 2, 2]
    assert rg.spectrum(sector, 6).grades is None
    (even,) = rg.weights(sector, parity="even", max_n=40, levels=4, engine="bethe")
    assert [level.weight for level in even.levels] == pytest.approx(
        [-0.125, 0.875, 1.875, 1.875], abs=1e-5
    )
    assert even.character.by_construction
    assert (list(even.character.measured), list(even.character.constructed)) == ([], [1, 1, 2])


def test_energies_of_any_solver_are_extrapolated(sector):
    sizes = [64, 48, 40, 32, 24, 20, 16, 12]
    energies = np.array([rg.spectrum(sector, N, engine="bethe").energies[0] for N in sizes])
    noise = np.random.default_rng(2).uniform(-1e-10, 1e-10, len(sizes))
    (level,) = rg.extrapolate(sector, sizes, energies + noise, 1e-10).levels
    assert level.resolved
    assert abs(level.weight + 0.125) < 3 * level.error < 1e-4

    spectra = [rg.spectrum(sector, N, levels=6) for N in range(2, 17, 2)]
    tower = rg.extrapolate(
        sector, [s.N for s in spectra], [s.energies for s in spectra], [s.errors for s in spectra]
    )
    assert [level.k for level in tower.levels[:2]] == [0, 1]
    with pytest.warns(rg.RobinWarning, match="too few sizes"):
        assert rg.extrapolate(sector, sizes[:3], energies[:3], 0).levels == []


def test_a_scan_becomes_a_data_frame(program, root):
    for shard in (0, 1):
        program(f"scan --lambda 0.6pi,2pi/3 --w 1,3 --d 1 --max-n 15 --out s.db --shard {shard}/2")
    scan = rg.read_scan("s.db")
    table = pd.DataFrame(scan)
    assert len(table) == 8
    good = table[table.resolved]
    assert len(good) >= 4
    assert (abs(good.weight - good.predicted) < 3 * good.error).all()
    assert table[table.status == "singular"].weight.isna().tolist() == [True, True]
    assert scan._repr_html_().count("<tr>") == 9
    assert rg.read_scan(root / "tests/data/store-v1.db")["resolved"].any()


def test_a_time_limit_saves_and_the_same_call_goes_on(sector, tmp_path):
    file = tmp_path / "solve.ckpt"
    with pytest.warns(rg.RobinWarning, match="time limit"):
        stopped = rg.spectrum(sector, 14, vectors="right", checkpoint=file, time_limit=0)
    assert stopped.stopped
    assert (stopped.converged, stopped.right) == (False, None)
    resumed = rg.spectrum(sector, 14, vectors="right", checkpoint=file)
    assert np.array_equal(resumed.right, rg.spectrum(sector, 14, vectors="right").right)
