"""TeNPy on the bridge, against the engines."""

import importlib
import sys

import pytest
from tenpy.algorithms import dmrg

import robin_gpu as rg
from robin_gpu.dmrg import SpinModel


@pytest.mark.parametrize(
    ("sector", "size", "engine"),
    [
        (rg.Sector("0.6pi", w=3, d=1), 20, "spin"),
        (rg.Sector("0.3pi", w=1, d=3, xi=0.4, alpha=1.1), 13, "link"),
        (rg.Sector("0.6pi", w=3, d=1), 64, "bethe"),
    ],
)
def test_dmrg_finds_the_ground_state(sector, size, engine):
    model = SpinModel(sector, size)
    options = {"trunc_params": {"chi_max": 128, "svd_min": 1e-7}, "max_E_err": 1e-11}
    energy = dmrg.run(model.initial_state(), model, options)["E"]
    assert energy == pytest.approx(rg.spectrum(sector, size, engine=engine).energies[0], abs=1e-9)


def test_without_tenpy_the_remedy_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "robin_gpu.dmrg")
    monkeypatch.setitem(sys.modules, "tenpy.models.lattice", None)
    with pytest.raises(ModuleNotFoundError, match="pip install physics-tenpy"):
        importlib.import_module("robin_gpu.dmrg")
