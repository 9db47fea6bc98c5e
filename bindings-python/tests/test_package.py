import doctest
import inspect
import tomllib
import typing
from importlib import metadata

import pytest

import tillseal
from shop import ROOT, command

MODULES = [tillseal, tillseal.insika, tillseal.layout, tillseal.rksv, tillseal.sicct]


def test_both_project_files_make_the_same_package():
    top, own = (
        tomllib.loads((ROOT / f / "pyproject.toml").read_text()) for f in (".", "bindings-python")
    )
    assert (top["project"], top["build-system"]) == (own["project"], own["build-system"])
    paths = {"manifest-path": "", "python-source": ""}
    assert top["tool"]["maturin"] | paths == own["tool"]["maturin"] | paths
    assert "profile" not in top["tool"]["maturin"], "users get maturin's default, a release build"


def test_the_wheel_is_abi3_and_has_types_and_the_command():
    assert "-abi3-" in metadata.distribution("tillseal").read_text("WHEEL")
    assert {"py.typed", "_native.pyi"} <= {file.name for file in metadata.files("tillseal")}
    assert command("--version").stdout == f"tillseal {tillseal.__version__}\n"
    assert command("verify").returncode == 2


@pytest.mark.parametrize("module", MODULES)
def test_all_that_is_public_has_a_docstring(module):
    for name in module.__all__:
        thing = getattr(module, name)
        if typing.get_origin(thing):
            continue
        members = vars(thing).items() if inspect.isclass(thing) else []
        methods = [getattr(thing, n) for n, m in members if n[0] != "_" and hasattr(m, "__get__")]
        assert all(inspect.getdoc(one) for one in (thing, *methods)), name
    assert doctest.testmod(module).failed == 0
