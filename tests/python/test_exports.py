"""`to_json` and `to_frame` on every result, against the command's JSON and CSV."""

import json

import numpy as np
import pandas as pd
import pytest

import robin_gpu as rg
from robin_gpu.results import Record

EXAMPLE = "--lambda 0.6pi --w 3 --d 1"
SECTOR = rg.Sector("0.6pi", w=3, d=1)
EDGES = rg.Sector("0.4pi", beta12=0.5)

pytestmark = pytest.mark.filterwarnings("ignore:not resolved")


def parts_of(record):
    yield record
    for value in vars(record).values():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, Record):
                yield from parts_of(item)


@pytest.mark.parametrize(
    ("call", "arguments", "rows"),
    [
        (lambda: rg.weights(SECTOR, max_n=15, levels=2), f"{EXAMPLE} --max-n 15 --levels 2", 4),
        (lambda: rg.weights(SECTOR, max_n=5, verify=True), f"{EXAMPLE} --max-n 5 --verify", None),
        (
            lambda: rg.weights(EDGES, max_n=12, levels=3),
            "--lambda 0.4pi --beta12 0.5 --max-n 12 --levels 3",
            6,
        ),
        (
            lambda: rg.spectrum(EDGES, 6, levels=3, measure=True),
            "spectrum --lambda 0.4pi --beta12 0.5 --N 6 --levels 3 --measure",
            3,
        ),
        (lambda: rg.transfer(SECTOR, 8, levels=2), f"transfer {EXAMPLE} --N 8 --levels 2", 2),
        (lambda: rg.energies(SECTOR, u=0.5), f"energies {EXAMPLE} --u 0.5", 1),
        (lambda: rg.kac(2, 5, r=[1, 2], s=1), "kac --model 2,5 --r 1,2 --s 1", 2),
        (lambda: rg.logarithmic_limit(2, 5, 1, 1.5), "kac --model 2,5 --limit-at 1,3/2", None),
        (lambda: rg.coupling((2, 3), 5, max_n=14), "coupling --model 2,3 --s 5 --max-n 14", 6),
        (
            lambda: rg.forecast(SECTOR, 20, ranks=2),
            f"spectrum {EXAMPLE} --N 20 --dry-run --ranks 2",
            1,
        ),
        (lambda: rg.weights(SECTOR, max_n=26, dry_run=True), f"{EXAMPLE} --max-n 26 --dry-run", 1),
        (lambda: rg.transfer(SECTOR, 20, dry_run=True), f"transfer {EXAMPLE} --N 20 --dry-run", 1),
        (lambda: rg.coupling((2, 3), 5, dry_run=True), "coupling --model 2,3 --s 5 --dry-run", 1),
        (lambda: rg.scan(lambda_=1, w="0:2", dry_run=True), "scan --lambda 1 --w 0:2 --dry-run", 1),
    ],
)
@pytest.mark.filterwarnings("ignore:no weight")
def test_a_result_and_all_its_parts_export(program, call, arguments, rows):
    result = call()
    assert json.loads(result.to_json()) == program(arguments)
    assert rows is None or len(result.to_frame()) == rows
    for part in parts_of(result):
        assert isinstance(part.to_frame(), pd.DataFrame)
        assert json.loads(part.to_json())


def test_tables_have_the_numbers_of_the_commands_csv(program, csv):
    tower = rg.weights(SECTOR, max_n=17, levels=3)
    printed = csv(f"{EXAMPLE} --max-n 17 --levels 3")
    limits, sizes = printed[np.isinf(printed.N)], printed[np.isfinite(printed.N)]
    for name in ("parity", "r", "level", "weight", "error", "k", "resolved"):
        assert tower.to_frame()[name].tolist() == limits[name].tolist()
    assert tower.to_frame().predicted.tolist() == (limits.predicted + limits.k).tolist()
    for name in ("N", "level", "energy", "error"):
        assert tower.to_frame("sizes")[name].tolist() == sizes[name].tolist()
    assert tower.to_frame("sizes").estimate.tolist() == sizes.estimates.tolist()
    assert (
        json.loads(tower[1].to_json())
        == program(f"{EXAMPLE} --max-n 17 --levels 3")["sequences"][1]
    )

    measured = rg.spectrum(EDGES, 5, levels=4, measure=True).to_frame()
    printed = csv("spectrum --lambda 0.4pi --beta12 0.5 --N 5 --levels 4 --measure")
    for name in printed.columns.drop(["multiplicity", "eigenvectors"]):
        assert measured[name].tolist() == printed[name].tolist()


def test_a_sequence_without_weights_has_an_empty_table_with_its_columns():
    with pytest.warns(rg.RobinWarning, match="too few sizes"):
        (even,) = rg.weights(SECTOR, parity="even", max_n=6)
    assert even.to_frame().weight.empty
    with pytest.raises(rg.InvalidInput, match='"weights" or "sizes"'):
        even.to_frame("levels")


def test_the_spin_form_exports_every_digit(tmp_path):
    form = rg.spin_form(SECTOR, 100)
    form.to_json(tmp_path / "chain.json")
    assert rg.SpinForm(**json.loads((tmp_path / "chain.json").read_text())) == form
    assert list(form.to_frame().itertuples(index=False)) == [form]


def test_saving_never_replaces_a_store(program, tmp_path):
    energies = rg.energies(SECTOR)
    energies.to_json(tmp_path / "energies.json")
    assert json.loads((tmp_path / "energies.json").read_text())["bulk"] == energies.bulk
    rg.scan("scan.db", lambda_=1, max_n=4)
    with pytest.raises(rg.InvalidInput, match="store"):
        energies.to_json("scan.db")
    with pytest.raises(rg.InvalidInput, match="nowhere"):
        energies.to_json("nowhere/energies.json")
    assert len(rg.read_scan("scan.db", table="sizes")["N"]) == 4


def test_latex_and_the_selftest_are_the_commands(printed):
    assert rg.kac(2, 5).to_latex() == printed("kac --model 2,5 --format latex")
    checks = rg.selftest(backend="cpu").to_frame()
    assert len(checks) > 10
    assert checks.passed.all()
