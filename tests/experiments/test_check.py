"""A stored run is judged by what it computes, and only what differs is run again."""

import json
import re
import shutil
import subprocess

import pandas as pd
import pytest

from data_prep.mixture import mixture
from experiments import reproduce, run, stored
from experiments.planning import config_files
from experiments.storing.agreement import difference
from experiments.storing.roundoff import is_roundoff
from tests.experiments.conftest import EXPERIMENT, SOLVER
from tests.helpers import ROOT

TWO_PARTS = EXPERIMENT.replace("{main: {}}", "{main: {trace: true}, other: {grid: {data.gamma: [0.5, 2.0]}}}")
MEASUREMENTS = """
import time

import numpy as np

from experiments import measurement
from toy_rule import OFFSET


@measurement
def count(*, size):
    return {"double": 2 * size + OFFSET, "now": time.time(), "wait_seconds": time.time(), "notes": {"note": ["a", "b"]}}


def hurried(X, n_clusters, *, max_time=None):
    return {"labels": np.arange(len(X)) % n_clusters, "steps": time.time_ns() % 10**9, "seconds": 0.5}
"""
CHAOTIC = """
from zlib import crc32

import numpy as np


def toy(X, n_clusters, scale):
    labels = np.empty(len(X))
    labels[:] = 0
    labels[crc32(X.tobytes()) % len(X)] = 1
    return labels
"""
MEASURING = """
# @package _global_
defaults: [{override /solver: [count, hurried, racing]}]
repeats: 1
exp:
  name: toy
  unrepeatable: [now, racing]
  parts: {main: {data: null, solvers: [count]}, race: {solvers: [hurried, racing]}}
  figure: {panels: [{kind: spread, y: seconds}]}
"""


@pytest.fixture
def check(command, capsys):
    def call(*arguments, code=0):
        returned = stored.main(["check", "--config-dir", "own", *arguments])
        printed = "".join(capsys.readouterr())
        assert returned == code, printed
        return printed

    return call


def differing(printed):
    return re.findall(r"(\w+) differs:", printed)


def test_a_changed_solver_is_caught_and_a_comment_or_a_rename_is_not(lab, command, check):
    command("+exp=toy")
    lab.edit("own/toy_rule.py", "OFFSET = 0  # A comment.\nUNUSED = 1")
    lab.edit("own/renamed.py", SOLVER.replace("def toy(", "def other(").replace("guess", "labels"))
    lab.edit("own/solver/toy.yaml", "toy: {_target_: renamed.other, scale: 1.0, _look_: {label: Toy}}")
    lab.edit("own/exp/toy.yaml", EXPERIMENT.replace("y: cost", "y: seconds"))
    assert "4 trials agree" in check()
    assert lab.calls == 4 + 2
    lab.edit("own/toy_rule.py", "OFFSET = 1")
    printed = check("toy", code=1)
    assert (differing(printed), "These agree: kmeans1" in printed) == (["toy"], True)
    assert "cost was" in printed
    lab.edit("own/toy_rule.py", "OFFSET = None")
    assert "toy differs: it fails: TypeError" in check(code=1)


def test_a_changed_library_is_caught(command, check, monkeypatch):
    command("+exp=toy", "data.gamma=0.1", "reference=true")
    monkeypatch.setattr("sklearn.cluster._kmeans._kmeans_plusplus", lambda X, count, *_, **__: (X[:count].copy(), None))
    assert differing(check(code=1)) == ["kmeans1"]


def test_changed_settings_and_changed_lists_of_trials_are_caught(lab, command, check):
    lab.write("own/exp/toy.yaml", TWO_PARTS)
    command("+exp=toy")
    for old, new, solvers, reason in [
        ("repeats: 4", "repeats: 4\nsolver: {toy: {scale: 2.0}}", ["toy"], "solver.toy.scale was 1.0 and is 2.0"),
        ("repeats: 4", "repeats: 5", ["kmeans1", "toy"], "no result for part main, seed 4"),
        ("[0.5, 2.0]", "[0.5]", ["kmeans1", "toy"], "no longer in the experiment"),
        ("{trace: true}", "{trace: true, solvers: [toy]}", ["kmeans1"], "no longer in the experiment"),
        ("n: 30", "n: 30, gamma: 0.3", ["kmeans1", "toy"], "data.gamma was 1.2 and is 0.3"),
        ("toy, kmeans1", "toy, nonesuch", ["kmeans1", "toy"], "no longer works"),
    ]:
        lab.edit("own/exp/toy.yaml", TWO_PARTS.replace(old, new))
        printed = check("--trials", "1", code=1)
        assert (sorted(differing(printed)), reason in printed) == (solvers, True), printed


@pytest.mark.slow
def test_a_sweep_is_checked_at_each_of_its_points(lab, command, check):
    command("-m", "+exp=toy", "solver.toy.scale=1,2", "data.weights=[1,2,3,4],null", "repeats=1", "reference=true")
    assert "6 trials agree" in check("--trials", "9")


def test_times_and_what_the_clock_decides_are_not_compared_but_a_measurements_other_columns_are(lab, command, check):
    lab.write("own/measured.py", MEASUREMENTS)
    lab.write("own/solver/count.yaml", "count: {_target_: measured.count, size: 3}")
    lab.write("own/solver/hurried.yaml", "hurried: {_target_: measured.hurried, max_time: 1.0}")
    lab.write("own/solver/racing.yaml", "racing: {_target_: measured.hurried}")
    lab.write("own/exp/toy.yaml", MEASURING)
    command("+exp=toy")
    rows = lab.table().set_index("solver")
    assert rows.loc["count", ["status", "dataset", "double"]].tolist() == ["measured", "none", 6]
    assert rows[["cost", "steps"]].notna().all(axis=1).tolist() == [False, True, True]
    assert lab.table("results/toy/notes.csv")["note"].tolist() == ["a", "b"]
    printed = check()
    assert "These agree: count." in printed
    assert "Not checked, as the clock decides the outcome: hurried, racing in race." in printed
    lab.edit("own/toy_rule.py", "OFFSET = 1")
    assert "count differs: double was 6 and is 7" in check(code=1)
    assert "hurried needs data" in command("+exp=toy", "exp.parts.main.solvers=[hurried]", code=2)


def test_a_trial_that_roundoff_decides_is_not_checked_unless_its_cost_has_moved_much_further(lab, command, check):
    lab.write("own/toy_solver.py", CHAOTIC)
    command("+exp=toy", "solver=toy", "repeats=1", "data.n=400", "reference=true")
    check()
    lab.edit("own/toy_solver.py", CHAOTIC.replace("X.tobytes()", "X.tobytes(), 1"))
    assert differing(check(code=1)) == ["toy"]  # On the same machine, roundoff is no excuse.
    file = lab.folder / "results/toy/provenance.json"
    file.write_text(file.read_text().replace('"cpu": "', '"cpu": "Another '))
    assert "Not checked, as roundoff on this other processor, or a change, may explain a difference: toy" in check(
        code=3
    )
    lab.edit("own/toy_solver.py", CHAOTIC.replace("labels[:] = 0", "labels[:] = X[:, :4].argmax(axis=1)"))
    assert differing(check(code=1)) == ["toy"]


@pytest.mark.parametrize(
    ("stored_row", "nudged_row", "is_excused"),
    [
        ({"n_iter": 130}, {"n_iter": 110}, True),
        ({"n_iter": 900}, {"n_iter": 110}, False),
        ({"n_iter": 130}, {"gap": 0.2}, False),
        ({"status": "max_iter"}, {"status": "max_iter"}, True),
        ({"cost": 1.01, "n_iter": 900}, {"cost": 1.002}, True),
    ],
)
def test_roundoff_excuses_only_a_column_that_it_moves_about_as_far(stored_row, nudged_row, is_excused):
    today = {"status": "stationary", "n_iter": 100, "cost": 1.0, "gap": 0.1}
    assert is_roundoff(today | stored_row, today, (), mixture(n=8), lambda _: today | nudged_row) == is_excused


def test_a_missing_package_is_not_checked(lab, command, check):
    command("+exp=toy")
    lab.edit("own/exp/toy.yaml", f"{EXPERIMENT}  needs: {{toy: nonesuch}}\n")
    printed = check()
    assert ("These agree: kmeans1." in printed, "as nonesuch is not installed: toy" in printed) == (True, True)


def test_missing_or_other_data_is_not_checked_and_never_agrees(lab, command, check):
    def cells(period):
        return "x,y\n" + "".join(f"{i % 3 * 4}.5,{i * 7 % period}.5\n" for i in range(30))

    lab.write("far/my cells.csv", cells(3))
    lab.write("other/my cells.csv", cells(5))
    command("+exp=toy", "data=file", "data.path='far/my cells.csv'", "n_clusters=3", "reference=true")
    assert "4 trials agree" in check("--data", "far")
    for arguments in ([], ["--data", "other"], ["--quick", "--data", "far"]):
        assert "0 trials agree. Stale: nothing.\nNot checked at all: toy." in check(*arguments, code=3)


def test_a_solver_without_a_cheap_trial_gets_its_cheapest_unless_the_check_is_quick(lab, command, check):
    command("+exp=toy")
    file = lab.folder / "results/toy/trials.csv"
    pd.read_csv(file).assign(seconds=range(10, 18)).to_csv(file, index=False)
    assert "2 trials agree" in check()
    assert "no trial is cheap enough" in check("--quick", code=3)
    assert "Valid: toy" in check("nonesuch", code=1)


@pytest.mark.parametrize(
    ("column", "old", "agreeing", "other"),
    [("cost", 100.0, 100 + 1e-8, 100.01), ("n_iter", 523, 534, 800), ("gap", 0.01, 0.01009, 0.012)],
)
def test_roundoff_is_tolerated_and_a_change_is_not(column, old, agreeing, other):
    def outcome(value):
        return {"status": "converged", column: value}

    assert not difference(outcome(old), outcome(agreeing), ())
    assert difference(outcome(old), outcome(other), ()).startswith(f"{column} was")
    assert difference(outcome(old), outcome(None), ()).endswith("is empty")


def test_the_list_gives_the_runs_own_date_and_says_what_it_cannot_know(lab, command, capsys):
    command("+exp=toy")
    file = lab.folder / "results/toy/provenance.json"
    record = json.loads(file.read_text())
    record["environments"][0] |= {"date": "2001-02-03", "commit": "abcdef012345", "dirty": False}
    file.write_text(json.dumps(record))
    assert stored.main(["list"]) == 0
    assert re.search(r"2001-02-03, commit abcdef0\)\n.*\n +unknown: its config was not", capsys.readouterr().out)
    lab.edit("own/solver/toy.yaml", "toy: {_target_: toy_solver.toy, scale: 2.0}")
    assert stored.main(["list", "--config-dir", "own"]) == 0
    assert "stale: solver.toy.scale was 1.0 and is 2.0" in capsys.readouterr().out


@pytest.mark.slow
def test_reuse_keeps_the_rows_and_traces_that_agree_and_leaves_them_out_of_the_shared_cache(lab, command, check):
    lab.write("own/exp/toy.yaml", TWO_PARTS.replace("kmeans1", "simplex").replace("repeats: 4", "repeats: 2"))
    command("+exp=toy")
    before = {name: pd.read_csv(lab.folder / f"results/toy/{name}.csv") for name in ("trials", "traces")}
    shutil.rmtree(lab.folder / "results/.cache")
    lab.edit("own/toy_rule.py", "OFFSET = 1")
    assert "6 trials to run, 6 already stored" in command("+exp=toy", "reuse=true")
    for name, old in before.items():
        new = pd.read_csv(lab.folder / f"results/toy/{name}.csv")
        pd.testing.assert_frame_equal(*(table.query("solver == 'simplex'") for table in (new, old)), check_like=True)
    assert lab.table()["trial"].tolist() == before["trials"]["trial"].tolist()
    check()
    assert "12 trials would run" in command("--dry-run", "+exp=toy")
    assert "6 trials would run" in command("--dry-run", "+exp=toy", "reuse=[toy,simplex]", "repeats=3")
    assert "simplex cannot be reused" in command("+exp=toy", "reuse=[simplex]", "mu=0.1", code=2)
    assert "opposite" in command("+exp=toy", "reuse=true", "force=true", code=2)


@pytest.fixture
def in_this_process(command, monkeypatch):
    """Run the commands that `reproduce` starts, and list their arguments."""
    started = []
    monkeypatch.setattr(subprocess, "call", lambda words: started.append(words[3:]) or run.main(words[3:]))
    return started


def test_only_the_differing_solver_of_a_released_run_is_run_again(lab, in_this_process):
    """The sample has the ids and the config of release 0e256ef. One solver's costs are changed here."""
    folder = shutil.copytree(ROOT / "tests/experiments/format_1_by_0e256ef", lab.folder / "results/kernel")
    assert (reproduce.main(["--stale"]), in_this_process) == (0, [])
    old = pd.read_csv(folder / "trials.csv")
    old.assign(cost=old["cost"] + (old["solver"] == "kmeans1")).to_csv(folder / "trials.csv", index=False)
    assert reproduce.main(["--stale"]) == 0
    assert in_this_process[0][-1] == "reuse=[kmeans10]"
    new = pd.read_csv(folder / "trials.csv")
    assert new["cost"].tolist() == pytest.approx(old["cost"].tolist())
    assert (new["seconds"] == old["seconds"]).tolist() == (old["solver"] == "kmeans10").tolist()
    assert set(pd.read_csv(folder / "points.csv")["trial"]) == set(new.query("seed == 0")["trial"])


@pytest.mark.slow
def test_a_stale_timing_experiment_is_run_again_whole(lab, command, in_this_process, monkeypatch):
    assert config_files.load_config(["+exp=scaling"]).exp.timing
    monkeypatch.setattr("experiments.running.trial._REST", 0)
    command("+exp=scaling", "solver=[kmeans1,kmeans10]", "budget=smoke", "repeats=1", "threads=1", "reference=true")
    file = lab.folder / "results/scaling/trials.csv"
    old = pd.read_csv(file)
    old.assign(cost=old["cost"] + (old["solver"] == "kmeans1"), seconds=1.0).to_csv(file, index=False)
    assert reproduce.main(["--stale"]) == 0
    new = pd.read_csv(file)
    assert new["cost"].tolist() == old["cost"].tolist()
    assert set(new["seconds"]).isdisjoint({1.0, *old["seconds"]})
