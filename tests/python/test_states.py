"""Link states as arrays, starting vectors, and the eigenvectors of the spin form."""

import itertools
import json
import pickle
import tracemalloc

import numpy as np
import pytest

import robin_gpu as rg


def all_words(nodes, keep):
    words = []
    for word in range(2**nodes):
        steps = [1 if word >> node & 1 else -1 for node in range(nodes)]
        if keep(sum(steps), -min(0, *itertools.accumulate(steps))):
            words.append(word)
    return words


@pytest.mark.parametrize(
    ("sector", "nodes", "keep"),
    [
        (rg.Sector(1), 1, lambda excess, _: excess == 1),
        (rg.Sector(1, w=3, d=1), 12, lambda excess, _: excess == 2),
        (rg.Sector(1, w=1, d=4), 13, lambda excess, _: excess == -3),
        (rg.Sector(1, w=1, d=2, boundary="kac"), 13, lambda excess, dip: excess == -1 and dip <= 2),
        (rg.Sector(1, beta12=1), 9, lambda *_: True),
    ],
)
def test_the_words_are_those_that_the_manual_describes(sector, nodes, keep):
    expected = all_words(nodes, keep)
    basis = rg.states(sector, nodes)
    assert basis.words.dtype == np.int64
    assert basis.words.tolist() == expected
    assert (basis.bits @ 2 ** np.arange(nodes)).tolist() == expected
    for first in range(0, len(expected), 37):
        part = rg.states(sector, nodes, first=first, limit=50)
        assert part.words.tolist() == expected[first : first + 50]
        assert part.patterns.tolist() == basis.patterns[first : first + 50].tolist()
        assert part.states[0].rank == first


def test_every_form_of_the_states_is_the_commands(sector, program):
    document = program("states --lambda 0.6pi --w 3 --d 1 --N 15 --limit 5000")
    basis = pickle.loads(pickle.dumps(rg.states(sector, 15, limit=5000)))
    assert json.loads(basis.to_json()) == document
    assert basis.to_frame().to_dict("records") == document["states"]
    assert ">7</text>" in rg.states(sector, 6, first=7, limit=1).plot()._repr_svg_()


def test_millions_of_words_make_no_python_objects(sector):
    tracemalloc.start()
    basis = rg.states(sector, 24)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1e6
    assert len(basis.words) == basis.dimension == 2496144
    assert (np.diff(basis.words.astype(np.int64)) > 0).all()
    assert (basis.bits.sum(axis=1) == 13).all()
    last = rg.states(rg.Sector(1, beta12=1), 62, first=2**62 - 1)
    assert (last.words.tolist(), last.to_frame()["rank"].item()) == ([2**62 - 1], 2**62 - 1)


def test_a_nearby_sectors_vectors_are_a_start(sector):
    nearby = rg.spectrum(rg.Sector("0.6001pi", w=3, d=1), 16, levels=3, vectors="right")
    cold = rg.spectrum(sector, 16, levels=3, vectors="right")
    for start in (nearby.right, 1j * nearby.right, nearby.right.sum(axis=1).tolist()):
        warm = rg.spectrum(sector, 16, levels=3, start=start)
        assert warm.energies == pytest.approx(cold.energies, abs=1e-11)
        assert warm.steps < cold.steps


def test_the_spin_ground_state_of_free_fermions_has_their_occupations(program):
    sector = rg.Sector("pi/2", xi="0.2pi", alpha="0.4pi")
    form = rg.spin_form(sector, 14)
    hopping = -np.eye(14, k=1) - np.eye(14, k=-1)
    hopping[0, 0], hopping[-1, -1] = form.first_field, form.last_field
    filled = np.linalg.eigh(hopping)[1][:, : form.ones]

    found = rg.spectrum(sector, 14, engine="spin", vectors="right")
    occupations = found.right[:, 0] ** 2 @ rg.states(sector, 14).bits
    assert occupations == pytest.approx((filled**2).sum(axis=1), abs=1e-10)
    program(
        "spectrum --lambda pi/2 --xi 0.2pi --alpha 0.4pi --N 14 --engine spin --eigenvectors v.npy"
    )
    assert np.load("v.npy") == pytest.approx(found.right, abs=1e-12)
