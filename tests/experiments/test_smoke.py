"""Every experiment, end to end, on invented data in the layout of the real files."""

import io
import shutil

import numpy as np
import pytest
from scipy import sparse

from data_prep import cifar10
from data_prep.mixture import mixture
from experiments import redraw
from experiments.benchmarks import frontier
from experiments.planning import config_files
from experiments.planning.user_code import named_parameters
from experiments.reporting import report
from experiments.reporting.plots.figure import compose
from experiments.reporting.plots.sheets import sheets_of
from experiments.running import trial
from experiments.running.solvers import call
from experiments.storing.tables import read_run
from tests.helpers import made_up_cells, write_made_up_himc

pytestmark = pytest.mark.smoke

NEEDS_A_REFERENCE_COST = {"ablation": ["Standard instances"]}  # Made-up files have none.


def write_made_up_benchmarks(folder, has_many_rows=False):
    folder.mkdir()
    rows = np.random.default_rng(0).random((130, 2))
    for name in ("iris.txt", "pr299.txt", "u1060.txt", "wine.zip"):
        np.savetxt(folder / name, rows, header="130 2", comments="")
    for name in (
        "letter",
        "nilsson_rare",
        "birch1",
        "photo_coffee",
        "pbmc68k_reduced",
        "yeast",
        "cytof_himc",
        "wordllama_256",
        "d15112",
    ):
        width = 32 if name in ("cytof_himc", "wordllama_256") else 2  # faiss.SuperKmeans takes no fewer columns.
        np.savez(folder / name, X=np.random.default_rng(0).random((1100, width)) if has_many_rows else rows)
    np.savetxt(folder / "wine.csv", rows, header="130,2,3", comments="", delimiter=",")
    made_up_cells(200).to_csv(folder / "levine32.csv", index=False)
    for name in ("cluto_re0", "cluto_k1b"):
        sparse.save_npz(folder / name, sparse.random(60, 40, density=0.2, format="csr", random_state=0))


def call_with_little_effort(solver, task, *arguments, **changes):
    """The budget caps rows and iterations, but a fit or a bound spends its quota of work even on a hundred rows."""
    if "effort" in named_parameters(solver):
        changes["effort"] = task.solver.get("effort", 1.0) / 50
    return call(solver, task, *arguments, **changes)


@pytest.mark.parametrize("name", config_files.experiments())
def test_runs_at_the_smoke_budget(lab, command, monkeypatch, name):
    """It runs in this process, with one seed, little effort and no rests. The last test starts a real process."""
    for module in (trial, frontier):
        monkeypatch.setattr(module, "_REST", 0)
    monkeypatch.setattr(trial, "call", call_with_little_effort)
    monkeypatch.setattr(report, "draw_run", lambda stored, stem: [])  # Each figure is drawn once, below.
    data = mixture(n=200, n_clusters=5, d=32 if name == "frontier" else 10)
    made_up_cells().to_csv(lab.folder / "cytof.csv", index=False)
    arrays = {"features": data.features, "embeddings": data.features, "labels": data.labels}
    np.savez(lab.folder / "cifar10.npz", format_version=1, stand_in="noise", **arrays)
    for file in (lab.folder / "copies.npz", cifar10.cached_file()):
        shutil.copy(lab.folder / "cifar10.npz", file)
    np.save(lab.folder / "user_file.npy", data.features)
    write_made_up_benchmarks(lab.folder / "benchmark.files", has_many_rows=name == "ablation")
    write_made_up_benchmarks(lab.folder / "workloads.files", has_many_rows=True)  # K goes up to 1,000.
    write_made_up_benchmarks(lab.folder / "balanced.files", has_many_rows=True)
    write_made_up_benchmarks(lab.folder / "labelled_tables.files")
    write_made_up_benchmarks(lab.folder / "clean_instances.files")
    write_made_up_himc()
    kind = config_files.load_config([f"+exp={name}"]).data._target_.rpartition(".")[2]
    extra = [f"data.path={file.name}" for file in lab.folder.glob(f"{kind}.*")] + ["n_clusters=5"] * (name == "compare")
    command(f"+exp={name}", "budget=smoke", "budget.max_repeats=1", "reference=true", *extra)

    run = read_run(lab.folder / "results" / name)
    assert run.n_missing == 0
    assert set(run.trials["part"]) == set(run.config["exp"]["parts"])
    assert {"dataset", "solver", "seed", "status", "n_iter", "seconds", "cost", "misclustering"} <= set(run.trials)
    sheets = sheets_of(run)
    figures = [compose(run, sheet.layout) for sheet in sheets]
    for figure in figures:
        figure.set_layout_engine("none")  # Laying it out would take most of the time.
        figure.savefig(io.BytesIO(), dpi=20)
    empty = [ax.get_title() for figure in figures for ax in figure.axes if not ax.has_data()]
    assert empty == NEEDS_A_REFERENCE_COST.get(name, [])
    assert len(sheets) == 1 + sum(len(run.config["exp"][key]) for key in ("more_figures", "paper_figures"))


def test_a_sweep_over_mu_of_the_main_experiment(lab, command):
    command(
        "-m", "+exp=nlr_vs_newton", "budget=smoke", "budget.max_repeats=1", "part=[accuracy,step_cost]", "mu=0.05,0.1"
    )
    assert lab.table("results/nlr_vs_newton/runs/*/trials.csv").groupby("mu").size().nunique() == 1


def test_parts_without_data_are_skipped_and_a_smoke_run_is_no_evidence(lab):
    assert "Skipped the part 'cytof'" in lab.run("+exp=convergence", "budget=smoke", "out=.")
    assert len(list(lab.folder.glob("figures/**/*.p[dn][fg]"))) == 2 * 3  # The main figure, and Figures 17 and 18.
    (lab.folder / "figures/convergence.png").unlink()
    assert redraw.main(["--out", str(lab.folder)]) == 0
    assert (lab.folder / "figures/convergence.png").exists()
    assert set(lab.table("results/claims.csv")["verdict"]) == {"not run"}
