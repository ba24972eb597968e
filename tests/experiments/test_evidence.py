"""No run loses or contradicts another."""

import re
import shutil

import pandas as pd
import pytest

from experiments.reporting.comparison import side_by_side
from experiments.reporting.plots.figure import compose
from experiments.reporting.plots.sheets import sheets_of
from experiments.reporting.results_folder import update_index
from experiments.storing.tables import read_run
from tests.experiments.conftest import EXPERIMENT
from tests.helpers import ROOT

TWO_PARTS = EXPERIMENT.replace("{main: {}}", "{main: {trace: true}, other: {set: {data.gamma: 2.0}}}")


@pytest.mark.slow
def test_a_plain_run_keeps_the_one_that_it_replaces(lab, command):
    command("+exp=toy")
    first = (lab.folder / "results/toy/trials.csv").read_bytes()
    assert "replaces" not in command("+exp=toy")
    assert "replaces is kept in" in command("+exp=toy", "force=true")
    (kept,) = lab.folder.glob("results/toy/runs/replaced-*")
    assert (kept / "trials.csv").read_bytes() == first
    assert len(read_run(kept).trials) == 8


def test_a_plain_run_brings_the_verdicts_up_to_date_and_spares_a_users_readme(lab, command):
    lab.write("results/README.md", "My notes")
    command("+exp=kernel", "repeats=1", "data.n=60", "solver=[product]", "part=exact", "reference=true")
    claims = lab.table("results/claims.csv").set_index("experiment")["verdict"]
    assert (claims["kernel"], set(claims.drop("kernel"))) == ("stand-in data", {"not run"})
    assert (lab.folder / "results/README.md").read_text() == "My notes"
    assert "kernel/report.html" in (lab.folder / "results/index.html").read_text()


def test_a_run_set_aside_changes_no_tracked_file_and_shows_both_verdicts(lab, command):
    shutil.copytree(ROOT / "results/kernel", lab.folder / "results/kernel")
    before = {file: file.read_bytes() for file in lab.folder.glob("results/kernel/*.*")}
    printed = command("+exp=kernel", "repeats=1", "data.n=60", "solver=[product]", "part=exact", "aside=true")
    assert re.search(r"this run: +stand-in data.*\n +published: reproduced", printed)
    command("+exp=toy", "aside=true")
    assert {file: file.read_bytes() for file in before} == before
    assert [path.name for path in lab.folder.glob("results/toy/*")] == ["runs"]
    assert not (lab.folder / "results/claims.csv").exists()
    assert "+exp=nlr_vs_newton aside=true" in (ROOT / "Makefile").read_text()


def test_the_published_verdicts_are_those_of_the_published_runs(tmp_path):
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=shutil.ignore_patterns(".cache", "runs", "*.html"))
    for folder in tmp_path.glob("results/*/"):
        (folder / "report.html").touch()
    update_index(tmp_path / "results")
    for name in ("claims.csv", "findings.csv"):
        new, old = (pd.read_csv(root / "results" / name)[["claim", "ours", "verdict"]] for root in (tmp_path, ROOT))
        pd.testing.assert_frame_equal(new, old)


@pytest.mark.slow
def test_one_part_can_be_run_and_never_replaces_the_whole(lab, command):
    lab.write("own/exp/toy.yaml", TWO_PARTS)
    assert "Valid: main, other" in command("+exp=toy", "part=third", code=2)
    command("+exp=toy")
    assert "leaves out its part 'main'" in command("+exp=toy", "part=other", "reference=true")
    assert set(lab.table("results/toy/runs/*/trials.csv")["part"]) == {"other"}


@pytest.mark.slow
def test_a_comparison_leaves_empty_what_a_run_never_ran(lab, command):
    command("+exp=toy")
    command("-m", "+exp=toy", "solver.toy.scale=1.0,2.0", "data.gamma=0.5,1.2")
    plain, swept = (read_run(file.parent) for file in sorted(lab.folder.glob("results/toy/**/trials.csv"))[::-1])
    for runs, alone in (((plain, swept), "cost A"), ((swept, plain), "cost B")):
        table = side_by_side(*runs, "main")
        filled = table.dropna(subset=alone)
        assert (len(table), len(filled)) == (6, 2)
        assert set(filled["data.gamma"]) == {1.2}
        assert filled["cost A"].tolist() == filled["cost B"].tolist()


@pytest.mark.slow
def test_a_sweep_over_two_keys_gets_a_heat_map(lab, command):
    command("-m", "+exp=toy", "solver.toy.scale=1.0,2.0,3.0", "data.gamma=0.5,1.2")
    run = read_run(next(lab.folder.glob("results/toy/runs/*/trials.csv")).parent)
    sheet = sheets_of(run)[0]
    maps = [ax.images[0].get_array() for ax in compose(run, sheet.layout).axes if ax.images]
    medians = run.trials.pivot_table("cost", "data.gamma", "solver.toy.scale", "median")
    assert (sheet.file("toy"), len(maps)) == ("toy_heat_map", 3)  # The second key does not reach kmeans1.
    assert maps[1].tolist() == medians.to_numpy().tolist()
