"""The benchmarks' summaries, and the five short commands."""

import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments import alarms, choosing, large, reading, reproduce, short_commands, startup
from experiments.benchmarks import search, sizes
from experiments.benchmarks.alarms import count_topics
from experiments.benchmarks.choosing import scores
from experiments.benchmarks.reading import reading as reading_summary
from experiments.planning import command_line, config_files
from experiments.short_commands import run_afresh
from experiments.storing.tables import Run
from experiments.toolkit import baseline, summarise
from tests.helpers import ROOT


@pytest.fixture
def at_smoke_budget(command, monkeypatch):
    """Make the forwarding commands run in this process and at the smoke budget, with any further overrides."""
    more = []

    def smaller(name, *overrides):
        return run_afresh(name, *overrides, "budget=smoke", *more)

    monkeypatch.setattr(short_commands, "run_afresh", smaller)
    return more


def write_instance(file, rows):
    file.parent.mkdir(parents=True)
    np.savetxt(file, rows, header=f"{len(rows)} {rows.shape[1]}", comments="")


def run_of(**columns):
    return Run({"trials": pd.DataFrame(columns).assign(status="stationary", cost=1.0, misclustering=0.0)}, {}, {})


def test_a_summary_keeps_counts_whole_and_leaves_empty_what_no_trial_has():
    trials = pd.DataFrame({"solver": ["b", "a", "b"], "seed": [0, 0, 1], "seconds": [1 / 3, 2.0, 1.0], "n": 12345})
    table = summarise(trials, ["solver"], 2, time=("seconds", "mean"), n=("n", "sum"), gap=("gap", "max"))
    assert table.fillna(-1).to_numpy().tolist() == [["b", 0.67, 24690, -1], ["a", 2.0, 12345, -1]]
    assert baseline(trials, "seconds", {"solver": "a"}, ["seed"]).fillna(-1).tolist() == [2, 2, -1]


def test_the_search_is_summed_up_by_mean_cost_and_median_time():
    run = run_of(part="a", dataset="b", n_clusters=[2, 2, 2, 3], solver="c", seconds=[1, 2, 9, 4])
    run.tables["trials"]["cost"] = [1.0, 1.0, 4.0, 7.0]
    assert search.costs_and_times(run)[["mean_cost", "median_seconds"]].to_numpy().tolist() == [[2, 2], [7, 4]]


def test_each_growth_under_limits_gets_its_own_exponent():
    run = run_of(
        part=["growth_in_n"] * 4 + ["growth_in_k"] * 2 + ["digits"],
        dataset=list("aabbaaa"),
        solver=["estimator_equal_quick"] * 6 + ["estimator_equal"],
        n_samples=[10, 100, 10, 100, 50, 50, 50],
        n_clusters=[2, 2, 2, 2, 2, 8, 2],
        seconds=[1, 10, 1, 100, 1, 2, 5],
    )
    exponents = sizes.ratios(run).dropna(subset="exponent").groupby(["part", "dataset"])["exponent"].first()
    assert exponents.to_dict() == {("growth_in_k", "a"): 0.5, ("growth_in_n", "a"): 1, ("growth_in_n", "b"): 2}


@pytest.mark.slow
def test_the_scratch_folder_goes_when_its_process_is_killed():
    code = "from experiments.benchmarks.large import scratch_folder; print(scratch_folder(), flush=True); input()"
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
    assert command_line.parse([command_line.path_override("data.path", folder)])[0].value() == folder.as_posix()


@pytest.mark.parametrize("name", ["choosing", "alarms"])
def test_reproduce_passes_the_folder_of_instances(name, tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda words: commands.append(words) or 0)
    assert reproduce.main([name, "--benchmarks", "files", "--out", str(tmp_path)]) == 0
    assert commands[0][3:6] == [f"+exp={name}", "data.path='files'", "reference=true"]
    assert not config_files.load_config([f"+exp={name}"]).exp.timing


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
    monkeypatch.setattr(short_commands, "find_spec", lambda module: None)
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
