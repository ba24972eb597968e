"""The experiments `large`, `reading`, `startup`, `choosing` and `alarms`, and the commands that forward to them."""

import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from data_prep.dataset import Dataset
from experiments import alarms, choosing, large, reading, reproduce, startup
from experiments.benchmarks.measuring import Measured, without_warm_up
from experiments.forwarding import path_override, run_afresh
from experiments.planning import command_line
from experiments.planning.task import Task
from experiments.reporting.summaries.alarms import count_topics
from experiments.reporting.summaries.choosing import scores
from experiments.reporting.summaries.command import reading as reading_summary
from experiments.running import trial
from experiments.storing.tables import Run
from tests.helpers import ROOT


@pytest.fixture
def at_smoke_budget(command, monkeypatch):
    """Make the forwarding commands run in this process and at the smoke budget, with any further overrides."""
    more = []

    def smaller(name, *overrides):
        return run_afresh(name, *overrides, "budget=smoke", *more)

    for module in ("forwarding", "large", "reading", "startup"):
        monkeypatch.setattr(f"experiments.{module}.run_afresh", smaller)
    return more


def write_instance(file, rows):
    file.parent.mkdir(parents=True)
    np.savetxt(file, rows, header=f"{len(rows)} {rows.shape[1]}", comments="")


def run_of(**columns):
    return Run({"trials": pd.DataFrame(columns).assign(cost=1.0, misclustering=0.0)}, {}, {})


def test_a_benchmark_is_spared_the_warm_up_and_nothing_else(monkeypatch):
    seen, rows = [], np.random.default_rng(1).standard_normal((44, 3))  # The shape of the warm-up's noise.

    @without_warm_up
    def benchmark(X, n_clusters):
        seen.append(X)
        return Measured(labels=np.zeros(len(X)))

    monkeypatch.setattr(trial, "get_object", lambda path: benchmark)
    monkeypatch.setattr(trial, "_warmed_up", set())
    task = Task({"_target_": "experiments.benchmark"}, 2, 0, False, 1, None, False, None, ())
    trial.run_trial(task, Dataset(name="rows", features=rows), lambda seconds: None)
    assert trial._warmed_up
    np.testing.assert_array_equal(seen, [rows])


@pytest.mark.slow
def test_the_scratch_folder_goes_when_its_process_is_killed():
    code = "from experiments.benchmarks.scratch import scratch_folder; print(scratch_folder(), flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, **pipes) as process:
        folder = Path(process.stdout.readline().strip())
        (folder / "rows.npy").touch()
        process.kill()
    for _ in range(600):
        if folder.exists():
            time.sleep(0.1)
    assert not folder.exists()


def test_a_path_reaches_hydra_as_it_is(tmp_path):
    folder = tmp_path / "Ann's data, v=2"
    assert command_line.parse([path_override("data.path", folder)])[0].value() == folder.resolve().as_posix()


@pytest.mark.parametrize("name", ["choosing", "alarms"])
def test_reproduce_passes_the_folder_of_instances(name, tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda words: commands.append(words) or 0)
    assert reproduce.main([name, "--benchmarks", "files", "--out", str(tmp_path)]) == 0
    assert commands[0][3:6] == [f"+exp={name}", "data.path='files'", "reference=true"]
    assert not command_line.load_config([f"+exp={name}"]).exp.timing


def test_the_time_of_a_watched_reading_does_not_count():
    run = run_of(
        part=["time", "time", "memory", "memory"],
        solver=["read_pandas", "read_table"] * 2,
        case="a file",
        seconds=[2, 5, 100, 100],
        megabytes=[None, None, 30, 40],
    )
    assert reading_summary(run)[["seconds", "over_pandas", "megabytes"]].to_numpy().tolist() == [
        [2, 1, 30],
        [5, 2.5, 40],
    ]


def test_a_rule_is_scored_against_the_classes():
    answers = {"evidence": [3, 1], "silhouette": [2, 2], "runner_up": [4, 2]}
    others = {"calinski_harabasz": 5, "gap_statistic": 1}
    run = run_of(part="labelled", solver="rules_for_k", dataset=["a", "b"], classes=[3, 2], **answers, **others)
    table = scores(run).set_index("rule")
    assert table["right"].tolist() == [1, 1, 0, 0, 2]
    assert table.loc["evidence", ["right_on", "wrong_on"]].tolist() == ["a 3", "b 1 for 2"]


def test_a_table_counts_once_for_each_topic():
    far = "Warning: cluster {} is only row 9, far from all others."
    table = count_topics({"a": [far.format(1), far.format(2)], "b": ["Warning: unheard of."], "c": []})
    counts = {topic: count for topic, count in zip(table["topic"], table["warned"], strict=True) if count}
    assert counts == {"any warning": 2, "a cluster is a few far rows": 1, "something else": 1}
    assert set(table["tables"]) == {3}


@pytest.mark.slow
def test_large_prints_and_writes_the_chosen_parts_in_their_order(at_smoke_budget, lab, capsys):
    large.main(["--only", "growth", "memory", "--out", "figures.csv"])
    table = pd.read_csv("figures.csv")
    assert list(table) == ["case", "measure", "value"]
    assert table["measure"].tolist() == ["gap", "seconds", "added memory over X", "seconds", "gap"]
    printed = [line.split("; ")[:2] for line in capsys.readouterr().out.splitlines()]
    assert printed == table[["case", "measure"]].to_numpy().tolist()
    assert not (lab.folder / "results").exists()


def test_large_prints_nothing_for_a_part_that_lacks_dask(monkeypatch, capsys):
    monkeypatch.setattr(large, "find_spec", lambda module: None)
    large.main(["--only", "workers"])
    assert capsys.readouterr().out == ""


@pytest.mark.slow
def test_reading_honours_its_rows_runs_and_folder(at_smoke_budget, lab, capsys):
    at_smoke_budget.append("solver.read_pandas.style=untidy")
    reading.main(["--rows", "300", "--runs", "1", "--folder", "kept files"])
    printed = capsys.readouterr()
    header, _, row = printed.out.splitlines()
    assert header == "| 300 × 10 | File | pandas | Read | Ready to cluster |"
    assert re.fullmatch(r"\| a counter, text and gaps \| 0 MB( \| [\d.]+ s \([\d.]+×\), \d+ MB){3} \|", row)
    assert "6 trials to run" in printed.err
    (file,) = (lab.folder / "kept files").iterdir()
    assert pd.read_csv(file).shape == (300, 10)


@pytest.mark.slow
def test_startup_prints_both_times(at_smoke_budget, capsys):
    startup.main([])
    assert re.fullmatch(r"First run: [\d.]+ s\. Median of 1 later runs: [\d.]+ s\.\n", capsys.readouterr().out)


@pytest.mark.slow
def test_choosing_honours_its_folder_seed_and_file(at_smoke_budget, lab, capsys):
    at_smoke_budget += [
        "budget.max_grid=5",
        "n_clusters=3",
        "part=[labelled,mixtures]",
        "exp.parts.mixtures.data.count=1",
    ]
    write_instance(lab.folder / "files/below/ruspini.txt", np.random.default_rng(0).random((30, 2)))
    choosing.main(["files", "--seed", "3", "--out", "answers.csv"])
    header, first, *_ = Path("answers.csv").read_text().splitlines()
    assert header == "kind,data,classes,evidence,silhouette,calinski_harabasz,gap_statistic,runner_up"
    assert re.fullmatch(r"labelled,iris,3(,\d){5}", first)
    table = pd.read_csv("answers.csv").set_index("data")
    assert table.loc["ruspini", "classes"] == 4
    assert table.loc["mixture 0", "classes"] == np.random.default_rng([3, 0]).integers(2, 10)
    assert capsys.readouterr().out.split()[:6] == [*header.split(",")[3:7], "cases", "evidence_or_runner_up"]


def test_alarms_names_the_columns_and_reads_its_folder(at_smoke_budget, lab, capsys):
    write_instance(lab.folder / "files/below/heart.txt", np.random.default_rng(0).random((60, 3)) * [1000, 1, 1])
    alarms.main(["files"])
    *lines, last = capsys.readouterr().out.splitlines()
    assert {line.partition(" holds")[0] for line in lines} == {
        "wine: Warning: column 'proline'",
        "heart.txt: Warning: column 'x0'",
    }
    assert last == "2 of 3 tables get a warning at K = 3 or 8."


def test_a_forwarding_command_ends_with_the_experiments_refusal(at_smoke_budget, capsys):
    with pytest.raises(SystemExit, match="2"):
        alarms.main(["nowhere"])
    assert "is not a folder" in capsys.readouterr().err
