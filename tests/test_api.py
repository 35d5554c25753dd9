import pkgutil
import subprocess
import sys

import pytest

import optform


@pytest.mark.parametrize("name", optform.__all__)
def test_a_public_name_resolves_and_is_documented(name):
    value = getattr(optform, name)
    assert value.__name__ == name
    assert value.__doc__


def test_no_submodule_shares_a_name_with_the_api():
    submodules = {module.name for module in pkgutil.iter_modules(optform.__path__)}
    assert "formats" in submodules
    assert not submodules & set(optform.__all__)


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'verfy'"):
        _ = optform.verfy


def test_dir_lists_the_api():
    assert set(optform.__all__) <= set(dir(optform))


def imported_by(module):
    script = f"import sys, {module}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_importing_the_package_loads_no_dependency():
    assert not imported_by("optform") & {"lark", "gmpy2", "rich", "click"}


def test_the_reference_checker_needs_only_the_ir_and_diagnostics():
    modules = imported_by("optform.checker.reference")
    parts = {name.split(".")[1] for name in modules if name.startswith("optform.")}
    assert parts <= {"checker", "ir", "diagnostics"}
    assert "lark" not in modules
