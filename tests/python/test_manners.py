"""Bad arguments, Ctrl-C, threads and the progress bar."""

import contextlib
import io
import os
import signal
import sys
import threading
import warnings

import numpy as np
import pytest

import robin_gpu as rg

SECTOR = rg.Sector("0.6pi", w=3, d=1)
SIZES = [4, 6, 8, 10, 12]


@pytest.mark.parametrize(
    ("call", "kind", "complaint"),
    [
        (lambda: rg.Sector(4.0), rg.InvalidInput, "between 0 and pi"),
        (lambda: rg.Sector("0.6 pie"), rg.InvalidInput, "^lambda: cannot read"),
        (lambda: rg.Sector(np.nan), rg.InvalidInput, "as an angle"),
        (lambda: rg.Sector(1j), rg.InvalidInput, "real number"),
        (lambda: rg.Sector(1, w=2.5), rg.InvalidInput, "whole number"),
        (lambda: rg.Sector(1, w=-1), rg.InvalidInput, "out of range"),
        (lambda: rg.Sector(1, w=1, r=1), rg.InvalidInput, "^w and r say the same"),
        (lambda: rg.Sector.from_kac(2, 4, 1), rg.InvalidInput, "coprime"),
        (lambda: rg.spectrum(rg.Sector("2pi/3", 1), 6), rg.InvalidInput, "singular"),
        (lambda: rg.spectrum("0.6pi", 6), TypeError, "must be a Sector"),
        (lambda: rg.spectrum(SECTOR, 1), rg.InvalidInput, "empty"),
        (lambda: rg.spectrum(SECTOR, 60), rg.OutOfMemory, "would fit"),
        (lambda: rg.spectrum(SECTOR, 64), rg.InvalidInput, 'engine="bethe"'),
        (lambda: rg.spectrum(SECTOR, 8, level=2), TypeError, "no keyword 'level'"),
        (lambda: rg.spectrum(SECTOR, 8, vectors="up"), rg.InvalidInput, "left, right"),
        (lambda: rg.spectrum(SECTOR, 8, vectors="left", engine="bethe"), ValueError, "link"),
        (lambda: rg.spectrum(SECTOR, 20, max_memory="10M"), MemoryError, "max_memory|would fit"),
        (lambda: rg.spectrum(SECTOR, 8, backend="cuda", device=99), rg.DeviceUnavailable, "."),
        (lambda: rg.spectrum(SECTOR, 8, progress=True), rg.InvalidInput, "function"),
        (lambda: rg.spectrum(rg.Sector.from_kac(2, 5, 1, 2), 8), rg.InvalidInput, "odd N"),
        (lambda: rg.Hamiltonian(SECTOR, 60), rg.OutOfMemory, "needs at least"),
        (lambda: rg.Hamiltonian(SECTOR, 8) @ np.ones(55), ValueError, "mismatch"),
        (lambda: rg.Hamiltonian(SECTOR, 8) @ np.ones((55, 2)), ValueError, "mismatch"),
        (lambda: rg.Hamiltonian(SECTOR, 8) @ np.full(56, "1"), rg.InvalidInput, "dtype"),
        (lambda: rg.Hamiltonian(SECTOR, 8) @ np.full(56, None), rg.InvalidInput, "dtype"),
        (lambda: rg.matrix(SECTOR, 50), rg.OutOfMemory, "stores no matrix"),
        (lambda: rg.matrix(SECTOR, 8, "e8"), rg.InvalidInput, "no e_8"),
        (lambda: rg.states(SECTOR, 40), rg.InvalidInput, "limit goes up to"),
        (lambda: rg.extrapolate(SECTOR, SIZES, [1, 2], 0), rg.InvalidInput, "each of the 5"),
        (lambda: rg.extrapolate(SECTOR, SIZES, [1j] * 5, 0), rg.InvalidInput, "real numbers"),
        (lambda: rg.extrapolate(SECTOR, SIZES, [np.inf] * 5, 0), rg.InvalidInput, "finite"),
        (lambda: rg.extrapolate(SECTOR, [4, 5], [1, 2], 0), rg.InvalidInput, "one parity"),
        (lambda: rg.extrapolate(SECTOR, [4.5], [1], 0), rg.InvalidInput, "whole numbers"),
        (lambda: rg.extrapolate(SECTOR, [4], [[1, 2]], [[0] * 3]), rg.InvalidInput, "3 errors"),
        (lambda: rg.weights(SECTOR, N=range(10**12)), rg.InvalidInput, "from 1 to 1000000 values"),
        (lambda: rg.spectrum(SECTOR, 8, start=np.ones(55)), rg.InvalidInput, "55 components"),
        (lambda: rg.spectrum(SECTOR, 8, start=np.zeros((56, 2))), rg.InvalidInput, "is zero"),
        (lambda: rg.spectrum(SECTOR, 8, start="flat"), rg.InvalidInput, "no vector"),
        (lambda: rg.spectrum(SECTOR, 8, start=[]), rg.InvalidInput, "no vector"),
        (lambda: rg.weights(SECTOR, ranks=4), rg.InvalidInput, "only for a forecast"),
        (lambda: rg.scan(lambda_=1), rg.InvalidInput, "out is missing"),
        (lambda: rg.scan("a.db"), rg.InvalidInput, "lambda"),
        (lambda: rg.scan("a.db", lambda_=1, ranks=2), TypeError, "no keyword 'ranks'"),
        (lambda: rg.scan(job="nowhere.toml"), rg.InvalidInput, "cannot read the job file"),
        (lambda: rg.plot("weight s", "a.db"), rg.InvalidInput, "weights, boundary"),
        (lambda: rg.plot("weights"), rg.InvalidInput, "no store is named"),
        (lambda: rg.states(SECTOR, 16).plot(), rg.InvalidInput, "too many to draw"),
        (lambda: rg.read_scan("nowhere.db"), rg.InvalidInput, "no file"),
        (lambda: rg.read_scan(b"\xff.db"), rg.InvalidInput, "no file"),
        (lambda: rg.read_scan(__file__), rg.InvalidInput, "not a scan store"),
    ],
)
def test_bad_arguments_are_named(call, kind, complaint):
    with pytest.raises(kind, match=complaint):
        call()


def test_an_error_names_its_keyword_and_leaves_a_files_name_alone():
    with pytest.raises(rg.InvalidInput) as caught:
        rg.spectrum(SECTOR, 8, max_memory="much")
    assert (caught.value.parameter, caught.value.remedy) == (
        "max_memory",
        "write it like 8G or 500M",
    )
    with pytest.raises(rg.InvalidInput, match="no file 'a --max-n 3'"):
        rg.read_scan("a --max-n 3")


def test_no_odd_value_crashes_or_escapes_as_another_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    odd = [
        None,
        -1,
        0,
        2**31,
        2**64,
        10**400,
        -(10**9),
        10**9,
        1e-320,
        1e300,
        np.nan,
        -np.inf,
        2j,
        "",
        "\0",
        "\ud800",
        "π",
        b"\xff",
        [],
        [[1]],
        {},
        np.ones((2, 2)),
        np.array(3),
        True,
        object(),
    ]
    solving = {"levels": 1, "tol": 1e-9, "seed": 1, "threads": 1, "device": 0, "max_memory": "1G"}
    for function, good in [
        (rg.Sector, {"lambda_": 1, "w": 1, "d": 1, "xi": 0.3, "beta1": 2}),
        (rg.Sector.from_kac, {"p": 2, "p_prime": 5, "r": 1, "s": 1}),
        (rg.spectrum, {"sector": SECTOR, "N": 6, "vectors": "right", "checkpoint": None} | solving),
        (rg.spectrum, {"sector": SECTOR, "N": 6, "start": np.ones(15)}),
        (rg.scan, {"lambda_": 1, "w": 1, "max_n": 4, "shard": "0/1", "job": None, "dry_run": True}),
        (rg.forecast, {"sector": SECTOR, "N": 6, "ranks": 2}),
        (rg.weights, {"sector": SECTOR, "N": [2, 4], "parity": "even", "engine": "bethe"}),
        (rg.transfer, {"sector": SECTOR, "N": 4, "u": 0.5, "levels": 1}),
        (rg.energies, {"sector": SECTOR, "u": 0.5}),
        (rg.kac, {"p": 2, "p_prime": 5, "r": 1, "s": 1, "N": 4, "order": 3}),
        (rg.states, {"sector": SECTOR, "N": 6, "limit": 2, "first": 0}),
        (rg.matrix, {"sector": SECTOR, "N": 6, "operator": "H"}),
        (rg.Hamiltonian, {"sector": SECTOR, "N": 6, "threads": 1}),
        (rg.spin_form, {"sector": SECTOR, "N": 6}),
        (rg.extrapolate, {"sector": SECTOR, "sizes": SIZES, "energies": [-1] * 5, "errors": 0}),
    ]:
        refused = 0
        for name, value in ((name, value) for name in good for value in odd):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rg.RobinWarning)
                try:
                    function(**good | {name: value})
                except rg.Error:
                    refused += 1
                except TypeError:
                    assert name == "sector"
        assert refused > len(odd) / 2, function


@pytest.fixture
def no_forced_switches():
    """Another thread then runs only while this one has released the GIL."""
    interval = sys.getswitchinterval()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(interval)
    signal.signal(signal.SIGINT, handler)


@pytest.mark.usefixtures("no_forced_switches")
@pytest.mark.parametrize(
    ("function", "size"), [(rg.spectrum, 24), (rg.weights, [12, 24]), (rg.transfer, 22)]
)
def test_ctrl_c_from_another_thread_stops_a_solve(function, size):
    fractions = []
    has_begun = threading.Event()

    def progress(fraction):
        fractions.append(fraction)
        has_begun.set()

    def interrupt():
        has_begun.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        function(SECTOR, N=size, levels=2, backend="cpu", progress=progress)
    assert fractions[-1] < 1


def test_what_a_progress_function_raises_comes_through():
    with pytest.raises(ZeroDivisionError):
        rg.spectrum(SECTOR, 14, progress=lambda _: 1 / 0)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_shows_only_on_a_terminal(monkeypatch):
    monkeypatch.setattr("robin_gpu._calls._BAR_DELAY", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    for stream, quiet, shown in [
        (Terminal(), False, True),
        (Terminal(), True, False),
        (io.StringIO(), False, False),
    ]:
        with contextlib.redirect_stderr(stream):
            rg.spectrum(SECTOR, 14, quiet=quiet)
        assert ("%|" in stream.getvalue()) == shown


def test_a_doubtful_weight_is_a_warning_at_the_callers_line():
    with pytest.warns(rg.RobinWarning, match="not resolved for even N.*raise max_n") as caught:
        (sequence,) = rg.weights(rg.Sector("0.97pi"), parity="even", max_n=12)
    assert [warning.filename for warning in caught] == [__file__]
    assert not sequence.levels[0].resolved
    assert "not resolved" in sequence._repr_html_()
