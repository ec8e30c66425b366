"""Every public name has a docstring, every call has an example, and every example is right."""

import ast
import doctest
import importlib
import inspect
import itertools
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import robin_gpu as rg

NAMES = [found.name for found in pkgutil.walk_packages(rg.__path__, "robin_gpu.")]
MODULES = [rg, *(importlib.import_module(name) for name in NAMES if name != "robin_gpu._core")]
PUBLIC = [rg, rg.results, rg.errors, rg.dmrg]
CALLED_BY_TENPY = {"init_sites", "init_terms"}


def is_ours(value):
    return getattr(value, "__module__", "").startswith("robin_gpu")


def public_objects():
    for module in PUBLIC:
        names = getattr(module, "__all__", [name for name in vars(module) if name[0] != "_"])
        yield from (value for name in names if is_ours(value := getattr(module, name)))


def undocumented_attributes(body):
    """An attribute is documented by a text on the line after it."""
    for statement, after in itertools.pairwise([*body, None]):
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            name = ast.unparse(getattr(statement, "target", None) or statement.targets[0])
            if name[0] != "_" and not isinstance(after, ast.Expr):
                yield name


@pytest.mark.parametrize("value", sorted(set(public_objects()), key=str), ids=lambda v: v.__name__)
def test_it_is_documented(value):
    assert value.__doc__
    if not inspect.isclass(value):
        assert ">>>" in value.__doc__
        return
    if hasattr(value, "__total__"):  # keywords, which its docstring lists
        assert [key for key in value.__annotations__ if f" {key}: " not in value.__doc__] == []
        return
    if value.__module__.count(".") == 1 and not issubclass(value, (Exception, rg.results.Record)):
        assert ">>>" in value.__doc__
    for base in filter(is_ours, value.__mro__):
        (definition,) = ast.parse(inspect.getsource(base)).body
        assert list(undocumented_attributes(definition.body)) == []
        for name in (name for name in vars(base) if name[0] != "_"):
            member = getattr(base, name)
            if inspect.isroutine(member) or isinstance(member, property):
                assert member.__doc__, name
            if (inspect.isfunction(member) or inspect.ismethod(member)) and is_ours(member):
                assert ">>>" in member.__doc__ or name in CALLED_BY_TENPY, name


@pytest.mark.parametrize(
    "module",
    [module for module in MODULES if ">>>" in Path(module.__file__).read_text()],
    ids=lambda module: module.__name__,
)
def test_its_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # An example may use only what a user would have imported.
    names = {"rg": rg, "np": np} | (vars(module) if module is rg.dmrg else {})
    failed, attempted = doctest.testmod(module, globs=names | {"__name__": module.__name__})
    assert attempted > 0
    assert failed == 0
