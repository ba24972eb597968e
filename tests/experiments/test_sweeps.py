"""Sweeps and launchers."""

import getpass
import json
import socket
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from experiments.planning import command_line
from experiments.planning.overrides import Command
from experiments.reporting.overview import medians
from experiments.reporting.plots.figure import compose
from experiments.reporting.plots.panels import layout
from experiments.storing.provenance import public_command
from experiments.storing.tables import read_run, select
from tests.experiments.conftest import EXPERIMENT

SWEPT = "results/toy/runs/*/trials.csv"


@pytest.mark.slow
def test_serial_joblib_and_submitit_tables_agree(lab):
    lab.write("cells.csv", "x,y\n" + "".join(f"{i % 3 * 4 + i / 50},{i * 7 % 5}.5\n" for i in range(30)))
    common = ["+exp=toy", "data=file", "data.path=cells.csv", "n_clusters=3", "solver=[toy,simplex]", "mu=0.01,0.1"]
    lab.run("-m", *common, "out=serial")
    serial = lab.table(f"serial/{SWEPT}")
    assert serial["mu"].fillna(0).tolist() == [0, 0.01] * 4 + [0.1] * 4
    assert serial["cost"].notna().all()
    assert len(list(lab.folder.glob("serial/figures/runs/toy/*/toy.p*"))) == 2
    for launcher in ("joblib", "submitit_local"):
        lab.run("-m", *common, "shards=2", "shard=0,1", f"hydra/launcher={launcher}", f"out={launcher}")
        assert_frame_equal(lab.table(f"{launcher}/{SWEPT}"), serial, check_exact=True)
        traces = [lab.table(f"{out}/results/toy/runs/*/traces.csv") for out in ("serial", launcher)]
        assert_frame_equal(*traces)


@pytest.mark.slow
def test_the_last_of_separately_started_shards_merges_them(lab, command, uninterrupted):
    assert "4 trials await other shards" in command("+exp=toy", "shards=2", "shard=1")
    assert not (lab.folder / "results/toy").exists()
    command("+exp=toy", "shards=2", "shard=0")
    assert_frame_equal(lab.table(), uninterrupted.table())


@pytest.mark.slow
def test_a_sweep_over_two_keys_has_a_column_for_each_and_spares_the_reference(lab, command):
    command("-m", "+exp=toy", "data.gamma=0.5,2", "solver.toy.scale=1,2", "repeats=1")
    table = lab.table(SWEPT).query("solver == 'toy'")
    assert sorted(set(zip(table["data.gamma"], table["solver.toy.scale"], strict=True))) == [
        (0.5, 1),
        (0.5, 2),
        (2, 1),
        (2, 2),
    ]
    assert not (lab.folder / "results/toy/trials.csv").exists()
    assert (lab.folder / "results/toy/runs/.gitignore").read_text() == "*\n"


def test_a_sweep_in_which_every_trial_fails_lists_them_all(lab, command):
    printed = command("-m", "+exp=toy", "solver=simplex", "mu=-1,0", "repeats=1", code=1)
    assert lab.table(SWEPT)["status"].tolist() == ["error", "error"]
    assert printed.count("mu must be positive") == 2
    (failures,) = lab.folder.glob("results/toy/runs/*/failures.txt")
    assert failures.read_text().count("Traceback") == 2


@pytest.mark.slow
def test_all_solvers_see_one_draw_and_provenance_names_no_one(uninterrupted):
    assert uninterrupted.table().groupby("seed")["data_digest"].nunique().tolist() == [1] * 4
    assert uninterrupted.table()["data_digest"].nunique() == 4
    folder = uninterrupted.folder / "results/toy"
    provenance = json.loads((folder / "provenance.json").read_text())
    assert provenance["command"] == "python -m experiments.run --config-dir own +exp=toy"
    assert (provenance["format_version"], provenance["threads"]) == (2, [1])
    assert {"commit", "dirty", "packages", "cpu", "blas"} <= set(provenance["environments"][0])
    text = "".join(file.read_text() for file in folder.iterdir() if file.suffix != ".xz")
    assert not [
        name
        for name in (str(uninterrupted.folder), f'"{getpass.getuser()}"', f'"{socket.gethostname()}"')
        if name in text
    ]


def test_a_public_command_has_no_folders():
    overrides = command_line.parse(["+exp=cytof", "data.path='/home/some one/cells.fcs'", "out=/tmp/x", "+a.b=/a/b"])
    shown = public_command(Command(overrides, "/home/me/own", False, Path(), {}, set(), []))
    assert shown == "python -m experiments.run --config-dir own +exp=cytof data.path=cells.fcs +a.b=b"


def swept_run(lab):
    (file,) = lab.folder.glob(SWEPT)
    return read_run(file.parent)


def test_overlapping_seeds_count_once_and_are_no_axis(lab, command):
    command("-m", "+exp=toy", "solver=kmeans1,kmeans10", "seed=1,2", "repeats=2")
    run = swept_run(lab)
    assert run.trials.groupby("solver")["seed"].agg(list).tolist() == [[1, 2, 3]] * 2
    assert medians(run, "main")["trials"].tolist() == [3, 3]
    assert [panel["kind"] for panel in layout(run)["panels"]] == ["spread"]


@pytest.mark.slow
def test_overlapping_seeds_count_once_where_the_first_seed_is_measured_more(lab, command):
    command("-m", "+exp=toy", "seed=1,2", "repeats=2", "+exp.parts.main.measures=[experiments.measures.points]")
    assert sorted(swept_run(lab).trials["seed"]) == [1, 1, 2, 2, 3, 3]


def test_a_solver_that_a_swept_key_does_not_reach_has_one_row_and_no_value(lab, command):
    command("-m", "+exp=toy", "solver.toy.scale=1,2", "repeats=1")
    run = swept_run(lab)
    assert run.trials[["solver", "solver.toy.scale"]].fillna(0).to_numpy().tolist() == [
        ["toy", 1],
        ["kmeans1", 0],
        ["toy", 2],
    ]
    figure = compose(run)
    assert "Dashed level" in figure.get_supxlabel()
    assert figure.axes[0].get_xlabel() == "Scale (toy)"


@pytest.mark.slow
def test_a_value_that_the_data_function_ignores_is_not_recorded(lab, command):
    exact = ["data=shapes", "data.features=exact", "solver=kmeans1", "repeats=1"]
    assert "No value of data.n_components changed" in command("-m", "+exp=toy", *exact, "data.n_components=5,9")
    assert swept_run(lab).trials["data.n_components"].isna().tolist() == [True]


@pytest.mark.slow
def test_a_swept_null_is_told_from_a_key_that_does_not_reach(lab, command):
    command("-m", "+exp=toy", "solver=[nlr,kmeans1]", "solver.nlr.max_iter=3", "solver.nlr.rank=null,6", "repeats=1")
    assert swept_run(lab).trials["solver.nlr.rank"].fillna("").tolist() == ["default", "", "6"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "n_problems"),
    [
        (["+exp.parts.main.grid={n_clusters:[3,5]}"], 2),
        (["data=shapes", "+exp.parts.main.grid={data.shape:[circles,moons]}"], 2),
        (["data.n=20,30,40"], 3),
        (["data=instances", "~data.n", "budget=smoke"], 2),
    ],
)
def test_no_median_and_no_panel_pools_different_problems(lab, command, arguments, n_problems):
    command("-m", "+exp=toy", "solver=[kmeans1,kmeans_plain]", "solver.kmeans1.n_init=1,2", "repeats=1", *arguments)
    run = swept_run(lab)
    assert medians(run, "main")["trials"].tolist() == [1] * 3 * n_problems
    panels = [panel for panel in layout(run)["panels"] if panel["y"] == "cost"]
    assert len({panel["title"] for panel in panels}) == n_problems
    for panel in panels:
        rows = select(run.trials, panel["where"])
        assert len(rows) == 3
        assert len(rows.drop_duplicates(["data_digest", "n_clusters"])) == 1


@pytest.mark.slow
def test_a_sweep_keeps_the_experiments_own_panels_and_draws_each_once(lab, command):
    quick = ["budget=smoke", "repeats=1", "solver=[simplex,kmeans10]"]
    command("-m", "+exp=nlr_vs_newton", "data.gamma=0.4,1.2", *quick)
    panels = layout(read_run(next(lab.folder.glob("results/nlr_vs_newton/runs/*/trials.csv")).parent))["panels"]
    traces = [panel["title"] for panel in panels if panel["kind"] == "trace"]
    assert traces == ["n = 100, γ = 0.4", "n = 120, γ = 0.4", "n = 100, γ = 1.2", "n = 120, γ = 1.2"]

    command("-m", "+exp=hyperparameters", "mu=0.05,0.5", "rank=5,7", *quick)
    run = read_run(next(lab.folder.glob("results/hyperparameters/runs/*/trials.csv")).parent)
    drawn = sorted((panel["x"], panel["title"]) for panel in layout(run)["panels"])
    assert drawn == [("mu", "r = 5"), ("mu", "r = 7"), ("rank", "μ = 0.05"), ("rank", "μ = 0.5")]
    assert all(ax.has_data() for ax in compose(run).axes)


@pytest.mark.slow
def test_parts_that_a_sweep_makes_equal_are_run_and_listed_once(lab, command):
    quick = ["solver=product", "repeats=2", "data.n=40", "solver.product.max_iter=2"]
    printed = command("-m", "+exp=hyperparameters", *quick, "mu=0.1,0.5,2", "rank=5,6,8")
    table = lab.table("results/hyperparameters/runs/*/trials.csv")
    assert len(table) == len(table.drop_duplicates(["mu", "rank", "seed"])) == 18
    assert printed.count("medians over trials") == 1
    assert "the part 'rank_large_mu' repeats 'mu'" in printed


def test_parts_that_an_override_makes_equal_are_run_once(lab, command):
    parts = "{main: {grid: {data.gamma: [1, 2]}}, easy: {set: {data.gamma: 3}}, more: {set: {data.d: 5}}}"
    lab.write("own/exp/toy.yaml", EXPERIMENT.replace("{main: {}}", parts))
    assert "the part 'easy' repeats 'main'" in command("+exp=toy", "data.gamma=0.5", "repeats=1")
    assert lab.table(SWEPT)["part"].tolist() == ["main", "main", "more", "more"]


def test_two_files_of_one_name_keep_their_own_rows(lab, command):
    for scale, folder in enumerate("ab", 1):
        lab.write(f"{folder}/cells.csv", "x,y\n" + "".join(f"{i % 3 * scale}.5,{i * 7 % 5}.5\n" for i in range(30)))
    command("-m", "+exp=toy", "data=file", "data.path=a/cells.csv,b/cells.csv", "n_clusters=2", "repeats=1")
    assert lab.table(SWEPT)[["trial", "data_digest"]].nunique().tolist() == [4, 2]


def test_a_dry_run_counts_the_trials_and_runs_and_writes_nothing(lab, command):
    arguments = ["-m", "+exp=toy", "solver.toy.scale=1.0,2.0", "repeats=2"]
    assert "Jobs: 2. 6 trials would run, and 0 are stored." in command("--dry-run", *arguments)
    assert (lab.calls, [path.name for path in lab.folder.iterdir()]) == (0, ["own"])
    command("+exp=toy", "repeats=1")
    assert "4 trials would run, and 2 are stored" in command("--dry-run", *arguments)
    assert "data_prep.fetch" in command("--dry-run", "+exp=toy", "data=cytof", code=3)
