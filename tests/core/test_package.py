import ast
import doctest
import re
import subprocess
import sys

import pytest

import core
from riemeans.cli.main import main
from tests.helpers import ROOT

MAY_IMPORT = {
    "core": set(),
    "data_prep": set(),
    "baselines": {"core"},
    "riemeans": {"core", "data_prep"},
    "experiments": {"core", "baselines", "data_prep", "riemeans"},
}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(package):
    nodes = [node for file in (ROOT / package).rglob("*.py") for node in ast.walk(ast.parse(file.read_bytes()))]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {module.split(".")[0] for module in modules} & set(MAY_IMPORT) <= MAY_IMPORT[package] | {package}


CORE_LAYERS = ["runtime", "rows", "search", "relaxation", "sizes", "bounds", "estimator", "choosing"]
BOUNDS = ["low_rank", "prices", "semidefinite"]


def imported_from_core(folder):
    nodes = [node for file in folder.rglob("*.py") for node in ast.walk(ast.parse(file.read_bytes()))]
    names = [f"{node.module}.{name.name}" for node in nodes if isinstance(node, ast.ImportFrom) for name in node.names]
    return [name.split(".")[1:] for name in names if name.startswith("core.")]


def test_the_top_of_core_holds_its_concepts_and_each_imports_only_earlier_ones():
    assert {path.stem for path in (ROOT / "core").iterdir()} - {"__init__", "__pycache__", "internal"} == set(
        CORE_LAYERS
    )
    for place, layer in enumerate(CORE_LAYERS):
        assert {path[0] for path in imported_from_core(ROOT / "core" / layer)} <= set(CORE_LAYERS[: place + 1])


@pytest.mark.parametrize("bound", BOUNDS)
def test_no_bound_knows_of_another_or_of_the_table(bound):
    used = {path[1] for path in imported_from_core(ROOT / "core/bounds" / bound) if path[0] == "bounds"}
    assert used <= {bound, "attempt", "options", "problem", "progress"}


def test_the_library_and_the_command_load_no_heavy_package():
    code = "import sys, core, riemeans.cli.main; print({'hydra', 'matplotlib', 'torch'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


@pytest.mark.parametrize("name", ["solve", "certify", "RiemannianKMeans", "sdp_bound"])
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(sys.modules[getattr(core, name).__module__])
    assert attempted
    assert not failed


def test_the_manuals_check_of_prices():
    assert doctest.testfile(str(ROOT / "docs/certificate.md"), module_relative=False) == (0, 6)


def test_the_readme_shows_real_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / "README.md"), module_relative=False)
    assert attempted
    assert not failed
    command, output = re.search(r"\$ riemeans (.*?)\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL).groups()
    assert main(command.split()) == 0
    assert capsys.readouterr().out == output
