"""`to_json` and `to_frame` on every result, against the command's JSON and CSV."""

import inspect
import json
import re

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


TOWER = f"{EXAMPLE} --max-n 17 --levels 3"
FAR = "--lambda 0.97pi --w 1 --parity even --max-n 16"


def records(key):
    return lambda document: document[key]


def weights_in(*sequences):
    return [level for sequence in sequences for level in sequence["levels"]]


def levels_in(size):
    names = {"energies": "energy", "eigenvalues": "eigenvalue", "errors": "error"}
    names |= {"imaginary": "imaginary", "reduced": "reduced", "estimates": "estimate"}
    return pd.DataFrame({names[key]: size[key] for key in names if key in size}).to_dict("records")


def sizes_in(*sequences):
    return [row for sequence in sequences for size in sequence["sizes"] for row in levels_in(size)]


def stored(table):
    rg.scan("a.db", lambda_=["0.6pi", "0.97pi"], w=3, d=1, max_n=14, levels=2)
    return rg.read_scan("a.db", table=table)


def reported(rows_in):
    return lambda document: rows_in(
        *(s for point in document["points"] for s in point["sequences"])
    )


def assert_same(frame, other):
    """In each column of the other. A list is its items with spaces between them."""

    def plain(cell):
        if isinstance(cell, list):
            return " ".join(map(str, cell))
        return None if pd.isna(cell) or cell == "" else cell

    assert len(frame) == len(other) > 0
    for name in other:
        ours, theirs = ([plain(cell) for cell in table[name].tolist()] for table in (frame, other))
        assert ours == theirs or list(map(str, ours)) == list(map(str, theirs)), name


def assert_typeset(frame, latex):
    """Each weight or level stands in its row, within the error that is shown for it."""
    rows = [line for line in latex.splitlines() if line.endswith(r"\\")][1:]
    name = next(name for name in ("weight", "energy", "eigenvalue", "beta") if name in frame)
    for row, value, error in zip(rows, frame[name], frame["error"], strict=True):
        found = re.search(r"\$(-?\d+\.(\d+))\((\d+)\)(?:\\times10\^\{(-?\d+)\})?\$", row)
        assert (found is None) == np.isnan(value)
        if found:
            scale = 10.0 ** int(found[4] or 0)
            shown = int(found[3]) * 10.0 ** -len(found[2]) * scale
            assert error <= shown * (1 + 1e-9)
            assert float(found[1]) * scale == pytest.approx(value, abs=shown)


@pytest.mark.parametrize(
    ("call", "arguments", "rows_in"),
    [
        (
            lambda: rg.weights(SECTOR, max_n=17, levels=3),
            TOWER,
            lambda d: weights_in(*d["sequences"]),
        ),
        (
            lambda: rg.weights(rg.Sector("0.97pi", w=1), parity="even", max_n=16),
            FAR,
            lambda d: weights_in(*d["sequences"]),
        ),
        (
            lambda: rg.weights(EDGES, max_n=12, levels=3),
            "--lambda 0.4pi --beta12 0.5 --max-n 12 --levels 3",
            lambda d: weights_in(*d["sequences"]),
        ),
        (
            lambda: rg.spectrum(EDGES, 5, levels=4, measure=True),
            "spectrum --lambda 0.4pi --beta12 0.5 --N 5 --levels 4 --measure",
            levels_in,
        ),
        (
            lambda: rg.transfer(SECTOR, 8, levels=2),
            f"transfer {EXAMPLE} --N 8 --levels 2",
            levels_in,
        ),
        (
            lambda: rg.coupling((2, 3), 5, max_n=14),
            "coupling --model 2,3 --s 5 --max-n 14",
            records("sizes"),
        ),
        (lambda: rg.kac(2, 5, r=[1, 2]), "kac --model 2,5 --r 1,2", records("entries")),
        (
            lambda: rg.logarithmic_limit(2, 5, 1, 1.5),
            "kac --model 2,5 --limit-at 1,3/2",
            records("sequence"),
        ),
        (lambda: rg.energies(SECTOR), f"energies {EXAMPLE}", lambda d: [{"bulk": d["bulk"]}]),
        (lambda: rg.states(SECTOR, 6), f"states {EXAMPLE} --N 6", records("states")),
        (lambda: stored("weights"), "report a.db", reported(weights_in)),
        (lambda: stored("sizes"), "report a.db --table sizes", reported(sizes_in)),
    ],
)
def test_every_format_has_the_same_values(printed, program, csv, call, arguments, rows_in):
    result = call()
    frame, table = result.to_frame(), csv(arguments)
    assert_same(frame, pd.DataFrame(rows_in(program(arguments)), dtype=object))
    if isinstance(result, rg.results.Weights):
        sizes = result.to_frame("sizes")
        assert_same(sizes, pd.DataFrame(sizes_in(*program(arguments)["sequences"])))
        table = table.rename(columns={"estimates": "estimate"})
        assert_same(table[np.isfinite(table.N)], sizes)
        assert_same(table[np.isinf(table.N)], frame)
    elif isinstance(result, rg.results.Coupling | rg.results.LogarithmicLimit):
        assert_same(table[:-1], frame)  # the last row is the limit
    else:
        assert_same(frame, table)
    if hasattr(result, "to_latex"):
        assert result.to_latex() == printed(f"{arguments} --format latex")
    if "error" in frame:
        assert_typeset(
            frame if isinstance(result, rg.results.Weights) else table, result.to_latex()
        )


def test_each_level_has_its_own_prediction_and_labels_are_whole(csv):
    job = f"{EXAMPLE} --parity even --engine bethe --max-n 40 --levels 3"
    assert csv(job).predicted.tolist()[-3:] == [-0.125, 0.875, 1.875]
    rg.scan("a.db", lambda_="0.6pi", w=3, alpha=["0.8pi", 1], parity="even", max_n=6)
    labels = rg.read_scan("a.db").to_frame()["r"]
    assert pd.api.types.is_integer_dtype(labels)
    assert labels.isna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("command", "call", "only_typed"),
    [
        ("", rg.weights, ""),
        ("spectrum", rg.spectrum, "eigenvectors"),
        ("transfer", rg.transfer_weights, ""),
        ("coupling", rg.coupling, "plot"),
        ("scan", rg.scan, ""),
        ("plot", rg.plot, ""),
    ],
)
def test_every_option_is_a_keyword(printed, command, call, only_typed):
    flags = re.findall(r"^ +(?:-h, ?)?--([\w-]+)", printed(f"{command} --help"), re.MULTILINE)
    keywords = {
        *inspect.signature(call).parameters,
        *rg.Options.__annotations__,
        *rg.Grid.__annotations__,
        *rg.Couplings.__annotations__,
        "ylim",
    }
    unmatched = {flag.replace("-", "_") for flag in flags} - {key.rstrip("_") for key in keywords}
    assert "quiet" in flags
    assert unmatched - {"help", "version", "format", "out"} == set(only_typed.split())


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
