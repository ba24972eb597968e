"""Who may import whom, and that every released name still leads somewhere."""

import ast
import re
import runpy
import sys

import pytest
import yaml
from hydra.utils import get_object

from experiments import toolkit
from experiments.planning import config_files
from experiments.released_paths import PANEL_KINDS
from tests.helpers import ROOT

STAGES = ["planning", "running", "storing", "reporting"]
RELEASED = {
    group: names.split()
    for group, names in yaml.safe_load((ROOT / "tests/experiments/released_names.yaml").read_text()).items()
}


def nodes(pattern):
    return [node for file in (ROOT / "experiments").glob(pattern) for node in ast.walk(ast.parse(file.read_bytes()))]


def imports(pattern):
    found = nodes(pattern)
    names = {f"{node.module}.{each.name}" for node in found if isinstance(node, ast.ImportFrom) for each in node.names}
    return names | {each.name for node in found if isinstance(node, ast.Import) for each in node.names}


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_imports_only_earlier_stages(stage):
    used = {name.split(".")[1] for name in imports(f"{stage}/**/*.py") if name.startswith("experiments.")}
    assert stage in used
    assert used <= {*STAGES[: STAGES.index(stage) + 1], "released_paths"}


def test_the_engine_names_no_experiment_and_no_solver():
    texts = {node.value for stage in STAGES for node in nodes(f"{stage}/**/*.py") if isinstance(node, ast.Constant)}
    names = {file.stem for group in ("exp", "solver") for file in ROOT.glob(f"conf/**/{group}/*.yaml")}
    assert texts & names <= {"exact", "deadline", "faiss", "superkmeans"}  # A column, a message, and two packages.


def test_a_benchmark_imports_only_what_the_manual_offers_to_anyone():
    manual = set(re.findall(r"[\w.]+", " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/extending.md").read_text()))))
    own = "experiments.benchmarks.shared."
    used = {
        name for name in imports("benchmarks/**/*.py") if name.startswith("experiments") and not name.startswith(own)
    }
    assert {name.rpartition(".")[0] for name in used} == {"experiments", "experiments.adapters", "experiments.toolkit"}
    assert {name.rpartition(".")[2] for name in used} | set(toolkit.__all__) <= manual


def test_the_paper_needs_no_benchmark():
    assert not [name for name in imports("paper/**/*.py") if name.startswith("experiments.benchmarks")]
    assert not [file for file in ROOT.glob("conf/*/*.yaml") if "experiments.benchmarks" in file.read_text()]


def test_each_benchmark_is_one_file():
    files = {file.stem for file in ROOT.glob("experiments/benchmarks/[!_]*.py")}
    assert files == set(config_files.experiments((config_files.BENCHMARKS_FOLDER,)))


@pytest.mark.parametrize("group", ["exp", "solver", "data"])
def test_every_released_name_has_its_file(group):
    assert [name for name in RELEASED[group] if not config_files.find(group, name)] == []


def test_a_benchmarks_solver_and_data_go_with_an_experiment_of_the_paper():
    config = config_files.load_config(["+exp=cytof", "solver=[faiss,nlr]", "data=workloads"])
    assert {"faiss", "nlr"} <= set(config.solver)
    assert config.data._target_ == "data_prep.workloads.workloads"


def test_a_released_import_path_leads_to_the_function_itself():
    for path in [*RELEASED["paths"], *PANEL_KINDS.values(), "experiments.plots.style.look"]:
        function = get_object(path)
        assert function is get_object(f"{function.__module__}.{path.rpartition('.')[2]}"), path
    with pytest.raises(ImportError):
        get_object("experiments.race.stroll")


@pytest.mark.parametrize("name", ["alarms", "choosing", "large", "reading", "startup"])
def test_a_released_command_starts(name, monkeypatch, capsys):
    monkeypatch.delitem(sys.modules, f"experiments.{name}", raising=False)
    monkeypatch.setattr(sys, "argv", ["", "--help"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module(f"experiments.{name}", run_name="__main__", alter_sys=True)
    assert f"usage: python -m experiments.{name}" in capsys.readouterr().out
