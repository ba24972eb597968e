"""A run that has failed, or lacks some of the reference run's data, never replaces it."""

import shutil
import subprocess

import pytest

from experiments import reproduce, run
from tests.experiments.conftest import EXPERIMENT
from tests.helpers import ROOT, made_up_cells, write_made_up_himc

QUICK_ON_IRIS = """
# @package _global_
defaults: [{override /data: instances}, {override /solver: [kmeans1]}]
repeats: 1
exp: {name: known_optima, parts: {main: {}}}
"""


def copy_of_stored(lab, name):
    shutil.copytree(ROOT / "results" / name, lab.folder / "results" / name, ignore=shutil.ignore_patterns("runs"))
    return lab.folder / "results" / name / "trials.csv"


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("known_optima", ["exp.timing=false"], "data sets, such as"),
        ("convergence", [], "lacks the data of its part 'cytof'"),
        ("scaling", ["budget=smoke", "exp.timing=false"], "at the paper's budget"),
    ],
)
def test_the_reference_run_is_kept(lab, command, name, arguments, reason):
    file = copy_of_stored(lab, name)
    before = file.read_bytes()
    assert reason in command(f"+exp={name}", "solver=kmeans1", "repeats=1", "reference=true", *arguments)
    assert file.read_bytes() == before
    assert len(lab.table(f"results/{name}/runs/*/trials.csv"))


@pytest.mark.slow
def test_the_papers_data_replaces_a_stand_in_but_not_the_reverse(lab, command, monkeypatch):
    made_up_cells().to_csv("cells.csv", index=False)
    arguments = ["+exp=cytof", "solver=kmeans1", "repeats=1", "data.path=cells.csv", "data.n=50", "reference=true"]
    copy_of_stored(lab, "cytof")
    write_made_up_himc()
    with monkeypatch.context() as patch:
        patch.setattr("data_prep.cytof._FULL_ROWS", 1100)
        patch.setattr("data_prep.cytof.PAPER_DRAW", 50)
        command(*arguments)
    assert "only a stand-in for its cytof" in command(*arguments, "seed=1")
    assert lab.table("results/cytof/trials.csv").query("part == 'main'")["stand_in"].isna().all()


@pytest.mark.slow
def test_reproduce_keeps_the_instances_and_says_so(lab, command, monkeypatch, capsys):
    file = copy_of_stored(lab, "known_optima")
    before = file.read_bytes()
    lab.write("own/exp/quick.yaml", QUICK_ON_IRIS)
    monkeypatch.setattr(subprocess, "call", lambda words: run.main(["--config-dir", "own", "+exp=quick", *words[4:]]))
    assert reproduce.main(["known_optima"]) == 0
    assert "for lack of data: known_optima" in capsys.readouterr().out
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("file", "text", "reason"),
    [
        ("toy_rule.py", "OFFSET = None", "trials of toy have failed"),
        ("trouble", "6 raise", "trials of toy have failed"),
        ("own_summary.py", "def costs(run):\n    raise KeyError('cost')", "this run has no summary"),
    ],
    ids=["every trial", "one trial", "the summary"],
)
def test_a_run_that_fails_is_set_aside(lab, command, file, text, reason):
    lab.write("own/own_summary.py", "def costs(run):\n    return run.trials[['cost']]")
    lab.write("own/exp/toy.yaml", f"{EXPERIMENT}  summary: own_summary.costs\n")
    command("+exp=toy")
    before = {file: file.read_bytes() for file in lab.folder.glob("results/toy/*.*")}
    lab.edit(file if file == "trouble" else f"own/{file}", text)
    assert reason in command("+exp=toy", "force=true", code=1)
    assert {file: file.read_bytes() for file in lab.folder.glob("results/toy/*.*")} == before
    assert len(lab.table("results/toy/runs/*/trials.csv")) == 8
